import cocotb
import pytest

from cocotb_tests.bench import Bench
from cocotb_tests.rig.shapes import Shape
from cocotb_tests.runner import current_case, in_regression, rtl_test
from ldpc_rig.frames import POOL_SIZE

TIMEOUT = 30
# A period is the time-out and the clock that ends it.
PERIOD = TIMEOUT + 1
NONE, TIMED_OUT, UNKNOWN_TAG, WRONG_LENGTH = range(4)


def all_tags():
    return range(current_case().slots + 6)


async def started(dut, timeout=TIMEOUT):
    bench = await Bench.held_in_reset(
        dut, take_i=0, release_i=0, paused_i=0, breach_i=NONE, timeout_i=timeout
    )
    await bench.cycle(rst_i=0)
    return bench


async def take(bench, index):
    await bench.cycle(take_i=1, take_index_i=index)
    tag = bench.free_tag_o
    await bench.cycle(take_i=0)
    return tag


async def named_fault(bench):
    """The search takes a clock for each tag, and its answer stays whatever is looked up meanwhile."""
    while not bench.halted_o:
        await bench.cycle()
    answers = []
    for _ in range(len(all_tags()) + 2 * PERIOD):
        await bench.cycle(**bench.noise("lookup_tag_i", "breach_i"))
        answers += [(bench.fault_o, bench.fault_index_o)] * (bench.fault_o != NONE)
    assert len(answers) >= 2 * PERIOD
    assert len(set(answers)) == 1
    return answers[0]


@rtl_test
async def the_lowest_free_tag_is_given_and_its_index_is_kept(dut):
    bench = await started(dut, timeout=10_000)
    tags, out = all_tags(), {}
    for _ in range(600):
        free = [tag for tag in tags if tag not in out]
        looked_up = bench.random.choice([*tags, *tags, len(tags), 128, 255])
        await bench.cycle(
            rst_i=bench.chance(0.01),
            take_i=bool(free) and bench.chance(0.5),
            release_i=looked_up in out and bench.chance(0.7),
            lookup_tag_i=looked_up,
            entry_tag_i=bench.random.choice(tags),
            **bench.noise("take_index_i"),
        )
        assert (bench.free_tag_o if bench.free_o else None) == min(free, default=None)
        assert (bench.lookup_index_o if bench.lookup_found_o else None) == out.get(looked_up)
        if bench.entry_tag_i in out:
            assert bench.entry_o == out[bench.entry_tag_i] % POOL_SIZE
        if bench.take_i:
            out[free[0]] = bench.take_index_i
        if bench.release_i:
            del out[looked_up]
        if bench.rst_i:
            out.clear()


@rtl_test
@cocotb.parametrize(pause=[0.0, 0.7])
async def a_frame_is_overdue_after_one_to_two_periods_of_unpaused_clocks(dut, pause):
    for delay in [0, 13, *range(PERIOD - 4, PERIOD + 1)]:
        bench = await started(dut)
        for _ in range(delay):
            await bench.cycle()
        await bench.cycle(take_i=1, take_index_i=2**63 + 5)
        clocks = 0
        while not bench.halted_o:
            clocks += not bench.paused_i
            await bench.cycle(take_i=0, paused_i=bench.chance(pause))
        assert TIMEOUT < clocks <= 2 * PERIOD + 1
        assert await named_fault(bench) == (TIMED_OUT, 2**63 + 5)


@rtl_test
async def a_lost_frame_is_overdue_within_two_periods_whenever_another_leaves(dut):
    lost_at = PERIOD + 2
    for leaves_at in range(2 * PERIOD - 5, 2 * PERIOD - 1):
        bench = await started(dut)
        for clock in range(lost_at + 2 * PERIOD + 2):
            await bench.cycle(
                take_i=clock in (0, lost_at), take_index_i=clock, release_i=clock == leaves_at, lookup_tag_i=0
            )
        assert bench.halted_o, f"the other frame left in clock {leaves_at}"
        assert await named_fault(bench) == (TIMED_OUT, lost_at)


@rtl_test
async def frames_that_take_the_whole_time_out_are_never_overdue(dut):
    bench = await started(dut)
    # They begin at every phase of the period.
    for clock in range((PERIOD + 1) * (PERIOD + 1)):
        step = clock % (PERIOD + 1)
        await bench.cycle(take_i=step == 0, release_i=step == TIMEOUT, lookup_tag_i=0)
        assert not bench.halted_o


@rtl_test
async def the_lowest_overdue_index_is_named_whatever_its_tag(dut):
    for stuck_tag in all_tags():
        bench = await started(dut, timeout=100)
        for tag in all_tags()[:-1]:
            await take(bench, 2**32 - 1 if tag == stuck_tag else 2**32 + tag)
        if stuck_tag == all_tags()[-1]:
            await take(bench, 2**32 - 1)
        else:
            # A frame that has not been out for a whole period is no suspect, although its index is lower.
            for _ in range(110):
                await bench.cycle()
            await take(bench, 5)
        assert await named_fault(bench) == (TIMED_OUT, 2**32 - 1)


@rtl_test
async def a_breach_names_its_own_frame_and_not_an_earlier_one(dut):
    for guilty_tag in all_tags():
        bench = await started(dut)
        for tag in all_tags():
            await take(bench, 100 + tag)
        for _ in range(PERIOD):
            await bench.cycle()
        await bench.cycle(breach_i=WRONG_LENGTH, lookup_tag_i=guilty_tag)
        assert await named_fault(bench) == (WRONG_LENGTH, 100 + guilty_tag)

    bench = await started(dut)
    await bench.cycle(breach_i=UNKNOWN_TAG, lookup_tag_i=255)
    assert (await named_fault(bench))[0] == UNKNOWN_TAG


@pytest.mark.parametrize("slots", [1, in_regression(3)])
def test_tag_table(slots):
    Shape(slots=slots, max_frame=100).simulate(__name__, "tag_table")
