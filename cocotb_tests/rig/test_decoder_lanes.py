import pytest

from cocotb_tests import contract
from cocotb_tests.bench import Bench, gaps_and_stalls
from cocotb_tests.rig.structs import marked_point, table_write
from cocotb_tests.runner import rtl_test, simulate
from ldpc_rig.rig import rig_design
from ldpc_rig.rig.tables import Target
from tests.doubles.marked_codes import marked_code
from tests.doubles.toy import Toy

BEAT_VALUES = 12
TOY = Toy(marked_code(41, punctured=3), {"bits": 3, "beat_values": BEAT_VALUES, "max_frame": 48, "slots": 2})


@rtl_test
@gaps_and_stalls
async def frames_come_back_whole_and_out_of_order(dut, gap, stall):
    bench = Bench(dut)
    frames = marked_point(TOY.code.n, "0.05", TOY.value_format).frames(range(40))

    async def configure():
        for address, word in TOY.config_writes(TOY.iteration_limit):
            await bench.cycle(table_write_i=table_write(Target.DECODER, address, word))
            await bench.cycle(table_write_i=table_write(Target.POOL, address, 0))

    tags = await contract.check_frames(bench, TOY, BEAT_VALUES, frames, configure, gap=gap, stall=stall)
    assert tags != sorted(tags)


@pytest.mark.parametrize("lanes", [1, 3])
def test_decoder_lanes(lanes):
    simulate(
        __name__, "decoder_lanes", design=rig_design(TOY), BeatValues=BEAT_VALUES, ValueBits=3, Lanes=lanes
    )
