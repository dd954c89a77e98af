import numpy as np

from cocotb_tests.decoders.nb_hybrid import blocks
from cocotb_tests.runner import rtl_test
from ldpc_rig.decoders.nb_hybrid import nodes


async def check(dut, extrinsics, bubbles, magnitudes):
    inputs = {
        "magnitudes_i": blocks.joined(magnitudes, 4),
        "channel_list_i": blocks.message_words(nodes.generate_llrs(magnitudes)),
        "bubbles_i": blocks.couple_words(bubbles),
        "offset_i": extrinsics.offsets,
    }
    expected = {"list_o": blocks.couple_words(nodes.variable_node(extrinsics, magnitudes))}
    await blocks.check_stream(dut, 7, inputs, expected)


@rtl_test
async def it_equals_the_reference(dut):
    extrinsics = nodes.Extrinsics(blocks.any_couples(20), blocks.numbers(below=29))
    await check(dut, extrinsics, extrinsics.lists, blocks.numbers(6, below=16))


@rtl_test
async def the_bubbles_that_ecn3_lacks_change_nothing_even_among_saturated_ones(dut):
    symbols = blocks.coefficients(16)
    lists = nodes.Couples(np.full_like(symbols, nodes.SATURATED) - blocks.numbers(16, below=4), symbols)
    extrinsics = nodes.Extrinsics(lists, 28 - blocks.numbers(below=4))
    await check(dut, extrinsics, blocks.in_ecn2_shape(lists), 15 - blocks.numbers(6, below=16))


def test_nb_variable_node():
    blocks.simulate_block(__name__, "nb_variable_node")
