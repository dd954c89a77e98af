"""`scorer`, with its `window_marks` and `beat_table`."""

import cocotb
import numpy as np
import pytest

from cocotb_tests.bench import Bench, to_beats
from cocotb_tests.rig.shapes import Shape
from cocotb_tests.rig.structs import failure_score, label, load_point, load_tables
from cocotb_tests.runner import current_case, in_regression, rtl_test
from ldpc_rig.counts.signature import digest
from ldpc_rig.frames import POOL_SIZE
from ldpc_rig.rig.tables import mark_writes

SCORED_AFTER = 5
# A tag is free again a clock after its frame, and the feeder then needs four to report the next digest.
REUSED_AFTER = 5
TAGS = 7


async def check_frames(bench, source, counted, gap, frames):
    shape, random = current_case(), np.random.default_rng(2)
    width, length = shape.beat_values, shape.beats * shape.beat_values
    windows = -(-width // (shape.window_values or width))
    digests = [bench.random.getrandbits(64) for _ in range(TAGS)]
    for tag, input_digest in enumerate(digests):
        await bench.cycle(go_i=0, digest_valid_i=1, digest_tag_i=tag, digest_i=input_digest)
    # The reset must drop these, whether they are in mid-beat or have ended a frame.
    for wrong in (0, 0, 0, 1):
        await bench.cycle(
            digest_valid_i=0, go_i=1, wrong_i=wrong, label_i=label(shape, beat=shape.beats - 1, entry=0)
        )
    await bench.reset(go_i=0)

    clock, expected, scores, reuses = 0, [], [], {}

    async def cycle(**inputs):
        nonlocal clock
        clock += 1
        report = {"digest_valid_i": 0, **bench.noise("digest_tag_i", "digest_i")}
        if clock in reuses:
            report = {"digest_valid_i": 1, "digest_tag_i": reuses[clock][0], "digest_i": reuses[clock][1]}
        await bench.cycle(**report, **inputs)
        if bench.score_valid_o:
            scores.append((clock, bench.score_o, bench.input_digest_o, bench.error_digest_o))

    for frame, density in enumerate([0, 1, *random.random(frames) ** 8]):
        index, tag = bench.random.getrandbits(64), frame % TAGS
        ending = {"iterations": bench.random.getrandbits(16), "converged": bench.chance(0.5)}
        flips = (random.random(length) < density).astype(np.uint8)
        flips[shape.n :] = random.integers(0, 2, length - shape.n)
        errors = flips[: shape.n] & counted
        decided = flips ^ np.pad(source.pool[index % POOL_SIZE], (0, length - shape.n))
        for beat, (bits, wrong) in enumerate(
            zip(to_beats(decided, width), to_beats(errors, width), strict=True)
        ):
            # A beat that is right may be skipped, but need not be.
            clocks = windows if wrong or bench.chance(0.2) else 1
            packed = label(shape, beat=beat, entry=index % POOL_SIZE, tag=tag, **ending)
            inputs = {"bits_i": bits, "wrong_i": clocks == windows, "label_i": packed, "index_i": index}
            for window in range(clocks):
                while bench.chance(gap):
                    await cycle(go_i=0, **(inputs if window else bench.noise(*inputs)))
                    assert not bench.done_o
                await cycle(go_i=1, **inputs)
                assert bench.done_o == (window == clocks - 1)
        failure = (index, errors.sum(), errors[source.code.info_positions].sum(), *ending.values())
        expected.append(
            (clock + SCORED_AFTER, failure_score(shape, failure), digests[tag], int(digest(errors[None])[0]))
        )
        digests[tag] = bench.random.getrandbits(64)
        reuses[clock + REUSED_AFTER] = tag, digests[tag]
    for _ in range(10):
        await cycle(go_i=0)
    assert scores == expected


@rtl_test
@cocotb.parametrize(gap=[0.0, 0.5])
async def it_scores_only_counted_bits_and_the_host_can_turn_counting_off(dut, gap):
    bench, shape = await Bench.held_in_reset(dut, power_on_i=1, table_write_i=0, go_i=0), current_case()
    source = shape.bsc("0.1")
    await bench.cycle(power_on_i=0, rst_i=0)
    await load_point(bench, source, shape.beat_values)
    await check_frames(bench, source, source.counted, gap, 40)
    await load_tables(bench, mark_writes(source.code, shape.beat_values, None))
    await check_frames(bench, source, np.zeros_like(source.counted), gap, 1)
    await load_tables(bench, mark_writes(source.code, shape.beat_values, source.counted))
    await check_frames(bench, source, source.counted, gap, 1)


LOADED = Shape(n=200, beat_values=70, max_frame=300, window_values=32)
ONE_WINDOW = Shape(n=45, beat_values=45)
BUILT_IN = Shape(n=400, beat_values=150, window_values=64)
# Its last window takes in a word of the marks that the host never writes.
WIDE_WINDOW = Shape(n=200, beat_values=70, max_frame=300, window_values=64)


@pytest.mark.parametrize("shape", [LOADED, ONE_WINDOW, in_regression(BUILT_IN), in_regression(WIDE_WINDOW)])
def test_scorer(shape):
    shape.simulate(__name__, "scorer")
