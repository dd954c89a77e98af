"""Build a kernel at first use, and call it. The structures here mirror `interface.hpp`."""

import ctypes
import weakref
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.counts import FAILURE, HISTOGRAM_BINS, Counts
from ldpc_rig.frames import Decisions, FrameSource, Values
from ldpc_rig.kernel.point import KernelPoint
from ldpc_rig.toolchain.cache import cached_build
from ldpc_rig.toolchain.compiler import find_compiler

_SHARED_HEADERS = Path(__file__).parent
# Bounds the list of failures that one call can fill.
_FRAMES_PER_CALL = 1 << 22


class _Tally(ctypes.Structure):
    _fields_ = (
        *((name, ctypes.c_uint64) for name in ("failures", "channel_errors", "iterations", "signature")),
        ("skipped_checks", ctypes.c_uint64),
        ("histogram", ctypes.c_uint64 * HISTOGRAM_BINS),
    )


class _Batch(ctypes.Structure):
    _fields_ = (
        ("frames", ctypes.c_uint64),
        *((name, ctypes.c_void_p) for name in ("values", "seeds", "bits", "iterations", "converged")),
    )


@dataclass(frozen=True)
class KernelRecipe:
    """A family's C++, what it is specialised for, and the words that its `kernel_open` reads."""

    source: Path
    defines: Mapping[str, str]
    configuration: Sequence[int] | NDArray[np.uint32]
    borrowed: Sequence[Path] = ()
    """Headers of another family."""

    @property
    def files(self) -> list[Path]:
        """The source, and then the headers that it may include."""
        headers = [*self.source.parent.glob("*.hpp"), *self.borrowed, *_SHARED_HEADERS.glob("*.hpp")]
        return [self.source, *sorted(headers)]

    def build(self) -> Path:
        compiler = find_compiler()
        flags = ["-O3", "-shared", *(f"-D{name}={value}" for name, value in self.defines.items())]

        def compile_into(folder: Path) -> None:
            folders = (_SHARED_HEADERS, *(header.parent for header in self.borrowed))
            arguments = [*flags, *(f"-I{each}" for each in folders), str(self.source), "-o", "kernel.so"]
            compiler.run(arguments, doing="compiling the kernel", cwd=folder)

        inputs = [compiler.identity, *flags, *(file.read_text(encoding="utf-8") for file in self.files)]
        return cached_build("kernels", inputs, compile_into, "compiling the kernel") / "kernel.so"


def _address(array: NDArray[Any]) -> int:
    return int(array.ctypes.data)


class Kernel:
    """One decoder, configured. It keeps its working memory, so a thread needs its own."""

    def __init__(self, recipe: KernelRecipe) -> None:
        self._library = ctypes.CDLL(str(recipe.build()))
        self._library.kernel_open.restype = ctypes.c_void_p
        configuration = np.ascontiguousarray(recipe.configuration, np.uint32)
        self._handle = ctypes.c_void_p(self._library.kernel_open(ctypes.c_void_p(_address(configuration))))
        weakref.finalize(self, self._library.kernel_close, self._handle)

    def count(self, source: FrameSource, span: range, limit: int, *, signed: bool) -> Counts:
        point = KernelPoint.of(source)
        counts = Counts()
        for first in range(span.start, span.stop, _FRAMES_PER_CALL):
            frames = min(_FRAMES_PER_CALL, span.stop - first)
            tally, failures = _Tally(), np.empty(frames, FAILURE)
            self._library.kernel_count(
                self._handle,
                ctypes.byref(point),
                ctypes.c_uint64(first),
                ctypes.c_uint64(frames),
                ctypes.c_uint32(limit),
                ctypes.c_bool(signed),
                ctypes.byref(tally),
                ctypes.c_void_p(_address(failures)),
            )
            counts += Counts.from_failures(
                failures[: tally.failures],
                tally.histogram[: limit + 1],
                channel_errors=tally.channel_errors,
                iterations=tally.iterations,
                signature=tally.signature if signed else None,
                skipped_checks=tally.skipped_checks,
            )
        return counts

    def decode(self, values: Values, seeds: NDArray[np.uint64], limit: int) -> Decisions:
        values, seeds = np.ascontiguousarray(values), np.ascontiguousarray(seeds, np.uint64)
        decisions = Decisions.zeros(*values.shape)
        arrays: Sequence[NDArray[Any]] = (
            values,
            seeds,
            decisions.bits,
            decisions.iterations,
            decisions.converged,
        )
        batch = _Batch(len(values), *map(_address, arrays))
        self._library.kernel_decode(self._handle, ctypes.byref(batch), ctypes.c_uint32(limit))
        return decisions
