import numpy as np
import pytest

from cocotb_tests.bench import Bench, gaps_and_stalls, to_beats
from cocotb_tests.rig.shapes import Shape
from cocotb_tests.rig.structs import label, load_point
from cocotb_tests.runner import current_case, in_regression, rtl_test
from ldpc_rig.frames import POOL_SIZE


@rtl_test
@gaps_and_stalls
async def a_beat_is_wrong_exactly_if_a_counted_bit_is(dut, gap, stall):
    bench, shape = Bench(dut), current_case()
    width, source, random = shape.beat_values, shape.bsc("0.1"), bench.random
    counted = to_beats(source.counted.astype(np.uint8), width)
    await load_point(bench, source, width)

    # Each place in a beat is flipped alone once. Bits that are not counted are random.
    beats, expected = [], []
    for flip in random.sample([1 << place for place in range(width)] + [0] * 60, width + 60):
        beat, entry = random.randrange(shape.beats), random.randrange(POOL_SIZE)
        bits = to_beats(source.pool[entry], width)[beat] ^ flip ^ random.getrandbits(width) & ~counted[beat]
        beats.append((bits, label(shape, beat=beat, entry=entry, tag=random.getrandbits(8))))
        expected.append((*beats[-1], bool(flip & counted[beat]) or not shape.window_values))

    for _ in range(3):
        await bench.cycle(rst_i=0, advance_i=1, valid_i=1)
    await bench.reset(valid_i=0, advance_i=0)
    held, sent, idle_steps = [], 0, 0
    while idle_steps < 5:
        inputs = {"valid_i": 0, **bench.noise("bits_i", "label_i")}
        if sent < len(beats) and not bench.chance(gap):
            inputs = {"valid_i": 1, "bits_i": beats[sent][0], "label_i": beats[sent][1]}
        await bench.cycle(advance_i=not bench.chance(stall), **inputs)
        if bench.valid_o:
            assert (bench.bits_o, bench.label_o, bench.wrong_o) == expected[len(held)]
        if bench.advance_i:
            held += [bench.label_o] * bench.valid_o
            sent += bench.valid_i
            idle_steps += sent == len(beats)
    assert len(held) == len(beats)


LOADED = Shape(n=330, beat_values=120, max_frame=500, window_values=32)
BUILT_IN = Shape(n=330, beat_values=120, window_values=32)


@pytest.mark.parametrize("shape", [LOADED, in_regression(BUILT_IN), in_regression(Shape())])
def test_beat_filter(shape):
    shape.simulate(__name__, "beat_filter")
