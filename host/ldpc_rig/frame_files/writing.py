"""Write frames of bits."""

import io
import os
import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.errors import InputError
from ldpc_rig.files.writing import write_bytes

_SEPARATORS = {".csv": ",", ".tsv": "\t"}
_UNWRITTEN_SUFFIXES = (".bin", ".gz", ".json", ".mat", ".npz", ".xls", ".xlsx")


def write_bits(path: str | os.PathLike[str] | None, bits: NDArray[np.uint8]) -> None:
    """Write frames as .npy, .csv, .tsv or else text with spaces. None or "-" is standard output."""
    if path is None or os.fspath(path) == "-":
        sys.stdout.write(_as_text(bits, " ").decode())
        return
    suffix = Path(path).suffix.lower()
    if suffix in _UNWRITTEN_SUFFIXES:
        raise InputError(f"Cannot write {path}: {suffix} files are not written. Use .npy, .csv or .txt.")
    if suffix == ".npy":
        buffer = io.BytesIO()
        np.save(buffer, bits.astype(np.uint8), allow_pickle=False)
        content = buffer.getvalue()
    else:
        content = _as_text(bits, _SEPARATORS.get(suffix, " "))
    write_bytes(Path(path), content)


def _as_text(bits: NDArray[np.uint8], separator: str) -> bytes:
    characters = np.full((len(bits), max(1, 2 * bits.shape[1])), ord(separator), np.uint8)
    characters[:, :-1:2] = bits + ord("0")
    characters[:, -1] = ord("\n")
    return characters.tobytes()
