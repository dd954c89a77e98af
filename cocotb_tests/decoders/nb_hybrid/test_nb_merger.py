import pytest

from cocotb_tests.decoders.nb_hybrid import blocks
from cocotb_tests.runner import rtl_test


@rtl_test
async def it_is_a_stable_merge(dut):
    a, b = blocks.sorted_couples(len(dut.a_i)), blocks.sorted_couples(len(dut.b_i))
    inputs = {"a_i": blocks.couple_words(a), "b_i": blocks.couple_words(b)}
    await blocks.check_stream(dut, 0, inputs, {"items_o": blocks.lowest_words(a.then(b), len(dut.items_o))})


@pytest.mark.parametrize(
    "parameters", [{}, {"LengthA": 5, "LengthB": 5}, {"LengthA": 5, "LengthB": 2, "Outputs": 7}], ids=str
)
def test_nb_merger(parameters):
    blocks.simulate_block(__name__, "nb_merger", **parameters)
