from cocotb_tests.decoders.nb_hybrid import blocks
from cocotb_tests.runner import rtl_test
from ldpc_rig.decoders.nb_hybrid import nodes


@rtl_test
async def the_first_llr_becomes_zero(dut):
    lists = blocks.sorted_couples(4)
    expected = {"message_o": blocks.message_words(nodes.normalise(lists))}
    await blocks.check_stream(dut, 1, {"list_i": blocks.couple_words(lists)}, expected)


def test_nb_normalisation():
    blocks.simulate_block(__name__, "nb_normalisation")
