from bisect import bisect_right

import cocotb
import pytest

from cocotb_tests.bench import Bench
from cocotb_tests.runner import rtl_test, simulate

TOP = 2**32 - 1


@rtl_test
@cocotb.parametrize(table=["spread", "repeats", "zeros"])
async def it_counts_the_thresholds_that_a_draw_reaches(dut, table):
    bench = Bench(dut)
    levels, random = bench.Levels, bench.random
    choose = {
        "spread": lambda: random.getrandbits(32),
        "repeats": lambda: random.choice([0, 5, 2**31, TOP]),
        "zeros": lambda: 0,
    }[table]
    thresholds = sorted(choose() for _ in range(2**levels))
    for address in random.sample(range(2**levels), 2**levels):
        await bench.cycle(write_i=1, address_i=address, threshold_i=thresholds[address])

    draws = list({0, TOP, *(min(max(edge + step, 0), TOP) for edge in thresholds for step in (-1, 0, 1))})
    random.shuffle(draws)
    expected = []
    for draw in draws + [0] * levels:
        for enable in [0] * bench.chance(0.3) + [1]:
            await bench.cycle(
                write_i=0, enable_i=enable, draw_i=draw, **bench.noise("address_i", "threshold_i")
            )
            if len(expected) >= levels:
                assert bench.count_o == expected[-levels]
        expected.append(bisect_right(thresholds, draw))


@pytest.mark.parametrize("levels", [2, 8])
def test_threshold_search(levels):
    simulate(__name__, "threshold_search", Levels=levels)
