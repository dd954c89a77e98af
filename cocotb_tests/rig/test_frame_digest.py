import cocotb
import numpy as np
import pytest

from cocotb_tests.bench import Bench, to_beats
from cocotb_tests.rig.folding import check_folding
from cocotb_tests.runner import in_regression, rtl_test, simulate
from ldpc_rig.counts.signature import digest


@rtl_test
@cocotb.parametrize(gap=[0.0, 0.5])
async def the_digest_is_the_models_whatever_the_beats_and_the_windows_left_out(dut, gap):
    bench, random = Bench(dut), np.random.default_rng(1)
    frames = []
    # These lengths take both parts of the sum round their circles.
    for length in [*range(1, 36), 67]:
        beats = random.integers(0, 2, (bench.FixedBeats or length, bench.BeatWidth), np.uint8)
        beats[random.random(len(beats)) < 0.5] = 0
        steps = []
        for beat in beats:
            windows = to_beats(beat, bench.Width)[: None if beat.any() else 1]
            steps += [
                {"bits_i": window, "opens_beat_i": number == 0, "closes_beat_i": number == len(windows) - 1}
                for number, window in enumerate(windows)
            ]
        frames.append((steps, digest(beats.reshape(1, -1))[0]))
    await check_folding(bench, "digest_o", frames, gap)


@pytest.mark.parametrize(
    ("width", "beat_width", "fixed_beats"),
    [
        (32, 155, 3),
        in_regression(32, 70, 0),
        in_regression(1, 1, 0),
        in_regression(62, 62, 0),
        in_regression(32, 96, 0),
        in_regression(99, 99, 0),
        in_regression(32, 100, 1),
    ],
)
def test_frame_digest(width, beat_width, fixed_beats):
    simulate(__name__, "frame_digest", Width=width, BeatWidth=beat_width, FixedBeats=fixed_beats)
