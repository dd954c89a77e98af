"""A point as the kernels take it: `Point` of `interface.hpp`."""

import ctypes
import functools
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.frames import FrameSource
from ldpc_rig.frames.noise import Bins, Gaps, Laplace, Normal
from ldpc_rig.frames.symbols import Symbols
from ldpc_rig.kernel.symbols import drawing

_KINDS = {Gaps: 0, Bins: 1, Normal: 2, Laplace: 3, Symbols: 3}


class KernelPoint(ctypes.Structure):
    _fields_ = (
        ("key", ctypes.c_uint32 * 4),
        *((name, ctypes.c_uint32) for name in ("n", "kind", "table_levels", "value_bits")),
        *((name, ctypes.c_float) for name in ("largest", "magnitude", "mean", "deviation")),
        *(
            (name, ctypes.c_void_p)
            for name in ("thresholds", "llrs", "pool", "marks", "is_info", "draw", "drawn_from")
        ),
    )

    @classmethod
    def of(cls, source: FrameSource) -> "KernelPoint":
        code, noise, value_format = source.code, source.noise, source.value_format
        point = cls(source.key, code.n, _KINDS[type(noise)], 0, value_format.bits or 0, value_format.largest)
        is_info = np.zeros(code.n, np.uint8)
        is_info[code.info_positions] = 1
        tables: dict[str, NDArray[Any]] = {"pool": source.pool, "marks": code.marks, "is_info": is_info}
        if isinstance(noise, Gaps):
            point.magnitude, tables["thresholds"] = noise.magnitude, noise.thresholds
        elif isinstance(noise, Bins):
            point.table_levels, tables["thresholds"] = noise.levels, noise.thresholds
            tables["llrs"] = noise.bin_values.astype(np.float32)
        elif isinstance(noise, Normal):
            point.mean, point.deviation, tables["llrs"] = noise.mean, noise.deviation, normal_quantiles()
        else:
            point.draw, point.kept = drawing(noise, code.n)
            point.drawn_from = ctypes.addressof(point.kept)
        # The structure holds only their addresses, so it keeps them alive here.
        point.tables = {name: np.ascontiguousarray(table) for name, table in tables.items()}
        for name, table in point.tables.items():
            setattr(point, name, table.ctypes.data)
        return point


@functools.cache
def normal_quantiles() -> NDArray[np.float32]:
    """Tabulate normal quantiles at 32 even steps in each octave of a draw, from 0.5 to 2^31.

    Between them the error is under 1e-4.
    """
    from scipy.special import ndtri

    octave, step = np.divmod(np.arange(32 * 32 + 2), 32)
    return np.asarray(ndtri((1 + step / 32) * 2.0 ** (octave - 33)), np.float32)
