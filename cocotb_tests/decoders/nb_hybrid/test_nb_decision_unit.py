from cocotb_tests.decoders.nb_hybrid import blocks
from cocotb_tests.runner import rtl_test
from ldpc_rig.decoders.nb_hybrid import nodes


@rtl_test
async def it_equals_the_reference(dut):
    extrinsics = nodes.Extrinsics(blocks.any_couples(20), blocks.numbers(below=29))
    message = blocks.any_messages()
    inputs = {
        "bubbles_i": blocks.couple_words(extrinsics.lists),
        "offset_i": extrinsics.offsets,
        "best_llr_i": blocks.first_llrs(extrinsics.lists, message.symbols[:, 0]),
        "message_i": blocks.message_words(message),
    }
    await blocks.check_stream(dut, 2, inputs, {"decision_o": nodes.decide(extrinsics, message)})


def test_nb_decision_unit():
    blocks.simulate_block(__name__, "nb_decision_unit")
