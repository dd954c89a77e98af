"""The adder that takes a DSP block in place of LUTs."""

import pytest

from ldpc_rig.errors import ToolError
from ldpc_rig.fpga import synthesis
from ldpc_rig.fpga.area import Area
from ldpc_rig.fpga.tools import require_tool
from ldpc_rig.rig.design import common_files
from ldpc_rig.toolchain.design import Design

ADDER = {"dsp_adder.sv": common_files()["common/dsp_adder.sv"]}
ONE = """
module one (input logic clk_i, enable_i, input logic [31:0] a_i, b_i, output logic [31:0] sum_o);
  dsp_adder u_adder (.*);
endmodule
"""
TWO = """
module two (input logic clk_i, enable_i, input logic [31:0] a_i, b_i, output logic [31:0] sum_o);
  logic [31:0] first;
  one u_first (.sum_o(first), .*);
  dsp_adder u_second (.a_i(first), .*);
endmodule
"""
# Both start at zero. The sum is the only state, so three clocks cover loading any sum and then holding it.
PROOF = """
read_verilog mapped.v
read_verilog -defer +/xilinx/cells_sim.v
hierarchy -top one
proc
flatten -wb
rename one mapped
design -stash mapped
read_slang -j 1 --top one dsp_adder.sv one.sv
design -copy-from mapped mapped
opt -full
miter -equiv -flatten -make_assert one mapped both
sat -verify -prove-asserts -set-init-zero -seq 3 both
"""


def prove(folder):
    (folder / "proof.ys").write_text(PROOF)
    run_yosys("proof.ys", folder)


def run_yosys(script, folder):
    require_tool("Yosys").run(["-s", script], folder / "yosys.log", doing=script, timeout_s=300, cwd=folder)


def test_the_mapped_block_adds_and_holds_as_the_rtl_does_and_a_miswired_one_does_not(tmp_path):
    sources = {**ADDER, "one.sv": ONE}
    scripts = synthesis.yosys_files("one", list(sources), "xc7", then=["write_verilog -noattr mapped.v"])
    Design("one", sources | scripts).write(tmp_path)
    run_yosys(synthesis.SCRIPT, tmp_path)
    mapped = (tmp_path / "mapped.v").read_text()
    prove(tmp_path)

    for right, wrong in [(".OPMODE(7'h33)", ".OPMODE(7'h23)"), (".CEP(enable_i)", ".CEP(1'h1)")]:
        assert right in mapped
        (tmp_path / "mapped.v").write_text(mapped.replace(right, wrong))
        with pytest.raises(ToolError, match="proof did fail"):
            prove(tmp_path)


def test_each_adder_is_one_multiplier_on_xc7_and_plain_logic_on_ecp5():
    design = Design("two", {**ADDER, "one.sv": ONE, "two.sv": TWO})
    xc7 = synthesis.synthesise(design, "xc7", [], "two adders")
    assert xc7.total == Area(multipliers=2)
    assert synthesis.ModuleArea("dsp_adder", 2, Area(multipliers=2)) in xc7.modules
    assert synthesis.synthesise(design, "ecp5", [], "two adders").total == Area(luts=64, registers=64)
