import pytest

from cocotb_tests.decoders.nb_hybrid import blocks
from cocotb_tests.runner import rtl_test


@rtl_test
async def words_come_out_unchanged(dut):
    words = blocks.numbers(3, below=256)
    await blocks.check_stream(dut, int(dut.Depth.value), {"words_i": words}, {"words_o": words})


@pytest.mark.parametrize("parameters", [{"Count": 3, "Depth": 1}, {"Count": 3, "Depth": 4}], ids=str)
def test_nb_delay(parameters):
    blocks.simulate_block(__name__, "nb_delay", **parameters)
