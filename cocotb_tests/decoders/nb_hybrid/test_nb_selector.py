import numpy as np

from cocotb_tests.decoders.nb_hybrid import blocks
from cocotb_tests.runner import rtl_test


@rtl_test
async def it_gives_the_item_at_the_index(dut):
    items, index = blocks.coefficients(6), blocks.numbers(below=6)
    expected = {"item_o": items[np.arange(blocks.CLOCKS), index]}
    await blocks.check_stream(dut, 0, {"items_i": items, "index_i": index}, expected)


def test_nb_selector():
    blocks.simulate_block(__name__, "nb_selector", Count=6)
