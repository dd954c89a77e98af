"""Writes a code in the format that a file's suffix names."""

import warnings
from pathlib import Path

import numpy as np

from ldpc_rig.codes.code import Code, Mark
from ldpc_rig.codes.field import polynomial_text
from ldpc_rig.codes.formats.alist import alist_text
from ldpc_rig.codes.formats.arrays import write_npz
from ldpc_rig.codes.formats.matrix_market import matrix_market_text
from ldpc_rig.codes.formats.notes import note_lines
from ldpc_rig.codes.marking import mark_options
from ldpc_rig.errors import InputError, RigWarning
from ldpc_rig.files.writing import replacing

SUFFIXES = (".alist", ".qc", ".mtx", ".npz")
_MOST_BLOCKS = 1 << 22
_LONGEST_HINT = 200


def write_code(code: Code, path: Path) -> None:
    """The file appears whole or not at all. Marks that its format cannot hold get a warning."""
    suffix = path.suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(f"{path}: the suffix chooses the format. End the name in {', '.join(SUFFIXES)}.")
    orientation = {"transposed": "false"} if code.m > code.n else {}
    notes = {**orientation, "z": str(code.z), **mark_options(code)}
    if code.q > 2:
        if suffix == ".qc":
            raise InputError(
                f"{path}: a base matrix cannot hold the coefficients of a code over GF({code.q}). "
                "Write .alist, .mtx or .npz."
            )
        notes |= {"coefficients": "value", "polynomial": polynomial_text(code.field.polynomial)}
    with replacing(path) as draft:
        if suffix == ".npz":
            write_npz(draft, code, notes)
        elif suffix == ".mtx":
            draft.write_bytes(matrix_market_text(code, notes).encode())
        elif suffix == ".qc":
            draft.write_bytes(_base_matrix_text(code).encode())
        else:
            # Not every program takes comments in an alist file, so only one that would be misread has any.
            comments = note_lines(notes if code.q > 2 else orientation, "#")
            draft.write_bytes((alist_text(code) + comments).encode())
    if code.usage:
        warnings.warn(
            f"{path} holds H and its marks, and not the order, repetition or choice of words that the "
            "standard adds.",
            RigWarning,
            stacklevel=2,
        )
    if suffix == ".alist" and code.q == 2 and code.marks.any():
        _warn_of_lost_marks(code, f"{path}: an alist file cannot mark bits")
    if suffix == ".qc" and (code.marks != np.repeat(_punctured_blocks(code), code.z) * Mark.PUNCTURED).any():
        _warn_of_lost_marks(code, f"{path}: a base matrix can only mark whole block columns as punctured")


def _punctured_blocks(code: Code) -> list[bool]:
    return [bool((block == Mark.PUNCTURED).all()) for block in code.marks.reshape(-1, code.z)]


def _base_matrix_text(code: Code) -> str:
    height, width = code.m // code.z, code.n // code.z
    if height * width > _MOST_BLOCKS:
        raise InputError(
            f"{code.name}: at Z = {code.z}, a base matrix would have {height * width:,} blocks; the limit is "
            f"{_MOST_BLOCKS:,}. Write .alist, .mtx or .npz."
        )
    rows = [["-1"] * width for _ in range(height)]
    for block_row, block_column, shift in code.circulants.tolist():
        cell = rows[block_row][block_column]
        rows[block_row][block_column] = str(shift) if cell == "-1" else f"{cell}+{shift}"
    lines = [f"{width} {height} {code.z}", "", *map(" ".join, rows)]
    punctured = _punctured_blocks(code)
    if any(punctured):
        lines += ["", " ".join("0" if unsent else "1" for unsent in punctured)]
    return "\n".join(lines) + "\n"


def _warn_of_lost_marks(code: Code, cause: str) -> None:
    options = " ".join(f"--code-set {key}={value}" for key, value in mark_options(code).items())
    hint = f", or read it with {options}" if len(options) <= _LONGEST_HINT else ""
    warnings.warn(
        f"{cause}, so marks are lost. Write .mtx or .npz to keep them{hint}.", RigWarning, stacklevel=3
    )
