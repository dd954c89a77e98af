"""GDBF's wiring for a code without circulants.

Its nodes are taken a run at a time, so that a simulator works on words and not on single bits. The wires
are written out, since tools take minutes to unroll a loop over a long code's table.
"""

import math
import textwrap
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.codes import Code

_GROUP_COLUMNS, _WORD_BITS = 6, 64
_HEADER = """\
// Generated from the parity-check matrix: the graph's edges, from the bits to the checks or back.
// edges_o[block][k] holds what reaches each node of a block along its k'th edge, or 0.
module flip_wires
  import flip_code_pkg::*;
#(
    parameter bit ToChecks = 1'b1
) (
    /* verilator lint_off UNUSEDSIGNAL */
    input  logic [Z-1:0] nodes_i[ToChecks ? BlockColumns : BlockRows],
    /* verilator lint_on UNUSEDSIGNAL */
    output logic [Z-1:0] edges_o[ToChecks ? BlockRows : BlockColumns]
                                [ToChecks ? MaxRowDegree : MaxColumnDegree]
);"""


def plane_width(code: Code) -> int:
    """Return how many nodes go in a plane. The planes fill whole groups of the maximum finder."""
    groups = math.ceil(code.n / (_GROUP_COLUMNS * _WORD_BITS))
    return math.ceil(code.n / (_GROUP_COLUMNS * groups))


def wires_module(code: Code, width: int) -> str:
    lines = [
        _HEADER,
        "  if (ToChecks) begin : g_to_checks",
        *_assignments(code.row_starts, code.row_columns, width),
        "  end else begin : g_to_bits",
        *_assignments(code.column_starts, code.column_rows, width),
        "  end",
        "endmodule",
    ]
    return "\n".join(lines) + "\n"


def _assignments(starts: NDArray[np.int32], neighbours: NDArray[np.int32], width: int) -> list[str]:
    wires = [f"nodes_i[{node // width}][{node % width}]" for node in neighbours]
    by_node = [wires[start:end] for start, end in pairwise(starts)]
    by_node += [[]] * (-len(by_node) % width)
    degree = max(map(len, by_node))
    lines = []
    for block in range(len(by_node) // width):
        highest_first = by_node[block * width : (block + 1) * width][::-1]
        for k in range(degree):
            bits = ", ".join(own[k] if k < len(own) else "1'b0" for own in highest_first)
            text = f"assign edges_o[{block}][{k}] = {{{bits}}};"
            lines += textwrap.wrap(text, 120, initial_indent=" " * 4, subsequent_indent=" " * 8)
    return lines
