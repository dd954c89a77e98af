import pytest

from cocotb_tests.decoders.nb_hybrid import blocks
from cocotb_tests.runner import rtl_test


@rtl_test
async def it_finds_the_lower_half_of_a_stable_sort(dut):
    items = blocks.any_couples(len(dut.items_i))
    expected = {"items_o": blocks.lowest_words(items, len(dut.items_o))}
    await blocks.check_stream(dut, 2, {"items_i": blocks.couple_words(items)}, expected)


@pytest.mark.parametrize("parameters", [{}, {"Half": 3}], ids=str)
def test_nb_eight_to_four_sorter(parameters):
    blocks.simulate_block(__name__, "nb_eight_to_four_sorter", **parameters)
