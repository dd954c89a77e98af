import itertools

import pytest

from cocotb_tests.bench import Bench, to_beats
from cocotb_tests.rig.structs import load_point, marked_point
from cocotb_tests.runner import rtl_test, simulate
from ldpc_rig.codes import Mark
from ldpc_rig.frames import POOL_SIZE


@rtl_test
async def it_gives_back_what_the_driver_loads(dut):
    bench = Bench(dut)
    width, beats = bench.BeatValues, bench.MaxBeats
    source = marked_point(width * beats - 3, "0.1")
    await load_point(bench, source, width)
    for entry, beat in itertools.product(range(POOL_SIZE), range(beats)):
        planes = source.pool[entry], source.code.marks == Mark.SENT, source.code.marks == Mark.KNOWN
        expected = [to_beats(plane, width)[beat] for plane in planes]
        await bench.cycle(read_i=1, entry_i=entry, beat_i=beat)
        for _ in range(2):
            await bench.cycle(read_i=0, **bench.noise("entry_i", "beat_i"))
            assert [bench.codeword_o, bench.first_mark_o, bench.second_mark_o] == expected


@pytest.mark.parametrize(("beat_values", "beats"), [(70, 3), (32, 1)])
def test_frame_tables(beat_values, beats):
    simulate(__name__, "frame_tables", BeatValues=beat_values, MaxBeats=beats)
