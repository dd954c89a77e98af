from cocotb_tests.decoders.nb_hybrid import blocks
from cocotb_tests.runner import rtl_test
from ldpc_rig.decoders.nb_hybrid import nodes


@rtl_test
async def it_equals_the_reference(dut):
    changes, best_sum = blocks.as_changes(blocks.presorted_messages()), blocks.coefficients()
    sums, owners = nodes.syndrome_node(changes, best_sum)
    inputs = {"changes_i": blocks.message_words(changes), "best_sum_i": best_sum}
    await blocks.check_stream(dut, 3, inputs, {"sums_o": blocks.couple_words(sums), "owners_o": owners % 16})


def test_nb_syndrome_node():
    blocks.simulate_block(__name__, "nb_syndrome_node")
