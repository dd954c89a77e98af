"""A user's reference, in Python or in C. It gets the core's LLRs, and gives the core's bits."""

import contextlib
import ctypes
import functools
import os
import sys
import threading
import traceback
import types
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.codes import Code
from ldpc_rig.decoders.user.file_lists import paths_of, read_text
from ldpc_rig.errors import InputError, ToolError
from ldpc_rig.files.inputs import note_input
from ldpc_rig.files.reading import tidied
from ldpc_rig.files.toml import Entry
from ldpc_rig.toolchain.cache import cached_build, content_hash
from ldpc_rig.toolchain.compiler import find_compiler

HEADER = Path(__file__).with_name("ldpc_rig.h")
_DRIVER = Path(__file__).with_name("reference_driver.cpp")
_KINDS = ("python", "c", "library")

# A reference may keep its state in globals.
_ONE_AT_A_TIME = threading.RLock()
_set_up_for: dict[str, object] = {}


@dataclass(frozen=True)
class Task:
    """All that stays the same from frame to frame."""

    code: Code
    settings: Mapping[str, int]
    inputs: int
    outputs: int


@dataclass(frozen=True)
class Reference:
    kind: str
    files: tuple[Path, ...]
    revision: str
    """A hash of its files."""
    trace: bool
    text: str = ""
    """Of a Python one, so that a worker on another machine needs no copy."""

    def decode(
        self, task: Task, llrs: NDArray[np.int8], seeds: NDArray[np.uint64], limit: int
    ) -> Sequence[Any]:
        """The bits, and then the iterations and converged flags if it gives them."""
        run = _decode_in_python if self.kind == "python" else _decode_in_c
        with _ONE_AT_A_TIME, _printing_to_stderr():
            return run(self, task, llrs, seeds, limit)


def read_reference(entry: Entry, folder: Path) -> Reference:
    keys = entry.table()
    kinds = [kind for kind in _KINDS if kind in keys]
    if len(kinds) != 1:
        raise entry.error("[reference] names one of python, c and library; with none, leave the table out")
    (kind,) = kinds
    files = tuple(path.absolute() for item in keys[kind].items() for path in paths_of(item, folder))
    if not all(map(Path.is_file, files)) or (kind != "c" and len(files) > 1):
        raise keys[kind].error(f"{kind} names {'files' if kind == 'c' else 'one file'}")
    if "trace" in keys and not isinstance(keys["trace"].value, bool):
        raise keys["trace"].error("trace is true or false")
    headers = {
        h for file in files if kind == "c" for pattern in ("*.h", "*.hpp") for h in file.parent.glob(pattern)
    }
    text = read_text(files[0]) if kind == "python" else ""
    for file in (*files, *headers):
        note_input(file)
    # Stores hold revisions that were taken of the tidied text.
    revision = content_hash(
        [tidied(text)] if kind == "python" else map(Path.read_bytes, (*files, *sorted(headers)))
    )
    return Reference(kind, files, revision[:16], "trace" in keys and keys["trace"].value, text)


@contextlib.contextmanager
def _printing_to_stderr() -> Iterator[None]:
    """What a reference prints must stay out of the results."""
    sys.stdout.flush()
    kept = os.dup(1)
    try:
        os.dup2(2, 1)
        with contextlib.redirect_stdout(sys.stderr):
            yield
    finally:
        os.dup2(kept, 1)
        os.close(kept)


@functools.cache
def _module(reference: Reference) -> types.ModuleType:
    (file,) = reference.files
    module = types.ModuleType(f"ldpc_rig_reference_{reference.revision}")
    module.__file__ = str(file)
    sys.modules[module.__name__] = module
    sys.path.append(str(file.parent))
    exec(compile(reference.text, file, "exec"), vars(module))
    return module


def _decode_in_python(
    reference: Reference, task: Task, llrs: NDArray[np.int8], seeds: NDArray[np.uint64], limit: int
) -> Sequence[Any]:
    (file,) = reference.files
    try:
        found = _module(reference).decode(
            llrs.astype(np.int32), task.code, {**task.settings, "iterations": limit}, seeds.copy()
        )
    except SyntaxError as error:
        raise InputError(f"{error.filename}, line {error.lineno}: {error.msg}") from None
    except (Exception, SystemExit) as error:
        own = [place for place in traceback.extract_tb(error.__traceback__) if place.filename == str(file)]
        if not own:
            raise InputError(f"{file} must define decode(llrs, code, settings, seeds): {error}") from None
        raise InputError(f"{file}, line {own[-1].lineno}: {type(error).__name__}: {error}") from None
    return found if isinstance(found, tuple) else (found,)


class _Setup(ctypes.Structure):
    _fields_ = (
        *((name, ctypes.c_int32) for name in ("n", "m", "z", "inputs", "outputs", "settings")),
        *(
            (name, ctypes.c_void_p)
            for name in ("row_starts", "row_columns", "setting_names", "setting_values")
        ),
    )


@functools.cache
def _libraries(reference: Reference) -> tuple[ctypes.CDLL, ctypes.CDLL]:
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

    path = reference.files[0] if reference.kind == "library" else built(reference.files, reference.revision)
    try:
        library = ctypes.CDLL(str(path))
        library.ldpc_rig_decode  # noqa: B018
    except (OSError, AttributeError) as error:
        raise InputError(
            f"cannot use {reference.files[0]} ({error}); it must define what {HEADER} declares"
        ) from None
    return library, ctypes.CDLL(str(built([_DRIVER], _DRIVER.read_text())))


def _decode_in_c(
    reference: Reference, task: Task, llrs: NDArray[np.int8], seeds: NDArray[np.uint64], limit: int
) -> Sequence[Any]:
    library, driver = _libraries(reference)
    last: Any = _set_up_for.get(reference.revision)
    if last is None or last[0] != task:
        _set_up_for.pop(reference.revision, None)
        code, count = task.code.binary, len(task.settings)
        rows = [np.ascontiguousarray(array, np.int32) for array in (code.row_starts, code.row_columns)]
        names = (ctypes.c_char_p * count)(*map(str.encode, task.settings))
        values = (ctypes.c_int64 * count)(*task.settings.values())
        pointers = [*(array.ctypes.data for array in rows), ctypes.addressof(names), ctypes.addressof(values)]
        setup = _Setup(code.n, code.m, code.z, task.inputs, task.outputs, count, *pointers)
        if hasattr(library, "ldpc_rig_set_up") and (status := library.ldpc_rig_set_up(ctypes.byref(setup))):
            raise InputError(
                f"{reference.files[0]} refuses {task.code.name}: ldpc_rig_set_up returned {status}"
            )
        _set_up_for[reference.revision] = (task, setup, rows, names, values)
    bits, endings = np.zeros((len(llrs), task.outputs), np.uint8), np.zeros((len(llrs), 2), np.int32)
    arrays = (np.ascontiguousarray(llrs), np.ascontiguousarray(seeds), bits, endings)
    sizes = (len(llrs), task.inputs, task.outputs, limit)
    driver.decode_frames(
        library.ldpc_rig_decode, *(ctypes.c_void_p(array.ctypes.data) for array in arrays), *sizes
    )
    return bits, endings[:, 0], endings[:, 1]
