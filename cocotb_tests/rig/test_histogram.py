from collections import Counter

import cocotb

from cocotb_tests.bench import Bench
from cocotb_tests.runner import rtl_test, simulate
from ldpc_rig.counts import HISTOGRAM_BINS


async def wait_for_sweep(bench):
    while bench.clearing_o:
        await bench.cycle()


async def add(bench, iterations, gap):
    for value in iterations:
        while bench.chance(gap):
            await bench.cycle(valid_i=0, **bench.noise("iterations_i", "read_bin_i"))
        await bench.cycle(valid_i=1, iterations_i=value)


async def read_all(bench):
    counts = Counter()
    await bench.cycle(valid_i=0, read_bin_i=0)
    for number in range(HISTOGRAM_BINS):
        await bench.cycle(read_bin_i=(number + 1) % HISTOGRAM_BINS)
        counts[number] = bench.count_o
    return +counts


@rtl_test
@cocotb.parametrize(gap=[0.0, 0.5])
async def it_counts_repeats_and_the_last_bin_takes_all_beyond(dut, gap):
    bench = Bench(dut)
    await bench.reset(valid_i=0, clear_i=0)
    await wait_for_sweep(bench)
    iterations = bench.random.choices([0, 0, 0, 1, 1, 2, 1022, 1023, 1024, 2048, 65535], k=400)
    await add(bench, iterations, gap)
    assert await read_all(bench) == Counter(min(value, HISTOGRAM_BINS - 1) for value in iterations)
    assert bench.top_o == HISTOGRAM_BINS - 1


@rtl_test
async def a_clear_in_mid_count_leaves_nothing(dut):
    bench = Bench(dut)
    await bench.reset(valid_i=0, clear_i=0)
    await wait_for_sweep(bench)
    await add(bench, [3, 0, 7, 9], 0)
    await bench.cycle(clear_i=1, valid_i=1, iterations_i=40)
    await bench.cycle(clear_i=0, valid_i=0)
    await wait_for_sweep(bench)
    await add(bench, [0, 2, 2], 0)
    assert await read_all(bench) == {0: 1, 2: 2}
    assert bench.top_o == 2


def test_histogram():
    simulate(__name__, "histogram")
