import cocotb
import pytest

from cocotb_tests.bench import Bench
from cocotb_tests.runner import rtl_test, simulate

PERIOD = 30


async def started(dut):
    bench = Bench(dut)
    await bench.reset(take_i=0, release_i=0, paused_i=0, timeout_i=PERIOD)
    return bench


async def take(bench, index):
    await bench.cycle(take_i=1, take_index_i=index)
    tag = bench.free_tag_o
    await bench.cycle(take_i=0)
    return tag


async def release(bench, tag):
    await bench.cycle(release_i=1, lookup_tag_i=tag)
    await bench.cycle(release_i=0)


@rtl_test
async def the_lowest_free_tag_is_given_and_its_index_is_kept(dut):
    bench = await started(dut)
    tags, out = range(bench.Tags), {}
    for _ in range(600):
        free = [tag for tag in tags if tag not in out]
        looked_up = bench.random.choice([*tags, *tags, bench.Tags, 128, 255])
        await bench.cycle(
            rst_i=bench.chance(0.01),
            take_i=bool(free) and bench.chance(0.4),
            release_i=looked_up in out and bench.chance(0.7),
            lookup_tag_i=looked_up,
            **bench.noise("take_index_i"),
        )
        assert (bench.free_tag_o if bench.free_o else None) == min(free, default=None)
        assert (bench.lookup_index_o if bench.lookup_found_o else None) == out.get(looked_up)
        if bench.take_i:
            out[free[0]] = bench.take_index_i
        if bench.release_i:
            del out[looked_up]
        if bench.rst_i:
            out.clear()


@rtl_test
@cocotb.parametrize(delay=[0, 13, PERIOD - 3, PERIOD - 2, PERIOD - 1], pause=[0.0, 0.7])
async def a_frame_is_overdue_after_one_to_two_periods_of_unpaused_clocks(dut, delay, pause):
    bench = await started(dut)
    for _ in range(delay):
        await bench.cycle()
    await bench.cycle(take_i=1, take_index_i=2**63 + 5)
    clocks = 0
    while not bench.overdue_o:
        await bench.cycle(take_i=0, paused_i=bench.chance(pause))
        clocks += not bench.paused_i
    assert PERIOD < clocks <= 2 * PERIOD
    assert bench.overdue_index_o == 2**63 + 5


@rtl_test
async def frames_that_take_a_period_each_are_never_overdue(dut):
    bench = await started(dut)
    for clock in range(PERIOD * (PERIOD + 1)):
        step = clock % (PERIOD + 1)
        await bench.cycle(take_i=step == 0, release_i=step == PERIOD, lookup_tag_i=0)
        assert not bench.overdue_o


@rtl_test
async def the_earliest_overdue_frame_is_named_whatever_its_tag(dut):
    for stuck_tag in range(Bench(dut).Tags):
        bench = await started(dut)
        for tag in range(stuck_tag):
            await take(bench, 2**32 - 10 + tag)
        assert await take(bench, 2**32 - 1) == stuck_tag
        for tag in range(stuck_tag):
            await release(bench, tag)
            await take(bench, 2**32 + tag)
        while not bench.overdue_o:
            await bench.cycle()
        assert bench.overdue_index_o == 2**32 - 1


@pytest.mark.parametrize("tags", [1, 4, 5])
def test_tag_table(tags):
    simulate(__name__, "tag_table", Tags=tags)
