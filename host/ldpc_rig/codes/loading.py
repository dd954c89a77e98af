"""Finds a code by its built-in name or its file."""

import contextlib
import os
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import TypeAlias

from numpy.typing import ArrayLike

from ldpc_rig.codes.builtin.catalogue import FAMILIES, builtin_code, is_builtin
from ldpc_rig.codes.builtin.suggestions import nearest_names
from ldpc_rig.codes.code import Code
from ldpc_rig.codes.formats.files import Loaded, completed, read_code_file
from ldpc_rig.codes.marking import MARK_OPTIONS, mark_options, marked
from ldpc_rig.codes.options import check_options
from ldpc_rig.errors import InputError, RigWarning

CodeLike: TypeAlias = "Code | str | os.PathLike[str] | ArrayLike"


def load_code(name_or_path: CodeLike, options: Mapping[str, object] | None = None) -> Code:
    """Return a built-in code, the code in a file, or that of a matrix H.

    A built-in name wins; write ./NAME for a file of that name.
    """
    if not isinstance(options or {}, Mapping):
        raise InputError(f"a code's options are a dictionary, such as {{'z': 54}}, and not {options!r}")
    texts = {key: _as_typed(value) for key, value in (options or {}).items()}
    if not isinstance(name_or_path, str | os.PathLike):
        return _of_matrix(name_or_path, texts)
    code, reading = load_with_reading(name_or_path, texts)
    if reading and (caveat := reading.caveat()):
        warnings.warn(caveat, RigWarning, stacklevel=2)
    return code


def load_with_reading(
    name_or_path: str | os.PathLike[str], options: Mapping[str, str] | None = None
) -> Loaded:
    """Load a code, and return what a non-binary file leaves open instead of warning of it."""
    options = {key.lower(): value for key, value in (options or {}).items()}
    matrix_options = {key: value for key, value in options.items() if key not in MARK_OPTIONS}
    if isinstance(name_or_path, str) and is_builtin(name_or_path):
        code = marked(builtin_code(name_or_path, matrix_options), options)
        return Loaded(_found_by(code, name_or_path, options))
    # Unlike their counterparts in pathlib, these two never raise for an odd name.
    path = os.path.expanduser(name_or_path)  # noqa: PTH111
    if not os.path.exists(path):  # noqa: PTH110
        raise InputError(
            f"{os.fspath(name_or_path)!r} is neither a file nor a built-in code. {_remedy(Path(path).name)}"
        )
    code, reading = read_code_file(Path(path), Path(path).name, matrix_options)
    name = os.fspath(name_or_path)
    # A path object is never a built-in name, and a leading dash would read as an option.
    if name.startswith("-") or is_builtin(name):
        name = f"./{name}"
    return Loaded(_found_by(marked(code, options), name, options), reading)


def _as_typed(value: object) -> str:
    return ",".join(map(str, value)) if isinstance(value, list | tuple | range) else str(value)


def _of_matrix(matrix: "Code | ArrayLike", options: Mapping[str, str]) -> Code:
    if isinstance(matrix, Code):
        check_options(matrix.name, "a code that is loaded already", options, list(MARK_OPTIONS))
        return marked(matrix, options) if options else matrix
    check_options("H", "a matrix", options, ["z", "transposed", "generator", *MARK_OPTIONS])
    code = Code.from_dense("matrix", matrix.toarray() if hasattr(matrix, "toarray") else matrix)
    return marked(completed(code, "The matrix", {}, options), options)


def code_arguments(code: Code) -> list[str]:
    """Return the options that find this code again.

    A code that was made in Python gets the name of a file to save it to, and never that of another code.
    """
    if code.origin:
        return list(code.origin)
    if is_builtin(code.name):
        with contextlib.suppress(InputError):
            again = load_code(code.name, mark_options(code))
            if again.fingerprint == code.fingerprint:
                return list(again.origin)
    return ["--code", f"./{code.name}"]


def _found_by(code: Code, name: str, options: Mapping[str, str]) -> Code:
    words = ["--code", name]
    for key, value in options.items():
        words += ["--code-set", f"{key}={value}"]
    object.__setattr__(code, "origin", tuple(words))
    return code


def _remedy(name: str) -> str:
    nearest = nearest_names(name)
    hint = f"Did you mean {' or '.join(nearest)}? " if nearest else ""
    return f"{hint}The built-in codes are: {', '.join(family.name for family in FAMILIES)}."
