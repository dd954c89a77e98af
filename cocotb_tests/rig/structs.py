"""The packed structs of `rig_pkg.sv` as integers, and the loading of tables without the registers."""

from bisect import bisect_right

import numpy as np

from cocotb_tests.bench import packed
from ldpc_rig.counts import FAILURE, TOTALS, Counts
from ldpc_rig.rig import registers as regs
from ldpc_rig.rig.tables import TableId, point_writes

CELL_BITS = 11
CELL_SIZE = 2 ** (32 - CELL_BITS)
_FAILURE_TOTALS = [name for name in TOTALS if name not in ("frames", "channel_errors", "iterations")]


def struct(*fields):
    """Each field is a value and its width, and the first is the highest."""
    result = 0
    for value, width in fields:
        assert 0 <= int(value) < 2**width
        result = result << width | int(value)
    return result


def outcome(index, iterations, converged):
    return struct((converged, 1), (iterations, 16), (index, 64))


def failure_score(shape, failure):
    """The `score_t` of a row of `FAILURE`."""
    index, bit_errors, info_bit_errors, iterations, converged = failure
    weights = [(weight, shape.weight_bits) for weight in (bit_errors, info_bit_errors)]
    return struct((outcome(index, iterations, converged), 81), *weights)


def totals_of(failures):
    counts = Counts.from_failures(
        np.array(failures, FAILURE), [], channel_errors=0, iterations=0, signature=None
    )
    return packed([getattr(counts, name) for name in reversed(_FAILURE_TOTALS)], 64)


def label(shape, *, beat, entry, tag=0, iterations=0, converged=0):
    last = beat == shape.beats - 1
    return struct((tag, 8), (last, 1), (iterations, 16), (converged, 1), (beat, shape.beat_bits), (entry, 4))


def run_settings(shape, *, from_chip, from_bins, magnitude):
    """The fields of `run_t` that the feeder reads."""
    flags = (from_chip, 1), (from_bins, 1), (0, 1)
    return struct(*flags, (magnitude, 8), (0, 128), (shape.beats - 1, shape.beat_bits), (0, 32))


def table_write(target, address, word):
    return struct((1, 1), (target, 3), (address, 24), (word, 32))


async def load_tables(bench, accesses):
    for register, word in accesses:
        if register == regs.TABLE_ADDRESS.address:
            target, address = regs.TABLE_ADDRESS_TARGET.get(word), regs.TABLE_ADDRESS_ADDRESS.get(word)
        elif register == regs.TABLE_DATA.address:
            await bench.cycle(table_write_i=table_write(target, address, word))
            address += 1
    await bench.cycle(table_write_i=0)


async def load_point(bench, source, beat_values):
    """What the driver would load, every table of it, so a module must pick out its own."""
    await load_tables(bench, point_writes(source, beat_values))


async def load_thresholds(bench, thresholds, from_bins):
    for address, word in enumerate(thresholds):
        await bench.cycle(
            table_write_i=table_write(TableId.BINS if from_bins else TableId.THRESHOLDS, address, word)
        )
    await bench.cycle(table_write_i=0)


def guide_writes(thresholds):
    """The `guide_write_t` of each cell."""
    table = [int(threshold) for threshold in thresholds]
    for cell in range(2**CELL_BITS):
        below = bisect_right(table, cell * CELL_SIZE)
        inside = bisect_right(table, (cell + 1) * CELL_SIZE - 1) - below
        first = table[below] % CELL_SIZE if inside else 0
        yield struct(
            (1, 1), (cell, CELL_BITS), (below, 9), (inside > 1, 1), (not inside, 1), (first, 32 - CELL_BITS)
        )


async def load_search(bench, thresholds, from_bins):
    """The thresholds, and their guide as `guide_builder` would write it."""
    await load_thresholds(bench, thresholds, from_bins)
    for write in guide_writes(thresholds):
        await bench.cycle(guide_write_i=write)
    await bench.cycle(guide_write_i=0)
