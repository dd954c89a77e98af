import pytest

from cocotb_tests.decoders.nb_hybrid import blocks
from cocotb_tests.runner import rtl_test
from ldpc_rig.decoders.nb_hybrid import nodes, reference


@rtl_test
async def it_takes_a_check_in_every_clock(dut):
    messages, magnitudes = blocks.any_messages(12), blocks.numbers(12, 6, below=16)
    received, coefficients = blocks.numbers(12, below=64), blocks.coefficients(12)
    updated, decisions = reference.cn_vn(messages, magnitudes, received, coefficients, blocks.FIELD)
    inputs = {
        "messages_i": blocks.message_words(messages),
        "channels_i": blocks.channel_words(magnitudes, received),
        "channel_lists_i": blocks.message_words(nodes.generate_llrs(magnitudes)),
        "coefficients_i": coefficients,
    }
    expected = {"messages_o": blocks.message_words(updated), "changes_o": decisions ^ received}
    await blocks.check_stream(dut, 18, inputs, expected)


@pytest.mark.regress
def test_nb_cn_vn():
    blocks.simulate_block(__name__, "nb_cn_vn")
