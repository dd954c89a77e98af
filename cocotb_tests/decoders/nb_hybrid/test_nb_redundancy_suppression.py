import numpy as np

from cocotb_tests.decoders.nb_hybrid import blocks
from cocotb_tests.runner import rtl_test
from ldpc_rig.decoders.nb_hybrid import nodes


@rtl_test
async def repeated_symbols_are_dropped(dut):
    five = nodes.Couples(np.sort(blocks.numbers(5, below=32)), blocks.numbers(5, below=8) * 9)
    expected = {"list_o": blocks.couple_words(nodes.suppress_redundancy(five))}
    await blocks.check_stream(dut, 1, {"five_i": blocks.couple_words(five)}, expected)


def test_nb_redundancy_suppression():
    blocks.simulate_block(__name__, "nb_redundancy_suppression")
