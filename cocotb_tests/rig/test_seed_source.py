from collections import deque

import cocotb

from cocotb_tests.bench import Bench, Stream, gaps_and_stalls
from cocotb_tests.generator import LATENCY
from cocotb_tests.rig.shapes import Shape
from cocotb_tests.runner import rtl_test

OUT = Stream("valid_o", "ready_i", ("seed_o",))
STRIDE, FRAMES = 3, 100


@rtl_test
@gaps_and_stalls
@cocotb.parametrize(first=[2**32 - 50, 2**64 - 50])
async def seeds_leave_in_order_and_none_is_lost_while_they_wait(dut, gap, stall, first):
    """The bench answers each call with its index. The run before leaves calls in flight."""
    bench = await Bench.held_in_reset(dut, open_i=0, ready_i=0, seeded_i=0, index_i=first, stride_i=STRIDE)
    indices = [(first + STRIDE * frame) % 2**64 for frame in range(FRAMES)]
    line, clocks = deque([None] * (LATENCY - 1)), []

    def steer(count):
        line.append(bench.ask_index_o if bench.ask_valid_o and bench.ask_ready_i else None)
        answer = line.popleft()
        clocks.append(count)
        inputs = {"rst_i": 0, "open_i": 1, "index_i": indices[count], "ask_ready_i": not bench.chance(gap)}
        inputs |= {"seeded_i": answer is not None, "seed_i": answer or 0}
        return inputs | ({"ready_i": 0} if stall and len(clocks) < 120 else {})

    seeds = await bench.exchange(None, [], OUT, FRAMES, stall=stall, steer=steer, drain=False)
    assert seeds == [(index,) for index in indices]
    if not gap and not stall:
        assert len(clocks) <= FRAMES + LATENCY + 2


def test_seed_source():
    Shape(lanes=3, groups=3, generators=3).simulate(__name__, "seed_source")
