"""SciPy's sparse `.npz` files, and a dense H that NumPy saved. Nothing is ever unpickled."""

import io
import warnings
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.codes.code import Code
from ldpc_rig.codes.formats.notes import note_lines, read_notes
from ldpc_rig.codes.formats.ones import from_entries
from ldpc_rig.codes.limits import MAX_UNPACKED_BYTES, check_size
from ldpc_rig.codes.options import pick_matrix
from ldpc_rig.codes.polynomials import field_option
from ldpc_rig.errors import InputError
from ldpc_rig.files.npy import npy_array

ZIP_SIGNATURE = b"PK\x03\x04"
_NOTES = "ldpc_rig"
_REMEDY = "Save H with scipy.sparse.save_npz."
_Arrays = dict[str, NDArray[Any]]


def write_npz(path: Path, code: Code, notes: Mapping[str, str]) -> None:
    from scipy import sparse

    matrix = sparse.csr_matrix(
        (code.row_coefficients.astype(np.int32), code.row_columns, code.row_starts), (code.m, code.n)
    )
    buffer = io.BytesIO()
    sparse.save_npz(buffer, matrix)
    if notes:
        with zipfile.ZipFile(buffer, "a") as archive, archive.open(f"{_NOTES}.npy", "w") as member:
            np.save(member, np.array(note_lines(notes, "#").encode()))
    path.write_bytes(buffer.getvalue())


def read_arrays(
    name: str, source: str, data: bytes, options: Mapping[str, str]
) -> tuple[Code, dict[str, str]]:
    """The code, and the options that are kept with it."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            arrays = (
                _unpacked(source, data) if data.startswith(ZIP_SIGNATURE) else {"H": npy_array(source, data)}
            )
            notes = read_notes(arrays.pop(_NOTES).item().decode()) if _NOTES in arrays else {}
            shape, entries = (
                _sparse(source, arrays) if "format" in arrays else _dense(source, arrays, options)
            )
    except InputError:
        raise
    except Exception as error:  # zipfile, zlib, NumPy and SciPy each have many kinds for a damaged file.
        cause = f"it has no array {error}" if isinstance(error, KeyError) else str(error)[:100]
        raise InputError(f"{source} is damaged or cut short ({cause}). {_REMEDY}") from None
    return from_entries(name, shape, entries, lambda _: source, 0, field_option({**notes, **options})), notes


def _unpacked(source: str, data: bytes) -> _Arrays:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        if not all(member.filename.endswith(".npy") for member in members):
            raise InputError(
                f"{source} is a spreadsheet or an archive. Save the sheet as CSV, or unpack the archive."
            )
        size = sum(member.file_size for member in members)
        if size > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{source} unpacks to {size:,} bytes; the limit is {MAX_UNPACKED_BYTES >> 20} MiB. {_REMEDY}"
            )
        if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
            raise ValueError("NumPy does not compress like this")  # Other methods unpack without a bound.
        arrays = {}
        for member in members:
            with archive.open(member) as file:
                arrays[member.filename.removesuffix(".npy")] = npy_array(
                    source, file.read(member.file_size), "buifSU"
                )
        return arrays


def _dense(source: str, arrays: _Arrays, options: Mapping[str, str]) -> tuple[tuple[int, int], Any]:
    described = {
        name: f"{array.shape[0]} by {array.shape[1]}"
        for name, array in arrays.items()
        if array.ndim == 2 and array.dtype.kind in "buif"
    }
    return entries_of(source, arrays[pick_matrix(source, described, options)])


def entries_of(source: str, matrix: Any) -> tuple[tuple[int, int], Any]:
    """Return the shape of a dense or sparse matrix, and its rows, columns and values that are not 0."""
    if hasattr(matrix, "tocoo"):
        entries = matrix.tocoo()
        return matrix.shape, (entries.row, entries.col, entries.data)
    check_size(source, matrix.shape[1], matrix.shape[0], int(np.count_nonzero(matrix)))
    rows, columns = np.nonzero(matrix)
    return matrix.shape, (rows, columns, matrix[rows, columns])


def _sparse(source: str, arrays: _Arrays) -> tuple[tuple[int, int], Any]:
    from scipy import sparse

    layout = str(arrays["format"].astype(str).item())
    m, n = map(int, arrays["shape"])
    values = arrays["data"]
    check_size(source, n, m, int(np.count_nonzero(values)))
    if values.dtype.kind not in "buif":
        raise ValueError("its values are not numbers")
    if layout == "coo":
        indices = arrays["coords"] if "coords" in arrays else (arrays["row"], arrays["col"])
        matrix = sparse.coo_matrix((values, tuple(indices)), (m, n))
    elif layout == "dia":
        matrix = sparse.dia_matrix((values, arrays["offsets"]), (m, n))
    elif layout in ("csr", "csc", "bsr"):
        starts = arrays["indptr"].astype(np.int64)
        # SciPy trusts these offsets, and would write outside its arrays.
        if (np.diff(starts) < 0).any():
            raise ValueError("its offsets do not rise")
        matrix = getattr(sparse, f"{layout}_matrix")((values, arrays["indices"], starts), (m, n), copy=True)
        matrix.check_format()
    else:
        raise ValueError(f"its layout {layout[:10]!r} is unknown")
    return entries_of(source, matrix)
