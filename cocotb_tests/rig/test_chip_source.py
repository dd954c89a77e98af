import cocotb
import pytest

from cocotb_tests.bench import Bench, Stream, to_beats
from cocotb_tests.rig.structs import key_of, load_point, marked_point
from cocotb_tests.runner import rtl_test, simulate

OUT = Stream("valid_o", "ready_i", ("index_o", "seed_o", "errors_o"))


@rtl_test
@cocotb.parametrize(crossover=["0.01", "0.3"], stall=[0.0, 0.7])
async def its_frames_are_the_models_also_after_a_reset_in_mid_frame(dut, crossover, stall):
    bench = Bench(dut)
    source, width = marked_point(32, crossover), bench.BeatValues
    await bench.cycle(enable_i=0, key_i=key_of(source))
    await load_point(bench, source, 32)

    for first, beats in [(2**32 - 5, bench.MaxBeats), (2**63 - 5, -(-bench.MaxBeats // 3))]:
        frames = source.frames(range(first, first + 12))
        errors = source.channel.errors(source.key, frames.indices, beats * width)
        expected = [
            (int(index), int(seed), beat)
            for index, seed, frame in zip(frames.indices, frames.seeds, errors, strict=True)
            for beat in to_beats(frame, width)
        ][:-1]

        def steer(count, beats=beats):
            return {"last_i": count % beats == beats - 1}

        await bench.reset(enable_i=1, ready_i=0, first_index_i=first, frame_bits_i=beats * width)
        assert (
            await bench.exchange(None, [], OUT, len(expected), stall=stall, steer=steer, drain=False)
            == expected
        )


@pytest.mark.parametrize(("beat_values", "beats", "engines"), [(48, 12, 1), (300, 4, 2), (600, 1, 2)])
def test_chip_source(beat_values, beats, engines):
    simulate(__name__, "chip_source", BeatValues=beat_values, MaxBeats=beats, Engines=engines)
