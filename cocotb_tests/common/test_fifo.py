from collections import deque

from cocotb_tests.bench import Bench
from cocotb_tests.runner import rtl_test, simulate


@rtl_test
async def it_is_a_queue_from_empty_to_full(dut):
    bench = await Bench.held_in_reset(dut)
    await bench.reset(push_i=0, pop_i=0)
    depth, queue, levels = 2**bench.DepthBits, deque(), set()
    for clock in range(1000):
        filling = 0.8 if clock // 50 % 2 else 0.2
        push = len(queue) < depth and bench.chance(filling)
        await bench.cycle(
            rst_i=bench.chance(0.01), push_i=push, pop_i=bench.chance(1 - filling), **bench.noise("data_i")
        )
        assert bench.level_o == len(queue)
        levels.add(len(queue))
        if queue:
            assert bench.data_o == queue[0]
            if bench.pop_i:
                queue.popleft()
        if push:
            queue.append(bench.data_i)
        if bench.rst_i:
            queue.clear()
    assert levels == set(range(depth + 1))


def test_fifo():
    simulate(__name__, "fifo", Width=20, DepthBits=3)
