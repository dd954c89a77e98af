import cocotb
import numpy as np
import pytest

from cocotb_tests.bench import Bench, Stream, to_beats
from cocotb_tests.rig.structs import key_of, load_point, marked_point
from cocotb_tests.runner import rtl_test, simulate
from ldpc_rig.frames.noise import SEGMENT_BITS

OUT = Stream("valid_o", "ready_i", ("errors_o",))


@rtl_test
@cocotb.parametrize(crossover=["0", "0.02", "0.5"], pause=[0.0, 0.4], stall=[0.0, 0.9])
async def its_segments_are_the_models_also_after_a_reset_in_mid_frame(dut, crossover, pause, stall):
    bench = Bench(dut)
    source, engines = marked_point(32, crossover), bench.Engines
    await bench.cycle(enable_i=0, key_i=key_of(source))
    await load_point(bench, source, 32)

    for first, frame_bits, count in [(2**32 - 3, 1025, 13), (2**63 - 20, SEGMENT_BITS * engines, 40)]:
        groups = -(-frame_bits // (SEGMENT_BITS * engines))
        indices = np.uint64(first) + np.arange(count, dtype=np.uint64)
        frames = source.channel.errors(source.key, indices, groups * engines * SEGMENT_BITS)
        expected = [(errors,) for errors in to_beats(frames.ravel(), SEGMENT_BITS)[bench.Engine :: engines]]

        await bench.reset(ready_i=0, first_index_i=first, frame_bits_i=frame_bits)
        segments = await bench.exchange(
            None,
            [],
            OUT,
            count,
            stall=stall,
            steer=lambda _: {"enable_i": not bench.chance(pause)},
            drain=False,
        )
        assert segments == expected[:count]


@pytest.mark.parametrize(("engines", "engine"), [(1, 0), (3, 2)])
def test_bsc_engine(engines, engine):
    simulate(__name__, "bsc_engine", Engines=engines, Engine=engine)
