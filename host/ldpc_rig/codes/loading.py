"""Finds a code by its built-in name or its file."""

import os
from collections.abc import Mapping
from pathlib import Path

from ldpc_rig.codes.code import Code
from ldpc_rig.codes.files import read_code_file
from ldpc_rig.codes.options import check_options
from ldpc_rig.errors import InputError

_TABLES = Path(__file__).parent / "tables"
_TABULATED = ("tanner-155", "dv3-1296", "dv4-1296")


def builtin_names() -> list[str]:
    return list(_TABULATED)


def load_code(name_or_path: str | os.PathLike[str], options: Mapping[str, str] | None = None) -> Code:
    """A built-in code, or the code in a file. A built-in name wins; write ./NAME for a file of that name."""
    options = {key.lower(): value for key, value in (options or {}).items()}
    if isinstance(name_or_path, str) and name_or_path in _TABULATED:
        check_options(name_or_path, "a built-in code", options, [])
        return read_code_file(_TABLES / f"{name_or_path}.qc", name_or_path, {})
    # Unlike their counterparts in pathlib, these two never raise for an odd name.
    path = os.path.expanduser(name_or_path)  # noqa: PTH111
    if not os.path.exists(path):  # noqa: PTH110
        raise InputError(
            f"{os.fspath(name_or_path)!r} is neither a file nor a built-in code. "
            f"The built-in codes are: {', '.join(builtin_names())}."
        )
    return read_code_file(Path(path), Path(path).name, options)
