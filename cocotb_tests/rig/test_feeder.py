import cocotb
import numpy as np
import pytest

from cocotb_tests.bench import Bench, Stream, to_beats
from cocotb_tests.rig.structs import load_point, marked_point, soft_point
from cocotb_tests.runner import rtl_test, simulate
from ldpc_rig.codes import Mark
from ldpc_rig.counts.signature import digest
from ldpc_rig.frames import POOL_SIZE, ValueFormat

IN = Stream("source_valid_i", "source_ready_o", ("source_entry_i", "source_seed_i", "source_beat_i"))
OUT = Stream("valid_o", "ready_i", ("tag_o", "seed_o", "last_o", "values_o"))
FRAMES = 20


@rtl_test
@cocotb.parametrize(origin=["host", "gaps", "bins"], gap=[0.0, 0.6], stall=[0.0, 0.6])
async def the_decoder_gets_the_models_values_and_no_more_frames_than_asked(dut, origin, gap, stall):
    bench = Bench(dut)
    width, bits, beats = bench.BeatValues, bench.ValueBits, bench.MaxBeats
    value_format, n = ValueFormat(bits, 2), width * beats - 5
    source = soft_point(n, "-1", value_format) if origin == "bins" else marked_point(n, "0.2", value_format)
    frames = source.frames(range(9, 9 + FRAMES + 2))
    wires = value_format.to_wires(frames.values)
    # The chip's noise also falls on padding, and on bits that are not sent.
    if origin == "gaps":
        offered = source.channel.errors(source.key, frames.indices, width * beats)
    elif origin == "bins":
        offered = value_format.to_wires(source.noise.values(source.key, frames.indices, width * beats))
    else:
        offered = wires
    items = [
        (int(frames.indices[frame]) % POOL_SIZE, frames.seeds[frame], beat)
        for frame in range(FRAMES + 2)
        for beat in to_beats(offered[frame], width if origin == "gaps" else width * bits)
    ]
    expected = [
        (frame, int(frames.seeds[frame]), int(number == beats - 1), beat)
        for frame in range(FRAMES)
        for number, beat in enumerate(to_beats(wires[frame], width * bits))
    ]
    taken_tags, digests = [], []

    def hand_out_tags(_):
        if bench.take_tag_o:
            assert bench.tag_free_i
            taken_tags.append(bench.tag_i)
        if bench.digest_valid_o:
            digests.append((bench.digest_tag_o, bench.digest_o))
        return {"tag_free_i": not bench.chance(gap), "tag_i": len(taken_tags)}

    await load_point(bench, source, width)
    for count, drain in [(beats + 1, False), (len(expected), True)]:
        await bench.reset(
            source_valid_i=0,
            from_chip_i=origin != "host",
            from_bins_i=origin == "bins",
            beats_i=beats,
            frames_i=FRAMES,
            magnitude_i=5 if origin == "bins" else source.noise.magnitude,
        )
        taken_tags.clear()
        digests.clear()
        fed = await bench.exchange(
            IN, items, OUT, count, gap=gap, stall=stall, steer=hand_out_tags, drain=drain
        )
        assert fed == expected[:count]

    assert digests == list(enumerate(digest(wires[:FRAMES]).tolist()))
    wrong_signs = ((frames.values < 0) ^ frames.words) & (source.code.marks == Mark.SENT)
    assert bench.channel_errors_o == np.count_nonzero(wrong_signs[:FRAMES])


@rtl_test
async def it_is_starved_only_in_mid_frame(dut):
    bench = Bench(dut)
    beats = bench.MaxBeats
    await bench.reset(source_valid_i=0, ready_i=1, tag_free_i=1, beats_i=beats, frames_i=1)
    for beat in range(beats + 1):
        assert bench.starved_o == (0 < beat < beats)
        await bench.cycle(source_valid_i=1)
        await bench.cycle(source_valid_i=0)
        assert not bench.starved_o
        await bench.cycle()


@pytest.mark.parametrize(("beat_values", "bits", "beats"), [(20, 4, 3), (45, 1, 1)])
def test_feeder(beat_values, bits, beats):
    simulate(__name__, "feeder", BeatValues=beat_values, ValueBits=bits, MaxBeats=beats, TagBits=5)
