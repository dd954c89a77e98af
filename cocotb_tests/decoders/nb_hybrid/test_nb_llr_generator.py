import numpy as np

from cocotb_tests.decoders.nb_hybrid import blocks
from cocotb_tests.runner import rtl_test
from ldpc_rig.decoders.nb_hybrid import nodes


@rtl_test
async def it_gives_the_four_likeliest_of_all_64_symbols(dut):
    magnitudes = blocks.numbers(6, below=16)
    lists = nodes.generate_llrs(magnitudes)
    every_llr = magnitudes.astype(int) @ (np.arange(64) >> np.arange(6)[:, None] & 1)
    assert np.array_equal(lists.llrs, np.sort(every_llr)[:, :4])
    assert np.array_equal(lists.llrs, np.take_along_axis(every_llr, lists.symbols, -1))
    inputs = {"magnitudes_i": blocks.joined(magnitudes, 4)}
    await blocks.check_stream(dut, 2, inputs, {"list_o": blocks.message_words(lists)})


def test_nb_llr_generator():
    blocks.simulate_block(__name__, "nb_llr_generator")
