import pytest

from cocotb_tests.decoders.nb_hybrid import blocks
from cocotb_tests.runner import rtl_test
from ldpc_rig.decoders.nb_hybrid import nodes


@rtl_test
async def it_is_a_stable_sort(dut):
    items, count = blocks.any_couples(len(dut.items_i)), len(dut.items_o)
    expected = {"items_o": blocks.lowest_words(items, count), "index_o": nodes.ascending(items.llrs, count)}
    await blocks.check_stream(dut, 0, {"items_i": blocks.couple_words(items)}, expected)


@pytest.mark.parametrize("parameters", [{}, {"Inputs": 7, "Outputs": 3}], ids=str)
def test_nb_sorter(parameters):
    blocks.simulate_block(__name__, "nb_sorter", **parameters)
