"""Build and call a reference in C or C++."""

import ctypes
import functools
import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.decoders.c_model import HEADER
from ldpc_rig.decoders.user.task import Task
from ldpc_rig.errors import InputError, ToolError
from ldpc_rig.frames import Values
from ldpc_rig.toolchain.cache import cached_build
from ldpc_rig.toolchain.compiler import find_compiler

_DRIVER = Path(__file__).with_name("reference_driver.cpp")

_set_up_for: dict[str, object] = {}


def included_files(files: Sequence[Path]) -> list[Path]:
    """List what these files include in quotes, and what that includes."""
    found = list(files)
    for file in found:
        for name in re.findall(rb'(?m)^\s*#\s*include\s*"([^"\n]+)"', file.read_bytes()):
            path = Path(os.path.normpath(file.parent / os.fsdecode(name)))
            if path.is_file() and path not in found:
                found.append(path)
    return found[len(files) :]


class _Setup(ctypes.Structure):
    _fields_ = (
        *((name, ctypes.c_int32) for name in ("n", "m", "z", "inputs", "outputs", "settings")),
        *(
            (name, ctypes.c_void_p)
            for name in ("row_starts", "row_columns", "setting_names", "setting_values", "setting_reals")
        ),
    )


@functools.cache
def _libraries(
    sources: tuple[Path, ...], revision: str, is_built: bool, entry: str
) -> tuple[ctypes.CDLL, ctypes.CDLL]:
    """The user's, and the loop over frames."""
    compiler = find_compiler()
    common = ["-O2", "-fvisibility=default", f"-I{HEADER.parent}"]

    def build(folder: Path, files: Sequence[Path]) -> None:
        jobs: list[list[Any]] = [
            [*common, *(["-x", "c", "-std=gnu11"] if file.suffix == ".c" else []), "-c", file, "-o", f"{i}.o"]
            for i, file in enumerate(files)
        ]
        try:
            compiler.run(*jobs, doing="compiling the reference", cwd=folder)
            compiler.run(
                ["-shared", *folder.glob("*.o"), "-o", "built.so"], doing="linking the reference", cwd=folder
            )
        except ToolError as error:
            raise InputError(str(error)) from None

    def built(files: Sequence[Path], revision: str) -> Path:
        inputs: list[str | bytes] = [revision, compiler.identity, HEADER.read_bytes()]
        fill = functools.partial(build, files=files)
        return cached_build("references", inputs, fill, "compiling the reference") / "built.so"

    path = sources[0] if is_built else built(sources, revision)
    try:
        library = ctypes.CDLL(str(path))
        getattr(library, entry)
    except (OSError, AttributeError) as error:
        raise InputError(
            f"cannot use {sources[0]} ({error}); it must define what {HEADER} declares"
        ) from None
    return library, ctypes.CDLL(str(built([_DRIVER], _DRIVER.read_text())))


def has_set_up(files: tuple[Path, ...], revision: str) -> bool:
    return hasattr(_libraries(files, revision, False, "ldpc_rig_decode")[0], "ldpc_rig_set_up")


def decode(
    files: tuple[Path, ...],
    revision: str,
    task: Task,
    llrs: Values,
    seeds: NDArray[np.uint64],
    limit: int,
    *,
    is_built: bool,
) -> Sequence[Any]:
    kind = "" if llrs.dtype.kind == "i" else "_float"
    library, driver = _libraries(files, revision, is_built, f"ldpc_rig_decode{kind}")
    last: Any = _set_up_for.get(revision)
    if last is None or last[0] != task:
        _set_up_for.pop(revision, None)
        code, count = task.code.binary, len(task.settings)
        rows = [np.ascontiguousarray(array, np.int32) for array in (code.row_starts, code.row_columns)]
        names = (ctypes.c_char_p * count)(*map(str.encode, task.settings))
        values = (ctypes.c_int64 * count)(
            *(int(value) if abs(float(value)) < 2**63 else 0 for value in task.settings.values())
        )
        reals = (ctypes.c_double * count)(*map(float, task.settings.values()))
        pointers = [
            *(array.ctypes.data for array in rows),
            ctypes.addressof(names),
            ctypes.addressof(values),
            ctypes.addressof(reals),
        ]
        setup = _Setup(code.n, code.m, code.z, task.inputs, task.outputs, count, *pointers)
        if hasattr(library, "ldpc_rig_set_up") and (status := library.ldpc_rig_set_up(ctypes.byref(setup))):
            raise InputError(f"{files[0]} refuses {task.code.name}: ldpc_rig_set_up returned {status}")
        _set_up_for[revision] = (task, setup, rows, names, values, reals)
    bits, endings = np.zeros((len(llrs), task.outputs), np.uint8), np.zeros((len(llrs), 2), np.int32)
    arrays = (np.ascontiguousarray(llrs), np.ascontiguousarray(seeds), bits, endings)
    sizes = (len(llrs), task.inputs, task.outputs, limit)
    getattr(driver, f"decode_frames{kind}")(
        getattr(library, f"ldpc_rig_decode{kind}"),
        *(ctypes.c_void_p(array.ctypes.data) for array in arrays),
        *sizes,
    )
    return bits, endings[:, 0], endings[:, 1]
