"""`noise_engine`, with its `error_placer`."""

from collections import deque

import cocotb
import numpy as np
import pytest

from cocotb_tests.bench import Bench, Stream, to_beats
from cocotb_tests.generator import LATENCY, hash_of, key_schedule
from cocotb_tests.rig.shapes import Shape
from cocotb_tests.rig.structs import load_search
from cocotb_tests.runner import current_case, in_regression, rtl_test
from ldpc_rig.frames.noise import DRAWS_PER_CALL, SEGMENT_BITS, gap_errors

OUT = Stream("valid_o", "ready_i", ("noise_o", "errors_o"))
KEY = (0x243F6A88, 0x85A308D3, 0x13198A2E, 0x03707344)


class SideCalls:
    """Borrows the generator at random, and checks the draws."""

    def __init__(self, bench, rate):
        self.bench, self.rate = bench, rate
        self.line, self.answered = deque([None] * LATENCY), 0

    def inputs(self):
        bench = self.bench
        taken = bench.side_valid_i and bench.side_ready_o
        if bench.side_step_o:
            self.line.append(
                (bench.side_counter_i, KEY if bench.side_keyed_i else [0] * 4) if taken else None
            )
            if call := self.line.popleft():
                assert bench.side_draws_o == hash_of(*call)
                self.answered += 1
        if bench.side_valid_i and not taken:
            return {}
        return {"side_valid_i": bench.chance(self.rate), **bench.noise("side_keyed_i", "side_counter_i")}


async def started(dut, thresholds, from_bins):
    bench = await Bench.held_in_reset(
        dut,
        enable_i=0,
        open_i=0,
        side_valid_i=0,
        guide_write_i=0,
        from_bins_i=from_bins,
        key_i=key_schedule(KEY),
    )
    await load_search(bench, thresholds, from_bins)
    return bench


async def run(bench, indices, parts, count, *, pause, stall, wait=0):
    """Reset the engine in mid-run, and return its first `count` parts. `indices` has each part's frame."""
    stride = current_case().groups
    await bench.reset(open_i=0, ready_i=0, side_valid_i=0, parts_i=parts, index_i=indices[0], stride_i=stride)
    side, clocks = SideCalls(bench, 0.1 * bench.Lends), iter(range(10**6))

    def steer(received):
        inputs = {"open_i": 1, "enable_i": not bench.chance(pause), "index_i": indices[received]}
        return inputs | side.inputs() | ({"ready_i": 0} if next(clocks) < wait else {})

    received = await bench.exchange(None, [], OUT, count, stall=stall, steer=steer, drain=False)
    assert side.answered or not bench.Lends
    return received


def frame_indices(first, count):
    return np.array([(first + current_case().groups * frame) % 2**64 for frame in range(count)], np.uint64)


@rtl_test
@cocotb.parametrize(table=["0", "0.00001", "0.02", "0.5", "no_gaps"])
async def its_segments_are_the_models_also_after_a_reset_in_mid_frame(dut, table):
    shape = current_case()
    engines = shape.sizing.group_bsc_generators
    # With thresholds that no draw reaches, every bit is wrong, and a segment takes all its 64 calls.
    dense = table in ("0.5", "no_gaps")
    thresholds = (
        np.full(SEGMENT_BITS, 2**32 - 1, np.uint32)
        if table == "no_gaps"
        else shape.bsc(table).noise.thresholds
    )
    bench = await started(dut, thresholds, from_bins=False)

    parts = -(-shape.n // SEGMENT_BITS)
    rounds = -(-parts // engines)
    padded = rounds * engines * SEGMENT_BITS
    # The second run stalls until every slot is taken.
    for first, count, pause, stall, wait in [
        (2**32 - 3, 12, 0.3, 0.5, 0),
        (2**64 - 9, 30 if dense else 150, 0, 0.2, 0 if dense else 450),
    ]:
        indices = frame_indices(first, count)
        errors = gap_errors(thresholds, KEY, indices, padded if shape.max_frame else shape.n)
        errors = np.pad(errors, ((0, 0), (0, padded - errors.shape[1])))
        expected = [
            (segment, segment.bit_count() * shape.counts_at_source)
            for segment in to_beats(errors.ravel(), SEGMENT_BITS)[bench.Engine :: engines][:count]
        ]
        received = await run(bench, indices.repeat(rounds), parts, count, pause=pause, stall=stall, wait=wait)
        assert received == expected


@rtl_test
async def its_soft_values_are_the_models(dut):
    shape = current_case()
    if shape.only == "bsc":
        pytest.skip("This rig has no soft source.")
    source, engines, parts = shape.awgn("-2"), shape.sizing.group_generators, 5
    bench = await started(dut, source.noise.thresholds, from_bins=True)
    rounds, part_bits = -(-parts // engines), DRAWS_PER_CALL * shape.bits
    for first, pause, wait in [(2**32 - 3, 0.3, 0), (2**64 - 9, 0, 200)]:
        indices = frame_indices(first, 150)
        wires = source.value_format.to_wires(
            source.noise.values(KEY, indices, rounds * engines * DRAWS_PER_CALL).copy()
        )
        expected = to_beats(wires.ravel(), part_bits)[bench.Engine :: engines][:150]
        received = await run(bench, indices.repeat(rounds), parts, 150, pause=pause, stall=0.3, wait=wait)
        assert [noise % 2**part_bits for noise, _ in received] == expected


LOADED = Shape(n=1025, beat_values=300, max_frame=1300, generators=2)
# Its third engine has only the short last segment, in three rows.
BUILT_IN = Shape(n=587, bits=1, beat_values=587, all_sent=True, only="bsc", lanes=3, groups=3, generators=9)
# Its second engine has a whole segment, and then one that lies past the frame.
EVEN = Shape(n=768, bits=8, beat_values=512, generators=2)
# Its second engine's segment lies wholly past the frame, but its soft values do not.
SHORT = Shape(n=160, beat_values=600, generators=3)


@pytest.mark.parametrize(
    ("shape", "engine", "lends"),
    [(LOADED, 0, 1), (BUILT_IN, 2, 0), in_regression(EVEN, 1, 0), in_regression(SHORT, 1, 0)],
)
def test_noise_engine(shape, engine, lends):
    shape.simulate(__name__, "noise_engine", Engine=engine, Lends=lends)
