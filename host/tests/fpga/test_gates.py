"""`synth --gates`, with the real Yosys."""

import json
import re

import pytest

from ldpc_rig.errors import ToolError
from ldpc_rig.fpga import gates
from ldpc_rig.fpga.tools import require_tool
from ldpc_rig.toolchain.design import Design
from scripts.papers import count_gates
from tests.support.commands import document, ldpc_rig

KNOWN_CIRCUIT = """
module nand2 (input logic a, b, output logic y);
  assign y = !(a && b);
endmodule
module store (input logic clk, input logic [3:0] from, to, input logic [7:0] d, output logic [7:0] q);
  logic [7:0] words[16];
  always_ff @(posedge clk) words[to] <= d;
  assign q = words[from];
endmodule
module top (input logic clk, rst, input logic [7:0] a, b, output logic [2:0] y, output logic p, r,
            output logic [7:0] q);
  for (genvar i = 0; i < 3; i++) nand2 u (a[i], b[i], y[i]);
  store u_store (clk, a[3:0], a[7:4], b, q);
  always_ff @(posedge clk) p <= a[0];
  always_ff @(posedge clk, posedge rst) if (rst) r <= 1'b0; else r <= a[1];
endmodule
"""
EVERY_GATE = {
    "NOT": "AY",
    **dict.fromkeys(("NAND", "NOR", "XOR", "XNOR"), "ABY"),
    **dict.fromkeys(("AOI3", "OAI3"), "ABCY"),
    **dict.fromkeys(("AOI4", "OAI4"), "ABCDY"),
    **dict.fromkeys(("MUX", "NMUX"), "ABSY"),
    "DFF_P": "CDQ",
}


def statistics_of(folder, cells):
    file = folder / "cells.json"
    file.write_text(json.dumps({"modules": {"\\top": {"num_cells_by_type": cells}}}))
    return file


def test_a_circuit_whose_gates_are_known():
    count = gates.count_design(Design("top", {"top.sv": KNOWN_CIRCUIT}), [], "a known circuit")
    found = {module.name: (module.instances, module.gates) for module in count.modules}
    assert found["nand2"] == (3, gates.Gates(transistors=12))
    assert found["top"] == (1, gates.Gates(transistors=32, registers=2))
    assert found["store"] == (1, gates.Gates(memory_bits=128))
    assert count.total.equivalents == 11


def test_the_weights_are_those_of_yosys(tmp_path):
    modules = ""
    for kind, ports in EVERY_GATE.items():
        connections = "".join(f"connect \\{port} \\w\n" for port in ports)
        modules += f"module \\{kind}\nwire \\w\ncell $_{kind}_ \\u\n{connections}end\nend\n"
    (tmp_path / "gates.il").write_text(modules)
    script = "read_rtlil gates.il; tee -q -o own.json stat -tech cmos -json"
    require_tool("Yosys").run(["-p", script], tmp_path / "log", doing="weighing", timeout_s=300, cwd=tmp_path)
    own = json.loads((tmp_path / "own.json").read_text())["modules"]
    for kind in EVERY_GATE:
        ours = gates.read_gates(tmp_path / "own.json", kind).total.transistors
        assert str(ours) == own[f"\\{kind}"]["estimated_num_transistors"], kind


def test_a_cell_of_unknown_size_is_not_counted_as_nothing(tmp_path):
    with pytest.raises(ToolError, match="cells of type DSP48E1, whose gates are not known"):
        gates.read_gates(statistics_of(tmp_path, {"$_NAND_": 2, "DSP48E1": 1}), "top")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--gates --rig --lanes 2", "counts the decoder alone.*leave out --rig, --lanes"),
        ("--gates --fpga xc7", "--fpga: not allowed with argument --gates"),
        ("", "--fpga --gates is required"),
        ("--gates --set rng=ideal", "rng=ideal has no RTL"),
    ],
)
def test_refusals(options, cause):
    done = ldpc_rig("synth --code tanner-155 --decoder pgdbf", options)
    assert done.returncode == 2
    assert re.search(cause, done.stderr)


@pytest.mark.regress
@pytest.mark.parametrize(
    ("decoder", "bits", "most_clocks"),
    [
        ("--code tanner-155 --decoder pgdbf --set rng=vnsa", 155, 30),
        (
            "--code ccsds-128-64 --decoder minsum --set architecture=shifting "
            "--set bits=3 --set iterations=9",
            128,
            9,
        ),
    ],
    ids=["vnsa", "minsum"],
)
def test_the_shift_back_is_listed_apart(decoder, bits, most_clocks):
    found = document(ldpc_rig("synth --gates --json", decoder))
    assert found["gates"] == sum(module["gates"] for module in found["modules"])
    # It takes about one more input to a multiplexer for each bit, and a counter.
    assert bits < found["reordering"]["gates"] < 5 * bits
    assert found["reordering"]["most_clocks"] == most_clocks
    table = ldpc_rig("synth --gates", decoder).stdout
    assert re.search(rf"^decoder +{found['gates']:,.0f} +{found['registers']:,} +0$", table, re.MULTILINE)
    assert f"in order takes {found['reordering']['gates']:,.0f} of these gates" in table


@pytest.mark.regress
def test_a_decoder_that_does_not_shift_has_no_reordering():
    found = document(ldpc_rig("synth --gates --json --code tanner-155 --decoder gdbf"))
    assert found["reordering"] is None
    # It has two registers a bit, and a few dozen for control.
    assert 310 < found["registers"] < 400


@pytest.mark.regress
@pytest.mark.timeout(3600)
def test_pgdbf_costs_little_more_than_gdbf_and_vnsa_im_less(monkeypatch):
    monkeypatch.setattr("sys.argv", ["count_gates"])
    assert count_gates.main() == 0
