import cocotb
import pytest

from cocotb_tests.bench import Bench, Stream, to_beats
from cocotb_tests.rig.structs import key_of, load_point, marked_point, soft_point
from cocotb_tests.runner import rtl_test, simulate
from ldpc_rig.frames import ValueFormat

OUT = Stream("valid_o", "ready_i", ("index_o", "seed_o", "noise_o"))


@rtl_test
@cocotb.parametrize(crossover=["0.01", "0.3", None], stall=[0.0, 0.7])
async def its_frames_are_the_models_also_after_a_reset_in_mid_frame(dut, crossover, stall):
    bench = Bench(dut)
    width, value_format = bench.BeatValues, ValueFormat(bench.ValueBits)
    source = marked_point(32, crossover) if crossover else soft_point(32, "-2", value_format)
    await bench.cycle(enable_i=0, from_bins_i=not crossover, key_i=key_of(source))
    await load_point(bench, source, 32)

    for first, beats in [(2**32 - 5, bench.MaxBeats), (2**63 - 5, -(-bench.MaxBeats // 3))]:
        frames = source.frames(range(first, first + 12))
        if crossover:
            noise = source.channel.errors(source.key, frames.indices, beats * width)
        else:
            noise = value_format.to_wires(source.noise.values(source.key, frames.indices, beats * width))
        expected = [
            (int(index), int(seed), beat)
            for index, seed, frame in zip(frames.indices, frames.seeds, noise, strict=True)
            for beat in to_beats(frame, len(frame) // beats)
        ][:-1]

        def steer(count, beats=beats):
            return {"last_i": count % beats == beats - 1}

        await bench.reset(
            enable_i=1, ready_i=0, first_index_i=first, beats_i=beats, frame_bits_i=beats * width
        )
        assert (
            await bench.exchange(None, [], OUT, len(expected), stall=stall, steer=steer, drain=False)
            == expected
        )


@pytest.mark.parametrize(
    ("beat_values", "bits", "beats", "engines"), [(48, 3, 12, 1), (300, 1, 4, 2), (600, 1, 1, 2)]
)
def test_chip_source(beat_values, bits, beats, engines):
    simulate(__name__, "chip_source", BeatValues=beat_values, ValueBits=bits, MaxBeats=beats, Engines=engines)
