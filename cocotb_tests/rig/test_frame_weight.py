import cocotb
import numpy as np
import pytest

from cocotb_tests.bench import Bench, to_beats
from cocotb_tests.rig.folding import check_folding
from cocotb_tests.rig.shapes import Shape
from cocotb_tests.runner import in_regression, rtl_test

BEATS = 8


@rtl_test
@cocotb.parametrize(gap=[0.0, 0.5])
async def it_counts_the_ones_of_each_frame(dut, gap):
    bench, random = Bench(dut), np.random.default_rng(1)
    frames = []
    for density, beats in [
        (0, 1),
        (1, BEATS),
        *zip(random.random(60), random.integers(1, BEATS, 60), strict=True),
    ]:
        bits = (random.random(bench.Width * beats) < density).astype(np.uint8)
        frames.append(([{"bits_i": beat} for beat in to_beats(bits, bench.Width)], bits.sum()))
    await check_folding(bench, "weight_o", frames, gap)


@pytest.mark.parametrize("width", [300, in_regression(1), in_regression(64)])
def test_frame_weight(width):
    Shape(beat_values=width, max_frame=BEATS * width).simulate(__name__, "frame_weight", Width=width)
