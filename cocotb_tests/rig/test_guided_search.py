"""`guided_search` on the guides that `guide_builder` makes."""

from bisect import bisect_right
from pathlib import Path

import cocotb
import pytest

from cocotb_tests.bench import Bench, packed, unpacked
from cocotb_tests.rig.shapes import Shape
from cocotb_tests.rig.structs import CELL_SIZE, load_thresholds
from cocotb_tests.runner import current_case, in_regression, rtl_test, simulate
from ldpc_rig.frames.noise import SEGMENT_BITS
from ldpc_rig.toolchain.design import Design

TOP = 2**32 - 1
STEPS, LONGEST_BUILD = 3, 2820


def table_of(kind, size, random):
    cells = [0, 1, 2046, 2047, *random.sample(range(2048), size // 6)]
    choose = {
        "spread": lambda: random.getrandbits(32),
        "edges": lambda: random.choice(cells) * CELL_SIZE + random.choice([0, 0, 1, 77, CELL_SIZE - 1]),
        "one_cell": lambda: 1000 * CELL_SIZE + random.randrange(CELL_SIZE),
        "zeros": lambda: 0,
        "ones": lambda: TOP,
    }[kind]
    return sorted(choose() for _ in range(size))


async def started(dut):
    bench = await Bench.held_in_reset(dut, table_write_i=0, wanted_i=0, enable_i=0, valid_i=0)
    await bench.cycle(rst_i=0)
    return bench


async def build(bench, from_bins):
    await bench.cycle(from_bins_i=from_bins, wanted_i=1, enable_i=0)
    assert not bench.ready_o
    for _ in range(LONGEST_BUILD):
        await bench.cycle()
        if bench.ready_o:
            return
    raise AssertionError("the guide was not built in time")


async def check_search(bench, table, from_bins, most_draws=400):
    """The draws lie on and beside the thresholds, and at the ends of their cells."""
    near = {
        draw
        for edge in bench.random.sample(table, min(len(table), most_draws // 5))
        for draw in (edge - 1, edge, edge + 1, edge - edge % CELL_SIZE, edge | CELL_SIZE - 1)
    }
    draws = sorted({0, TOP, *(draw for draw in near if 0 <= draw <= TOP)})
    draws = bench.random.sample(draws, len(draws)) + bench.random.choices([0, table[0], table[-1]], k=19)
    calls = [draws[start : start + 4] for start in range(0, len(draws) - 3, 4)]
    stepped = []
    for call in calls + [None] * STEPS:
        for offered in [None] * bench.chance(0.2) + [call]:
            words = offered or bench.random.choices(draws, k=4)
            while True:
                await bench.cycle(
                    enable_i=bench.chance(0.8), valid_i=bool(offered), draws_i=packed(words, 32)
                )
                due = stepped[-STEPS] if len(stepped) >= STEPS else None
                assert due or not bench.stalled_o
                if due and not bench.stalled_o:
                    expected = [bisect_right(table, draw) for draw in due]
                    # The draws after a gap that spans a whole segment are not used.
                    spans = not from_bins and SEGMENT_BITS in expected
                    used = expected.index(SEGMENT_BITS) + 1 if spans else 4
                    assert unpacked(bench.counts_o, 9, used) == expected[:used], f"the draws are {due}"
                if bench.enable_i and not bench.stalled_o:
                    break
            stepped.append(offered)


@rtl_test
@cocotb.parametrize(kind=["spread", "edges", "one_cell", "zeros", "ones"])
async def it_counts_the_gap_thresholds_that_a_draw_reaches(dut, kind):
    bench = await started(dut)
    table = table_of(kind, SEGMENT_BITS, bench.random)
    await load_thresholds(bench, table, from_bins=False)
    await build(bench, from_bins=False)
    await check_search(bench, table, False, most_draws=30 if kind == "one_cell" else 1300)


@rtl_test
async def the_guide_follows_the_source_and_a_table_that_changes_in_mid_build(dut):
    bench = await started(dut)
    gaps = table_of("edges", SEGMENT_BITS, bench.random)
    bins = [*table_of("edges", 2 ** max(current_case().bits, 2) - 2, bench.random), TOP, TOP]
    await load_thresholds(bench, gaps, from_bins=False)
    # What lies past the end of the bins must not be counted.
    await load_thresholds(bench, [TOP] * SEGMENT_BITS, from_bins=True)
    for _ in range(100):
        await bench.cycle(from_bins_i=1, wanted_i=1)
    await bench.cycle(wanted_i=0)
    await load_thresholds(bench, bins, from_bins=True)
    for from_bins, table in [(True, bins), (False, gaps)]:
        await build(bench, from_bins)
        await check_search(bench, table, from_bins)

    # A reset in mid-scan leaves nothing behind, and the guide is then out of date.
    while not bench.stalled_o:
        await bench.cycle(enable_i=1, valid_i=1, draws_i=packed(bench.random.choices(gaps, k=4), 32))
    await bench.reset(valid_i=0)
    for _ in range(10):
        await bench.cycle()
        assert not bench.stalled_o
        assert not bench.ready_o


@pytest.mark.parametrize("bits", [4, in_regression(1), in_regression(8)])
def test_guided_search(bits):
    shape, top = Shape(bits=bits), Path(__file__).with_name("built_search.sv")
    design = Design(top.stem, {**shape.design().files, top.name: top.read_text()})
    simulate(__name__, top.stem, design=design, case=shape)
