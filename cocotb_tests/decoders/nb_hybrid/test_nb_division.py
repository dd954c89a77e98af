import numpy as np

from cocotb_tests.decoders.nb_hybrid import blocks
from cocotb_tests.runner import rtl_test
from ldpc_rig.decoders.nb_hybrid import nodes


@rtl_test
async def dividing_rows_and_columns_divides_each_bubble(dut):
    rows, columns = blocks.any_couples(7), blocks.as_changes(blocks.any_couples(6))
    inverse, best, short = blocks.coefficients(), blocks.numbers(below=64), blocks.numbers(below=2)
    symbols = np.where(
        short[:, None],
        blocks.in_ecn2_shape(nodes.combine(rows, columns, nodes.ECN34_BUBBLES)).symbols,
        nodes.combine(rows, columns, nodes.ECN2_BUBBLES).symbols,
    )
    inputs = {"rows_i": rows.symbols, "columns_i": columns.symbols, "short_i": short}
    expected = {"symbols_o": blocks.FIELD.products[inverse[:, None], symbols] ^ best[:, None]}
    await blocks.check_stream(dut, 2, {**inputs, "inverse_i": inverse, "best_i": best}, expected)


def test_nb_division():
    blocks.simulate_block(__name__, "nb_division")
