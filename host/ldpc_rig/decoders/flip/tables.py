"""The code's graph as the references, the kernels and the RTL of this family want it."""

import math
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.codes import Code
from ldpc_rig.decoders.flip.momentum import Momentum
from ldpc_rig.decoders.flip.perturbation import NEVER, Perturbation, Rng
from ldpc_rig.decoders.packages import table
from ldpc_rig.toolchain.paths import rtl_root


def sparse_matrix(code: Code) -> Any:
    from scipy.sparse import csr_matrix

    return csr_matrix((np.ones(code.edges, np.int32), code.row_columns, code.row_starts), (code.m, code.n))


def kernel_graph(code: Code) -> tuple[dict[str, str], NDArray[np.uint32]]:
    """The defines and the words for `Rows` and `Columns` of nodes.hpp."""
    row_degrees, rows = _degree_groups(code.row_starts, code.row_columns)
    column_degrees, columns = _degree_groups(code.column_starts, code.column_rows)
    return {"ROW_DEGREES": row_degrees, "COLUMN_DEGREES": column_degrees}, np.concatenate([rows, columns])


def _degree_groups(
    starts: NDArray[np.int32], neighbours: NDArray[np.int32]
) -> tuple[str, NDArray[np.uint32]]:
    """The degrees that occur, and for each its number of nodes, then each node with its neighbours."""
    degrees = np.diff(starts)
    words = []
    for degree in np.unique(degrees):
        nodes = np.flatnonzero(degrees == degree)
        rows = np.column_stack([nodes, neighbours[starts[nodes, None] + np.arange(degree)]])
        words += [np.array([len(nodes)]), rows.ravel()]
    return ",".join(map(str, np.unique(degrees))), np.concatenate(words).astype(np.uint32)


def code_package(code: Code) -> str:
    """Write `flip_code_pkg`, which lists the circulants by block row and again by block column."""
    by_row = code.circulants
    by_column = by_row[np.argsort(by_row[:, 1], kind="stable")]
    return sizes_package(
        code,
        code.z,
        "  // Block row r has the circulants RowStart[r] up to RowStart[r + 1].",
        table("RowStart", np.searchsorted(by_row[:, 0], np.arange(code.m // code.z + 1))),
        table("RowEntryColumn", by_row[:, 1]),
        table("RowEntryShift", by_row[:, 2]),
        "  // Block column c has the circulants ColumnStart[c] up to ColumnStart[c + 1].",
        table("ColumnStart", np.searchsorted(by_column[:, 1], np.arange(code.n // code.z + 1))),
        table("ColumnEntryRow", by_column[:, 0]),
        table("ColumnEntryShift", by_column[:, 2]),
    )


def sizes_package(code: Code, width: int, *more: str) -> str:
    """Write `flip_code_pkg` with the sizes for planes of this width, and then these lines."""
    sizes = {
        "N": code.n,
        "Z": width,
        "BlockRows": math.ceil(code.m / width),
        "BlockColumns": math.ceil(code.n / width),
        "MaxRowDegree": code.row_degrees.max(),
        "MaxColumnDegree": code.column_degrees.max(),
    }
    lines = [
        "// Generated from the parity-check matrix.",
        "package flip_code_pkg;",
        *(f"  localparam int {name} = {value};" for name, value in sizes.items()),
        *more,
        "endpackage",
    ]
    return "\n".join(lines) + "\n"


def variant_package(code: Code, width: int, perturbation: Perturbation, momentum: Momentum | None) -> str:
    """Write `flip_variant_pkg`, with the options that are built in. One that is off costs no logic."""
    degree, rng = int(code.column_degrees.max()), perturbation.rng
    flags = {
        "HasMomentum": momentum is not None,
        "Rewinds": perturbation.attempt_length != NEVER,
        "StepsP0": perturbation.phase_length != NEVER,
        "Shifting": rng.shifts_nodes,
        "Imprecise": rng is Rng.VNSA_IM,
    }
    discounts = momentum.discounts if momentum else (0,)
    sizes = {
        "MaxLevel": momentum.highest_energy(code) - 1 if momentum else degree,
        "LevelBits": momentum.level_bits(code) if momentum else degree.bit_length(),
        "ChannelWeight": momentum.channel_weight if momentum else 1,
        "MomentumLength": len(discounts),
        "PhaseLength": perturbation.phase_length,
        "ThresholdStep": perturbation.threshold_step,
    }
    units = perturbation.flipping_units(code) if rng.shifts_nodes else np.ones((1, width), np.bool_)
    planes = ", ".join(f"{width}'b{''.join(map(str, plane[::-1].view(np.uint8)))}" for plane in units)
    lines = [
        "// Generated from the decoder's settings.",
        "/* verilator lint_off UNUSEDPARAM */",
        "package flip_variant_pkg;",
        *(f"  localparam bit {name} = {value:d};" for name, value in flags.items()),
        *(f"  localparam int {name} = {value};" for name, value in sizes.items()),
        table("Discounts", discounts),
        f"  localparam logic [{width - 1}:0] FlippingUnits[{len(units)}] = '{{{planes}}};",
        "endpackage",
        "/* verilator lint_on UNUSEDPARAM */",
    ]
    return "\n".join(lines) + "\n"


def rtl_sources(*modules: str) -> tuple[Path, ...]:
    return tuple(rtl_root() / "decoders" / "flip" / f"{name}.sv" for name in ("flip_pkg", *modules))
