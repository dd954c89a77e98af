from collections import Counter

import cocotb

from cocotb_tests.bench import Bench
from cocotb_tests.runner import rtl_test, simulate
from ldpc_rig.counts import HISTOGRAM_BINS

LOOK_UP, SHOWS_AFTER = 3, 4


async def wait_for_sweep(bench):
    while bench.clearing_o:
        await bench.cycle()


async def add(bench, iterations, gap):
    for value in iterations:
        while bench.chance(gap):
            await bench.cycle(valid_i=0, **bench.noise("iterations_i", "read_bin_i"))
        await bench.cycle(valid_i=1, iterations_i=value)


async def read_all(bench):
    for _ in range(SHOWS_AFTER - 1):
        await bench.cycle(valid_i=0)
    shown = []
    for number in range(HISTOGRAM_BINS + LOOK_UP):
        await bench.cycle(read_bin_i=number % HISTOGRAM_BINS)
        shown.append(bench.count_o)
    return +Counter(dict(enumerate(shown[LOOK_UP:])))


@rtl_test
@cocotb.parametrize(gap=[0.0, 0.5])
async def it_counts_repeats_and_the_last_bin_takes_all_beyond(dut, gap):
    bench = Bench(dut)
    await bench.reset(valid_i=0, clear_i=0)
    await wait_for_sweep(bench)
    iterations = bench.random.choices([0, 0, 0, 1, 1, 2, 1022, 1023, 1024, 2048, 65535], k=400)
    iterations += [0] * 6
    await add(bench, iterations, gap)
    assert await read_all(bench) == Counter(min(value, HISTOGRAM_BINS - 1) for value in iterations)
    assert bench.top_o == HISTOGRAM_BINS - 1


@rtl_test
async def a_clear_in_mid_count_leaves_nothing(dut):
    bench = Bench(dut)
    await bench.reset(valid_i=0, clear_i=0)
    await wait_for_sweep(bench)
    # Each bin is a new top, and the second clear comes at every stage of the first one's sweep.
    for delay in range(14):
        await add(bench, [0, 3, 4, 5, 6, 7, 8, 9], 0)
        await bench.cycle(clear_i=1, valid_i=1, iterations_i=40)
        for _ in range(delay):
            await bench.cycle(clear_i=0, valid_i=0)
        await bench.cycle(clear_i=1, valid_i=0)
        await bench.cycle(clear_i=0)
        await wait_for_sweep(bench)
        assert bench.top_o == 0
        for number in range(10 + LOOK_UP):
            await bench.cycle(read_bin_i=number)
            assert number < LOOK_UP or bench.count_o == 0
    await add(bench, [0, 2, 2], 0)
    assert await read_all(bench) == {0: 1, 2: 2}
    assert bench.top_o == 2


def test_histogram():
    simulate(__name__, "histogram")
