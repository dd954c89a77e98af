"""The C++ of this package, as one library. It runs without Python's lock, so threads use all cores."""

import ctypes
import functools
from pathlib import Path
from typing import Any

import numpy as np

from ldpc_rig.toolchain.cache import cached_build
from ldpc_rig.toolchain.compiler import find_compiler


@functools.cache
def library() -> ctypes.CDLL:
    compiler, sources = find_compiler(), sorted(Path(__file__).parent.glob("*.cpp"))
    doing = "compiling the search and the samplers"

    def build(folder: Path) -> None:
        compiler.run(["-O3", "-shared", *sources, "-o", "floor.so"], doing=doing, cwd=folder)

    inputs = [compiler.identity, *(source.read_text(encoding="utf-8") for source in sources)]
    return ctypes.CDLL(str(cached_build("kernels", inputs, build, doing) / "floor.so"))


def call(name: str, *arguments: Any) -> None:
    """Call a function. A contiguous array becomes a pointer, and an integer an `int64_t`."""
    converted = [
        ctypes.c_void_p(each.ctypes.data) if isinstance(each, np.ndarray) else ctypes.c_int64(each)
        for each in arguments
    ]
    getattr(library(), name)(*converted)
