import numpy as np
import pytest

from cocotb_tests.decoders.nb_hybrid import blocks
from cocotb_tests.runner import rtl_test


@rtl_test
async def it_gives_the_item_of_the_first_match_or_all_ones(dut):
    count, ones = len(dut.a_i), (1 << len(dut.item_o)) - 1
    a, b = blocks.numbers(count, below=64), blocks.numbers(count, below=64)
    items = blocks.random.integers(0, ones, (blocks.CLOCKS, count))
    first = np.where((a == b).any(-1), (a == b).argmax(-1), count)
    assert set(first) == set(range(count + 1))
    expected = np.column_stack([items, np.full(blocks.CLOCKS, ones)])[np.arange(blocks.CLOCKS), first]
    await blocks.check_stream(dut, 0, {"a_i": a, "b_i": b, "items_i": items}, {"item_o": expected})


@pytest.mark.parametrize("parameters", [{}, {"Count": 16, "Width": 9}], ids=str)
def test_nb_first_match(parameters):
    blocks.simulate_block(__name__, "nb_first_match", **parameters)
