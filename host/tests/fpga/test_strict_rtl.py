"""The lint refuses what Vivado would map otherwise than Yosys, and takes the shapes of AMD's guide."""

import pytest

from ldpc_rig.toolchain.design import Design
from scripts.checks.strict_rtl import objections

MODULE = """
module top (input logic clk_i, input logic [7:0] a, input logic [63:0] d, output logic [63:0] q);
  typedef struct packed {{ logic [31:0] high, low; }} pair_t;
  {}
endmodule
"""
CLOCKED = "always_ff @(posedge clk_i)"


def found(body):
    return " ".join(objections(Design("top", {"top.sv": MODULE.format(body)}), for_a_board=True))


@pytest.mark.parametrize(
    ("body", "remedy"),
    [
        # The release's wide_table had this shape.
        (f"logic [1:0][31:0] m[128]; {CLOCKED} m[a[7:1]][a[0]] <= d[31:0];", "write the memory m"),
        (f"logic [1:0][31:0] m[256]; {CLOCKED} m[a] <= d;", "write the memory m"),
        (f"logic [63:0] m[256]; {CLOCKED} m[a][31:0] <= d[31:0];", "write the memory m"),
        (f"pair_t m[256]; {CLOCKED} m[a] <= d;", "write the memory m"),
        (f"logic [63:0] m[2][128]; {CLOCKED} m[a[7]][a[6:0]] <= d;", "write the memory m"),
        (f"logic [255:0][63:0] m; {CLOCKED} {{q, m[a]}} <= {{d, d}};", "write the memory m"),
        (f"logic [1:0][31:0] m[128]; {CLOCKED} m[a[7:1]][a[0]] = d[31:0];", "write the memory m"),
        (
            f"pair_t m[256]; {CLOCKED} begin q <= m[a]; for (int i = 0; i < 256; i++) m[i] <= d; end",
            "memory m",
        ),
        (
            f"logic [63:0] m[256]; {CLOCKED} if (d[0]) m <= '{{default: 0}}; else m[a] <= d;",
            "write the memory m",
        ),
        ("logic [63:0] m[256]; always @(posedge clk_i, posedge d[0]) m[a] <= d;", "and no reset"),
        (
            f"logic [63:0] m[256]; {CLOCKED} begin m[a] <= d; m[~a] <= d; m[a+1] <= d; end",
            "at most two writes",
        ),
        ("pair_t p; assign p = a[0] ? ('{1, 2}) : d;", "give this '{...} its type"),
        ("assign q = 64'($countones(d));", "$countones"),
        ("pair_t p; assign p = a[0] ? '{1, 2} : d;", "give this '{...} its type"),
        ("assign q = later; logic [63:0] later;", "used before its declaration"),
    ],
)
def test_it_refuses(body, remedy):
    assert remedy in found(body)


@pytest.mark.parametrize(
    "body",
    [
        f"logic [63:0] m[256]; {CLOCKED} begin m[a] <= d; q <= m[a]; end",
        f"pair_t m[256]; {CLOCKED} for (int i = 0; i < 256; i++) m[i].low <= d[31:0];",
        f"pair_t m[2]; {CLOCKED} m[a[0]].low <= d[31:0];",
        f"int m[256]; {CLOCKED} m[a] <= d[31:0];",
        "pair_t m[256]; integer i; always @(posedge clk_i) for (i = 1; i < 256; i++) m[i] <= m[i-1];",
        "pair_t p; assign p = a[0] ? (pair_t'{1, 2}) : d;",
        "assign q = 64'($countones(8'hF0));",
        "pair_t p; assign p = a[0] ? pair_t'{1, 2} : d;",
    ],
)
def test_it_takes(body):
    assert found(body) == ""
