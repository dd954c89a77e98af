import numpy as np

from cocotb_tests.decoders.nb_hybrid import blocks
from cocotb_tests.runner import rtl_test
from ldpc_rig.decoders.nb_hybrid import nodes


@rtl_test
async def entries_become_changes_to_the_sum(dut):
    messages, coefficients = blocks.any_messages(12), blocks.coefficients(12)
    changes = blocks.as_changes(nodes.scaled(messages, coefficients, blocks.FIELD))
    used = np.zeros((12, 4), np.uint8)
    used[tuple(np.array(nodes.SYNDROME_BUBBLES).T)] = used[10:] = 1
    expected = blocks.message_words(nodes.Couples(changes.llrs * used, changes.symbols * used))
    inputs = {"messages_i": blocks.message_words(messages), "coefficients_i": coefficients}
    await blocks.check_stream(dut, 1, inputs, {"changes_o": expected})


def test_nb_multiplication():
    blocks.simulate_block(__name__, "nb_multiplication")
