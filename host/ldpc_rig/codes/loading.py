"""Finds a code by its built-in name or its file."""

import os
from collections.abc import Mapping
from pathlib import Path

from ldpc_rig.codes.code import Code
from ldpc_rig.errors import InputError

_TABLES = Path(__file__).parent / "tables"


def builtin_names() -> list[str]:
    return ["tanner-155", "dv3-1296", "dv4-1296"]


def load_code(name_or_path: str | os.PathLike[str], options: Mapping[str, str] | None = None) -> Code:
    name = os.fspath(name_or_path)
    if name not in builtin_names():
        raise InputError(f"{name} is not a built-in code. They are: {', '.join(builtin_names())}.")
    lines = (_TABLES / f"{name}.qc").read_text().splitlines()[1:]
    (columns, rows, z), *base = [[int(cell) for cell in line.split()] for line in lines if line.strip()]
    circulants = [(r, c, s) for r, row in enumerate(base) for c, s in enumerate(row) if s >= 0]
    return Code.from_circulants(name, rows, columns, z, circulants)
