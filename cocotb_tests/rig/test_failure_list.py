from collections import deque

import cocotb
import pytest

from cocotb_tests.bench import Bench, packed
from cocotb_tests.rig.shapes import Shape
from cocotb_tests.rig.structs import failure_score, totals_of
from cocotb_tests.runner import current_case, rtl_test

# A failure is reported this long after the clock in which its group saw room. The scorer takes five.
ON_THEIR_WAY = 7
FAILURES, FULL = 240, 56


@rtl_test
@cocotb.parametrize(rate=[1.0, 0.2], reading=[1.0, 0.3])
async def every_failure_is_listed_once_although_the_list_fills(dut, rate, reading):
    bench, shape = await Bench.held_in_reset(dut, valid_i=0, next_i=0), current_case()
    groups, random = range(shape.groups), bench.random
    for _ in range(5):
        await bench.cycle(rst_i=0, **bench.noise("valid_i", "scores_i"))
    await bench.reset(valid_i=0)

    failures, listed, reported = [], [], [[] for _ in groups]
    lines = [deque([None] * ON_THEIR_WAY) for _ in groups]
    full_clocks = 0
    while len(listed) < FAILURES:
        scores = [line.popleft() for line in lines]
        # The host reads nothing until the list has long been full, and then also when it is empty.
        await bench.cycle(
            valid_i=packed([score is not None for score in scores], 1),
            scores_i=packed([score or 0 for score in scores], 81 + 2 * shape.weight_bits),
            next_i=full_clocks > 100 and bench.chance(reading),
        )
        full_clocks += bench.level_o >= FULL
        assert bench.level_o <= sum(map(len, reported)) - len(listed)
        if full_clocks == 100:
            assert not bench.room_o
            assert bench.settled_o == (shape.groups == 1)
        if bench.next_i and bench.level_o:
            listed.append(bench.oldest_o)
        for group in groups:
            reported[group] += [scores[group]] * (scores[group] is not None)
            fails = bench.room_o >> group & 1 and len(failures) < FAILURES and bench.chance(rate)
            if fails:
                weight = random.randint(1, shape.n)
                failures.append(
                    (len(failures), weight, weight // 3, random.getrandbits(16), bench.chance(0.5))
                )
            lines[group].append(failure_score(shape, failures[-1]) if fails else None)

    for scores in reported:
        assert [score for score in listed if score in scores] == scores
    for _ in range(5):
        await bench.cycle(valid_i=0, next_i=1)
        assert (bench.level_o, bench.settled_o) == (0, 1)
    assert bench.totals_o == totals_of(failures)


@pytest.mark.parametrize("groups", [1, 3])
def test_failure_list(groups):
    Shape(lanes=groups, groups=groups, generators=groups).simulate(__name__, "failure_list")
