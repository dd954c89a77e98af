"""What the min-sum architectures that are built for one code share: limits, nodes and the code's tables."""

from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from ldpc_rig.codes import Code
from ldpc_rig.decoders.packages import table
from ldpc_rig.decoders.qc.arithmetic import Arithmetic
from ldpc_rig.decoders.qc.hardware import require_circulants
from ldpc_rig.errors import InputError
from ldpc_rig.toolchain.paths import rtl_root

_NODE_FILES = ("qc_node_pkg.sv", "qc_ring_node.sv", "qc_ring_saturation.sv", "qc_ring_syndrome.sv")
_LONGEST_FRAME = 2**13
_MOST_CIRCULANTS = 2**10


def require_fit(code: Code, architecture: str, most_edges: int | None = None) -> None:
    require_circulants(code)
    for size, limit, what in (
        (code.n, _LONGEST_FRAME, "bits"),
        (len(code.circulants), _MOST_CIRCULANTS, "circulants"),
        (code.edges, most_edges, "ones in H"),
    ):
        if limit is not None and size > limit:
            raise InputError(
                f"{code.name} has {size} {what}, and architecture={architecture} takes up to {limit}; "
                "use architecture=flexible"
            )


def sources(folder: str, names: Sequence[str]) -> tuple[Path, ...]:
    """List the shared nodes, and then an architecture's own files, whose names begin with their folder's."""
    root = rtl_root() / "decoders"
    shared = (root / "qc_ring" / name for name in _NODE_FILES)
    return (*shared, *(root / folder / f"{folder}_{name}.sv" for name in names))


def layer_degrees(code: Code) -> list[int]:
    """Count the circulants of each layer. A block row without any is no layer."""
    return [int(degree) for degree in np.bincount(code.circulants[:, 0]) if degree]


def code_package(code: Code, arithmetic: Arithmetic, llr_bits: int) -> str:
    """Write `qc_code_pkg`. Sorted edges put those of a sum of circulants next to each other."""
    _, columns, shifts = zip(*sorted(code.circulants.tolist()), strict=True)
    degrees = layer_degrees(code)
    sizes = {
        "Z": code.z,
        "Columns": code.n // code.z,
        "Layers": len(degrees),
        "Edges": len(columns),
        "LlrBits": llr_bits,
        "MessageBits": arithmetic.bits,
        "SumBits": arithmetic.sum_bits,
        "WideBits": _wide_bits(code, arithmetic),
    }
    tables = [
        "  // Each size of a message after scale and offset.",
        table("Corrected", arithmetic.output_table),
        "  // Layer l has the edges LayerStart[l] up to LayerStart[l + 1].",
        table("LayerStart", np.cumsum([0, *degrees])),
        "  // Check i of an edge's layer meets position (i + EdgeShift) mod Z of its block column.",
        table("EdgeColumn", columns),
        table("EdgeShift", shifts),
    ]
    return package("qc_code_pkg", sizes, tables)


def package(name: str, sizes: Mapping[str, object], tables: Sequence[str]) -> str:
    lines = [
        "// Generated from the parity-check matrix and the decoder's settings.",
        "/* verilator lint_off UNUSEDPARAM */",
        f"package {name};",
        *(f"  localparam int {constant} = {value};" for constant, value in sizes.items()),
        *tables,
        "endpackage",
        "/* verilator lint_on UNUSEDPARAM */",
    ]
    return "\n".join(lines) + "\n"


def _wide_bits(code: Code, arithmetic: Arithmetic) -> int:
    """Give a sum room for all that it takes before it is saturated.

    In a layer, each edge that meets it takes off a message and adds one. In flooding, every edge adds one.
    """
    meetings = max(Counter(map(tuple, code.circulants[:, :2].tolist())).values())
    messages = 2 * meetings if arithmetic.layered else int(code.column_degrees.max())
    return int(arithmetic.largest_sum + messages * arithmetic.largest_message).bit_length() + 1
