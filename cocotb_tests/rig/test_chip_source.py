"""`chip_source`, with its `noise_source` and `value_buffer`, and with borrowed side calls."""

import cocotb
import numpy as np
import pytest

from cocotb_tests.bench import Bench, Stream, to_beats
from cocotb_tests.generator import hash_of, key_schedule
from cocotb_tests.rig.shapes import Shape
from cocotb_tests.rig.structs import load_search
from cocotb_tests.runner import current_case, in_regression, rtl_test
from ldpc_rig.frames.draws import decoder_seeds

ERRORS = Stream("valid_o", "ready_i", ("index_o", "seed_o", "errors_o"))
VALUES = Stream("valid_o", "ready_i", ("index_o", "seed_o", "values_o"))
COUNTED_AFTER = 3


def beats_of(shape, source, from_bins, indices, beats):
    length = beats * shape.beat_values
    if from_bins:
        noise = source.value_format.to_wires(source.noise.values(source.key, indices, length).copy())
    else:
        # A built-in code has no errors past its end.
        noise = source.channel.errors(source.key, indices, length if shape.max_frame else shape.n)
        noise = np.pad(noise, ((0, 0), (0, length - noise.shape[1])))
    return [
        (int(index), int(seed), beat)
        for index, seed, frame in zip(indices, decoder_seeds(source.key, indices), noise, strict=True)
        for beat in to_beats(frame, len(frame) // beats)
    ]


async def check_run(bench, source, from_bins, *, first, beats, frames, stall, wait=0):
    """The run ends in mid-frame, and frames are hashed all through it."""
    shape = current_case()
    indices = [(first + bench.Group + shape.groups * frame) % 2**64 for frame in range(frames)]
    expected = beats_of(shape, source, from_bins, np.array(indices, np.uint64), beats)[:-1]
    asked, hashes, left, counted = [], [], [], []

    def steer(count):
        taken = bench.hash_valid_i and bench.hash_ready_o
        asked.extend([bench.hash_counter_i] * taken)
        hashes.extend([bench.hash_o] * bench.hashed_o)
        left.append(bench.errors_o.bit_count() if bench.valid_o and bench.ready_i else 0)
        counted.append(bench.channel_errors_o)
        inputs = {"open_i": 1, "enable_i": 1, "last_i": count % beats == beats - 1}
        if taken or not bench.hash_valid_i:
            inputs |= {"hash_valid_i": bench.chance(0.05), **bench.noise("hash_counter_i")}
        return inputs | ({"ready_i": 0} if len(left) < wait else {})

    await bench.reset(
        enable_i=0,
        open_i=0,
        ready_i=0,
        hash_valid_i=0,
        first_index_i=first,
        stride_i=shape.groups,
        last_beat_i=beats - 1,
    )
    await bench.cycle()
    outlet = VALUES if from_bins else ERRORS
    received = await bench.exchange(None, [], outlet, len(expected), stall=stall, steer=steer, drain=False)
    assert received == expected
    assert hashes
    assert hashes == [hash_of(counter) for counter in asked[: len(hashes)]]
    if shape.counts_at_source:
        assert counted == [0] * COUNTED_AFTER + left[:-COUNTED_AFTER]


@rtl_test
@cocotb.parametrize(crossover=["0.01", "0.2", None])
async def its_frames_are_the_models_also_after_a_reset_in_mid_frame(dut, crossover):
    shape, from_bins = current_case(), crossover is None
    if shape.only == ("bsc" if from_bins else "soft"):
        pytest.skip("This rig does not have that source.")
    source = shape.awgn("-2") if from_bins else shape.bsc(crossover)
    bench = await Bench.held_in_reset(
        dut, enable_i=0, open_i=0, guide_write_i=0, from_bins_i=from_bins, key_i=key_schedule(source.key)
    )
    await load_search(bench, source.noise.thresholds, from_bins)
    longest = shape.max_beats
    await check_run(bench, source, from_bins, first=2**32 - 5, beats=longest, frames=10, stall=0.7)
    await check_run(bench, source, from_bins, first=2**64 - 9, beats=longest, frames=12, stall=0)
    if shape.max_frame and crossover != "0.2":
        # While it waits, the source runs as far ahead as it can, across a carry into the index's high bits.
        frames, wait = (700, 1500) if from_bins else (150, 400)
        await check_run(
            bench, source, from_bins, first=2**40 - 30, beats=1, frames=frames, stall=0, wait=wait
        )


SPLIT_WORDS = Shape(beat_values=20, max_frame=300, generators=3, side_cores=0)
WHOLE_SEGMENTS = Shape(
    n=1100,
    bits=1,
    beat_values=512,
    whole_frames=True,
    all_sent=True,
    only="bsc",
    lanes=2,
    groups=2,
    generators=4,
    side_cores=2,
)
ONE_BEAT = Shape(n=600, bits=1, beat_values=600, whole_frames=True, generators=2)
WIDE_BEATS = Shape(beat_values=300, bits=2, max_frame=1200, generators=3, dsp_cores=4)
SOFT_ONLY = Shape(beat_values=3, bits=8, max_frame=15, n=15, only="soft", side_cores=0)


@pytest.mark.parametrize(
    "shape",
    [
        SPLIT_WORDS,
        WHOLE_SEGMENTS,
        in_regression(ONE_BEAT),
        in_regression(WIDE_BEATS),
        in_regression(SOFT_ONLY),
    ],
)
def test_chip_source(shape):
    shape.simulate(__name__, "chip_source", Group=shape.groups - 1)
