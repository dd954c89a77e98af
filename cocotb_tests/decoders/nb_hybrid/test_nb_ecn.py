import pytest

from cocotb_tests.decoders.nb_hybrid import blocks
from cocotb_tests.runner import rtl_test
from ldpc_rig.decoders.nb_hybrid import nodes


@rtl_test
async def each_bubble_adds_its_row_and_column(dut):
    rows, columns = (
        nodes.normalise(blocks.sorted_couples(len(port))) for port in (dut.rows_i, dut.columns_i)
    )
    bubbles = nodes.combine(rows, columns, blocks.shape_of(len(dut.llrs_o)))
    inputs = {"rows_i": blocks.couple_words(rows), "columns_i": blocks.couple_words(columns)}
    await blocks.check_stream(dut, 1, inputs, {"llrs_o": bubbles.llrs})


@pytest.mark.parametrize("parameters", [{"Bubbles": 20}, {"Bubbles": 16}], ids=str)
def test_nb_ecn(parameters):
    blocks.simulate_block(__name__, "nb_ecn", **parameters)
