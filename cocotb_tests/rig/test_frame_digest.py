import cocotb
import pytest

from cocotb_tests.bench import Bench
from cocotb_tests.rig.folding import check_folding
from cocotb_tests.runner import rtl_test, simulate
from ldpc_rig.counts.signature import digest


@rtl_test
@cocotb.parametrize(gap=[0.0, 0.5])
async def the_digest_is_the_models_whatever_the_beats(dut, gap):
    await check_folding(Bench(dut), "digest_o", lambda frame: digest(frame[None])[0], gap)


@pytest.mark.parametrize("width", [1, 62, 98])
def test_frame_digest(width):
    simulate(__name__, "frame_digest", Width=width)
