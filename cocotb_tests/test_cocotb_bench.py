"""The bench that users get, on the decoders that have no other test of their top."""

import pytest
from cocotb.clock import Clock

import ldpc_rig
from cocotb_tests.runner import current_case, rtl_test, simulate
from ldpc_rig.toolchain.design import Design
from tests.doubles.faults import edited, plant

VNSA = ("pgdbf", {"rng": "vnsa", "iterations": 20})
NGDBF = ("ngdbf", {"bits": 4, "iterations": 20, "smoothing": 6})


@rtl_test
async def it_equals_its_model(dut):
    bench, fault = current_case()
    Clock(dut.clk_i, 10, "ns").start()
    await bench.reset(dut)
    if fault:
        with pytest.raises(ldpc_rig.DecoderFault, match=fault):
            await bench.check(dut, ebn0=4, frames=30, stall=0.5)
    else:
        assert 0 < await bench.check(dut, ebn0="3,4", frames=15, gap=0.3, stall=0.3) < 30
        assert not (await bench.decode(dut, [[9.0] * 155])).bits.any()


@pytest.mark.parametrize(
    ("decoder", "edit", "fault"),
    [
        (VNSA, None, None),
        (NGDBF, None, None),
        (VNSA, "checks take OR for XOR", "differs from the model"),
        (
            VNSA,
            "the decoder ignores ready",
            "valid fell before a beat was taken, at frame",
        ),
    ],
)
def test_cocotb_bench(tmp_path, decoder, edit, fault):
    bench = ldpc_rig.CocotbBench("tanner-155", *decoder)
    files = {str(path.relative_to(tmp_path)): path.read_text() for path in bench.write_sources(tmp_path)}
    design = Design(bench.top, files)
    simulate(__name__, bench.top, design=plant(design, edit) if edit else design, case=(bench, fault))


def test_a_top_without_the_checker_keeps_the_first_releases_rules(tmp_path):
    bench = ldpc_rig.CocotbBench("tanner-155", *VNSA)
    files = {str(path.relative_to(tmp_path)): path.read_text() for path in bench.write_sources(tmp_path)}
    design = edited(Design(bench.top, files), "rig_decoder.sv", "u_port_checker", "u_out_of_sight")
    design = plant(design, "the decoder ignores ready")
    simulate(__name__, bench.top, design=design, case=(bench, "while it waited"))
