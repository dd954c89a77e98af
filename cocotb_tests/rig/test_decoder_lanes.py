"""`decoder_lanes`, with each `decoder_lane`."""

import pytest

from cocotb_tests import contract
from cocotb_tests.bench import Bench, gaps_and_stalls
from cocotb_tests.rig.shapes import Shape
from cocotb_tests.rig.structs import table_write
from cocotb_tests.runner import current_case, in_regression, rtl_test
from ldpc_rig.rig.tables import TableId


@rtl_test
@gaps_and_stalls
async def frames_come_back_whole_and_out_of_order(dut, gap, stall):
    bench, shape = Bench(dut), current_case()
    toy, frames = shape.decoder, shape.bsc("0.05").frames(range(40))

    async def configure():
        for address, word in toy.config_writes(toy.iteration_limit):
            await bench.cycle(table_write_i=table_write(TableId.DECODER, address, word))
            await bench.cycle(table_write_i=table_write(TableId.POOL, address, 0))

    tags = await contract.check_frames(bench, toy, shape.beat_values, frames, configure, gap=gap, stall=stall)
    assert tags != sorted(tags)


@pytest.mark.parametrize(
    "shape",
    [
        Shape(n=41, beat_values=12, whole_frames=True, lanes=3, slots=1),
        in_regression(Shape(n=41, beat_values=12, max_frame=48, lanes=3)),
        in_regression(Shape(n=41, beat_values=12, max_frame=48)),
        in_regression(Shape(n=41, beat_values=41, whole_frames=True)),
    ],
)
def test_decoder_lanes(shape):
    shape.simulate(__name__, "decoder_lanes")
