from cocotb_tests.decoders.nb_hybrid import blocks
from cocotb_tests.runner import rtl_test


@rtl_test
async def it_finds_the_first_five_of_a_stable_sort(dut):
    bubbles, intrinsic = blocks.any_couples(len(dut.bubbles_i)), blocks.sorted_couples(4)
    inputs = {"bubbles_i": blocks.couple_words(bubbles), "intrinsic_i": blocks.couple_words(intrinsic)}
    await blocks.check_stream(dut, 4, inputs, {"lowest_o": blocks.lowest_words(bubbles.then(intrinsic), 5)})


def test_nb_variable_sorter():
    blocks.simulate_block(__name__, "nb_variable_sorter")
