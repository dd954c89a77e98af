"""Hand a point to the functions of `symbols.cpp`."""

import ctypes
import functools
from dataclasses import astuple
from pathlib import Path

import numpy as np

from ldpc_rig.codes.usage import PADDING
from ldpc_rig.frames.noise import Laplace
from ldpc_rig.frames.symbols import Symbols
from ldpc_rig.toolchain.cache import cached_build
from ldpc_rig.toolchain.compiler import Compiler, find_compiler

_SOURCE = Path(__file__).with_suffix(".cpp")


class _Tables(ctypes.Structure):
    _fields_ = (
        *((name, ctypes.c_uint32) for name in ("bits", "symbols", "fades", "is_exact", "takes_samples")),
        *((name, ctypes.c_float) for name in ("gain", "unit", "largest")),
        ("points", ctypes.c_float * 16 * 2),
        ("columns", ctypes.c_void_p),
    )


@functools.cache
def _library(compiler: Compiler) -> ctypes.CDLL:
    flags, doing = ["-O3", "-shared", "-ffp-contract=off", "-fno-math-errno"], "compiling the modem"

    def build(folder: Path) -> None:
        compiler.run([*flags, _SOURCE, "-o", "symbols.so"], doing=doing, cwd=folder)

    sources = [file.read_bytes() for file in (_SOURCE, *sorted(_SOURCE.parent.glob("*.hpp")))]
    return ctypes.CDLL(
        str(cached_build("kernels", [compiler.identity, *flags, *sources], build, doing) / "symbols.so")
    )


def drawing(
    noise: Symbols | Laplace, n: int
) -> tuple[ctypes.c_void_p, "ctypes.Structure | ctypes.Array[ctypes.c_float]"]:
    """Return the function that draws this noise, and what it draws from."""
    library = _library(find_compiler())
    if isinstance(noise, Laplace):
        return ctypes.cast(library.draw_laplace, ctypes.c_void_p), (ctypes.c_float * 3)(*astuple(noise))
    modem, value_format = noise.modem, noise.value_format
    tables = _Tables(
        *(
            modem.bits,
            len(noise.order) // modem.bits,
            modem.fades,
            modem.demapper == "exact",
            value_format.samples,
        ),
        *(noise.gain, noise.unit, value_format.largest_received),
    )
    for axis, places in enumerate(noise.points.T.tolist()):
        tables.points[axis][: len(places)] = places
    # The structure holds only its address, so it keeps it alive here.
    tables.kept = np.where(noise.order == PADDING, n, noise.order).astype(np.int32)
    tables.columns = tables.kept.ctypes.data
    return ctypes.cast(library.draw_symbols, ctypes.c_void_p), tables
