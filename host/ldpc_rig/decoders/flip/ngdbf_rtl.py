"""NGDBF's two architectures: their manifests, and their thresholds as writes or as constants."""

from ldpc_rig.codes import Code
from ldpc_rig.decoders.flip.ngdbf_arithmetic import FixedPoint
from ldpc_rig.decoders.flip.tables import code_package, rtl_sources
from ldpc_rig.decoders.manifest import Manifest
from ldpc_rig.decoders.packages import table

_BEAT_VALUES = 32
_SIZE_ADDRESS, _GAP_ADDRESS, _EDGE_ADDRESS, _BOUND_ADDRESS = 2, 16, 32, 64


def flexible_manifest(code: Code, fixed: FixedPoint, smoothing: int) -> Manifest:
    return Manifest(
        top="ngdbf_decoder",
        sources=rtl_sources("flip_wires", "flip_checks", "ngdbf_noise", "ngdbf_nodes", "ngdbf_decoder"),
        beat_values=_BEAT_VALUES,
        max_frame=code.n,
        frames_in_flight=2,
        values_per_clock=_BEAT_VALUES // 2,
        parameters={"Bits": fixed.bits, "Smoothing": smoothing},
        tables={"flip_code_pkg.sv": code_package(code)},
        fixed_code=True,
    )


def fixed_manifest(code: Code, fixed: FixedPoint, smoothing: int) -> Manifest:
    modules = (
        "flip_wires",
        "flip_checks",
        "ngdbf_noise",
        "ngdbf_count_pkg",
        "ngdbf_fixed_node",
        "ngdbf_fixed_decoder",
    )
    return Manifest(
        top="ngdbf_fixed_decoder",
        sources=rtl_sources(*modules),
        beat_values=_BEAT_VALUES,
        max_frame=code.n,
        frames_in_flight=3,
        values_per_clock=_BEAT_VALUES,
        tables={
            "flip_code_pkg.sv": code_package(code),
            "ngdbf_constants_pkg.sv": _constants_package(code, fixed, smoothing),
        },
        fixed_code=True,
    )


def noise_writes(fixed: FixedPoint) -> list[tuple[int, int]]:
    return list(enumerate(fixed.noise_edges, _EDGE_ADDRESS))


def threshold_writes(code: Code, fixed: FixedPoint) -> list[tuple[int, int]]:
    return [
        (_SIZE_ADDRESS, _first_size(fixed)),
        *enumerate(fixed.gaps, _GAP_ADDRESS),
        *enumerate(_bounds(code, fixed), _BOUND_ADDRESS),
    ]


def _first_size(fixed: FixedPoint) -> int:
    return -fixed.events[0][0] // 2


def _bounds(code: Code, fixed: FixedPoint) -> list[int]:
    """List what x y + q + m must reach for a bit to stay, for each sum of its checks from the lowest up.

    They are in whole steps, with x y and the noise q each offset by half their range.
    """
    degree, offset, highest = int(code.column_degrees.max()), 2**fixed.bits, 2 ** (fixed.bits + 2) - 1
    bounds = [offset - (3 + fixed.weight * checks) // 2 for checks in range(-degree, degree + 1)]
    return [min(max(bound, 0), highest) for bound in bounds]


def _constants_package(code: Code, fixed: FixedPoint, smoothing: int) -> str:
    sizes = {
        "Bits": fixed.bits,
        "Smoothing": smoothing,
        "FirstSize": _first_size(fixed),
        "EventCount": len(fixed.events) - 1,
    }
    lines = [
        "// Generated from the decoder's settings.",
        "package ngdbf_constants_pkg;",
        *(f"  localparam int {name} = {value};" for name, value in sizes.items()),
        "  // The non-flips from which each threshold holds.",
        table("Events", (non_flips for _, non_flips in fixed.events)),
        "  // By the sum of a bit's checks, from -MaxColumnDegree up.",
        table("Bounds", _bounds(code, fixed)),
        "endpackage",
    ]
    return "\n".join(lines) + "\n"
