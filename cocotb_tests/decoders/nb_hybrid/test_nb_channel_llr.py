from cocotb_tests.decoders.nb_hybrid import blocks
from cocotb_tests.runner import rtl_test
from ldpc_rig.decoders.nb_hybrid import nodes


@rtl_test
async def it_adds_the_magnitudes_of_the_flipped_bits(dut):
    bubbles, magnitudes = blocks.any_couples(20), blocks.numbers(6, below=16)
    updated = nodes.variable_candidates(nodes.Extrinsics(bubbles, blocks.numbers(below=28)), magnitudes)
    inputs = {"bubbles_i": blocks.couple_words(bubbles), "magnitudes_i": blocks.joined(magnitudes, 4)}
    await blocks.check_stream(dut, 2, inputs, {"bubbles_o": blocks.couple_words(updated[:, :20])})


def test_nb_channel_llr():
    blocks.simulate_block(__name__, "nb_channel_llr")
