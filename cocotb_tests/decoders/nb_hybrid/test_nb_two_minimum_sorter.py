import pytest

from cocotb_tests.decoders.nb_hybrid import blocks
from cocotb_tests.runner import rtl_test


@rtl_test
async def it_finds_the_first_two_of_a_stable_sort(dut):
    items = blocks.any_couples(len(dut.items_i))
    first, second = blocks.lowest_words(items, 2).T
    inputs = {"items_i": blocks.couple_words(items)}
    await blocks.check_stream(dut, 0, inputs, {"first_o": first, "second_o": second})


@pytest.mark.parametrize("parameters", [{"Inputs": 2}, {"Inputs": 16}], ids=str)
def test_nb_two_minimum_sorter(parameters):
    blocks.simulate_block(__name__, "nb_two_minimum_sorter", **parameters)
