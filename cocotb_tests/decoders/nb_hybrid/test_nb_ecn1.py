from cocotb_tests.decoders.nb_hybrid import blocks
from cocotb_tests.runner import rtl_test
from ldpc_rig.decoders.nb_hybrid import nodes


@rtl_test
async def it_equals_the_reference(dut):
    changes = blocks.as_changes(blocks.presorted_messages())
    words = blocks.message_words(changes)
    expected = {"pair_o": blocks.couple_words(nodes.ecn1(changes))}
    await blocks.check_stream(dut, 3, {"rows_i": words[:, 10], "columns_i": words[:, 11]}, expected)


def test_nb_ecn1():
    blocks.simulate_block(__name__, "nb_ecn1")
