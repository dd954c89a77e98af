import numpy as np

from cocotb_tests.decoders.nb_hybrid import blocks
from cocotb_tests.runner import rtl_test


@rtl_test
async def it_is_the_sum_of_the_products(dut):
    symbols, coefficients = blocks.numbers(12, below=64), blocks.coefficients(12)
    total = np.bitwise_xor.reduce(blocks.FIELD.products[coefficients, symbols], -1)
    await blocks.check_stream(
        dut, 2, {"symbols_i": symbols, "coefficients_i": coefficients}, {"sum_o": total}
    )


def test_nb_best_sum():
    blocks.simulate_block(__name__, "nb_best_sum")
