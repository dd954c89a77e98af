"""`host_source`, with its `stream_errors`."""

import numpy as np
import pytest

from cocotb_tests.bench import Bench, Stream, gaps_and_stalls, to_beats, unpacked
from cocotb_tests.rig.shapes import Shape
from cocotb_tests.rig.structs import load_point
from cocotb_tests.runner import current_case, in_regression, rtl_test

IN = Stream("stream_valid_i", "stream_ready_o", ("stream_data_i",))
OUT = Stream("valid_o", "ready_i", ("index_o", "seed_o", "values_o"))
COUNTED_AFTER = 5


@rtl_test
@gaps_and_stalls
async def each_beat_comes_with_its_header_and_padding_is_neither_kept_nor_counted(dut, gap, stall):
    bench, shape = Bench(dut), current_case()
    width, beat_bits, random = shape.stream_width, shape.beat_values * shape.bits, bench.random
    source = shape.bsc("0.3")
    frames = source.frames(np.array([random.getrandbits(64) for _ in range(20)], np.uint64))
    await load_point(bench, source, shape.beat_values)

    def padded(value, bits):
        return unpacked(value | random.getrandbits(width) << bits, width, -(-bits // width))

    words, word_errors, expected = [], [], []
    for frame, wires in enumerate(source.value_format.to_wires(frames.values)):
        index, seed = int(frames.indices[frame]), int(frames.seeds[frame])
        words += padded(seed << 64 | index, 128)
        word_errors += [0] * (len(words) - len(word_errors))
        errors = to_beats((frames.values[frame] < 0) ^ frames.words[frame], shape.beat_values)
        for values, wrong in zip(to_beats(wires, beat_bits), errors, strict=True):
            words += padded(values, beat_bits)
            word_errors += [
                part.bit_count() for part in unpacked(wrong, width, len(words) - len(word_errors))
            ]
            expected.append((index, seed, values))
    taken, counted = [], []

    def steer(count):
        taken.append(bench.stream_valid_i and bench.stream_ready_o)
        counted.append(bench.channel_errors_o)
        return {"last_i": count % shape.beats == shape.beats - 1}

    items = [(word,) for word in words]
    for count, drain in [(shape.beats + 1, False), (len(expected), True)]:
        await bench.reset(stream_valid_i=0)
        taken.clear()
        counted.clear()
        received = await bench.exchange(IN, items, OUT, count, gap=gap, stall=stall, steer=steer, drain=drain)
        assert received == expected[:count]

    due = np.zeros(len(taken), int)
    due[np.flatnonzero(taken) + COUNTED_AFTER] = word_errors if shape.counts_at_source else 0
    assert counted == due.tolist()


COUNTING = {"bits": 1, "whole_frames": True, "all_sent": True, "only": "bsc"}


@pytest.mark.parametrize(
    "shape",
    [
        Shape(n=600, beat_values=256, stream_width=128, **COUNTING),
        in_regression(Shape(n=60, beat_values=24, max_frame=100)),
        in_regression(Shape(n=155, beat_values=155, stream_width=64, **COUNTING)),
        in_regression(Shape(n=20, beat_values=20, stream_width=160)),
    ],
)
def test_host_source(shape):
    shape.simulate(__name__, "host_source")
