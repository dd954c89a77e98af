import cocotb
import numpy as np
import pytest

from cocotb_tests.bench import Bench
from cocotb_tests.rig.folding import check_folding
from cocotb_tests.runner import rtl_test, simulate


@rtl_test
@cocotb.parametrize(gap=[0.0, 0.5])
async def it_counts_the_ones_of_each_frame(dut, gap):
    await check_folding(Bench(dut), "weight_o", np.count_nonzero, gap)


@pytest.mark.parametrize("width", [1, 300])
def test_frame_weight(width):
    simulate(__name__, "frame_weight", Width=width)
