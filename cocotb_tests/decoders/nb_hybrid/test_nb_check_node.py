import numpy as np

from cocotb_tests.decoders.nb_hybrid import blocks
from cocotb_tests.runner import rtl_test
from ldpc_rig.decoders.nb_hybrid import nodes


@rtl_test
async def each_port_gets_the_references_list_for_its_position(dut):
    messages, coefficients = blocks.presorted_messages(), blocks.coefficients(12)
    target, positions = blocks.numbers(below=64), np.argsort(blocks.numbers(12, below=64))
    bests = messages.symbols[..., 0]
    low, high = nodes.check_node(messages, coefficients, target, blocks.FIELD, nodes.ECN34_BUBBLES)
    lists = low.lists.then(blocks.in_ecn2_shape(high.lists), -2)

    def by_port(values):
        return np.take_along_axis(values, positions, -1)

    inputs = {
        "messages_i": blocks.message_words(messages),
        "coefficients_i": coefficients,
        "best_sum_i": target ^ np.bitwise_xor.reduce(blocks.FIELD.products[coefficients, bests], -1),
        "positions_i": positions,
        "divisors_i": by_port(coefficients),
        "bests_i": by_port(bests),
    }
    best_llrs = [blocks.first_llrs(low.lists, bests[:, :10]), blocks.first_llrs(high.lists, bests[:, 10:])]
    expected = {
        "bubbles_o": blocks.couple_words(lists.take(positions[..., None], -2)).reshape(-1, 240),
        "offsets_o": by_port(np.hstack([low.offsets, high.offsets])),
        "best_llrs_o": by_port(np.hstack(best_llrs)),
    }
    await blocks.check_stream(dut, 7, inputs, expected)


def test_nb_check_node():
    blocks.simulate_block(__name__, "nb_check_node")
