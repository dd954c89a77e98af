import numpy as np

from cocotb_tests.decoders.nb_hybrid import blocks
from cocotb_tests.runner import rtl_test
from ldpc_rig.decoders.nb_hybrid import nodes


@rtl_test
async def a_position_loses_the_rows_that_it_owns(dut):
    clocks, positions = np.arange(blocks.CLOCKS), blocks.random.integers(0, 12, blocks.CLOCKS)
    owners, best_owner = 9 - blocks.numbers(7, below=6), 9 - blocks.numbers(below=6)
    owners[:, 0] = 15
    sums, pair, best_llr = blocks.sorted_couples(7), blocks.sorted_couples(6), blocks.numbers(below=32)
    llrs = nodes.combine(sums, pair, nodes.ECN2_BUBBLES).llrs
    lists, _ = nodes.ecn2_and_decorrelation(sums, owners, pair, blocks.numbers(10, below=64))
    inputs = {
        "position_i": positions,
        "llrs_i": llrs,
        "owners_i": owners,
        "best_i": best_llr.astype(int) << 4 | best_owner,
    }
    expected = {
        # Positions 10 and 11 own no row.
        "llrs_o": np.hstack([lists.llrs, llrs[:, None], llrs[:, None]])[clocks, positions],
        "best_llr_o": np.where(best_owner == positions, nodes.SATURATED, best_llr),
        "offset_o": nodes.offsets_of(sums, pair, slice(12))[clocks, positions],
    }
    await blocks.check_stream(dut, 1, inputs, expected)


def test_nb_decorrelation():
    blocks.simulate_block(__name__, "nb_decorrelation")
