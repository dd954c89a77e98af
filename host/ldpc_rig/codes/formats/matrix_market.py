"""Matrix Market files. SciPy's reader allocates whatever a header claims, and cannot name a damaged line."""

import io
import re
import warnings
from collections.abc import Iterator, Mapping
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.codes.code import Code
from ldpc_rig.codes.field import Field
from ldpc_rig.codes.formats.notes import note_lines
from ldpc_rig.codes.formats.ones import from_entries
from ldpc_rig.codes.limits import check_size
from ldpc_rig.files import tables
from ldpc_rig.files.tables import Line

BANNER = re.compile(r"%MatrixMarket\b([^\r\n]*)", re.IGNORECASE)
_KINDS = re.compile(
    r"matrix (?P<layout>coordinate|array) (?P<field>pattern|real|double|(unsigned.)?integer) "
    r"(?P<symmetry>general|symmetric)\b"
)
_LARGEST_NUMBER = 1 << 53


def matrix_market_text(code: Code, notes: Mapping[str, str]) -> str:
    kind, width = ("pattern", 2) if code.q == 2 else ("integer", 3)
    table = np.array([code.rows.owners() + 1, code.row_columns + 1, code.row_coefficients])
    entries = map((" ".join(["{}"] * width) + "\n").format, *table[:width].tolist())
    head = f"%%MatrixMarket matrix coordinate {kind} general\n" + note_lines(notes, "%")
    return f"{head}{code.m} {code.n} {code.edges}\n" + "".join(entries)


def read_matrix_market(
    name: str, source: str, content: str, banner: re.Match[str], field: Field | None
) -> Code:
    first = Line(source, len(content[: banner.end()].splitlines()), banner[1])
    stated = " ".join(first.filled_cells())
    kind = _KINDS.match(stated.lower())
    if not kind:
        raise first.error(
            f"a Matrix Market file of the kind {stated[:60]!r} is not read. Save H as a general matrix of "
            "integers, real numbers or a pattern."
        )

    def lines(skip: int) -> Iterator[Line]:
        return islice(
            (line for line in tables.content_lines(source, content) if line.number > first.number), skip, None
        )

    header = next(lines(0), first._replace(text=""))
    sparse, symmetric = kind["layout"] == "coordinate", kind["symmetry"] == "symmetric"
    sizes = header.integers()
    if len(sizes) != 2 + sparse or min(sizes) < 0 or (symmetric and sizes[0] != sizes[1]):
        wanted = "rows, columns and entries" if sparse else "rows and columns"
        raise header.error(f"the numbers of {wanted} must come next, and fit the first line. Correct them.")
    m, n = sizes[:2]
    check_size(header.where, n, m, sizes[2] if sparse else 0)
    count = sizes[2] if sparse else n * (n + 1) // 2 if symmetric else m * n
    width = 1 if not sparse else 2 if kind["field"] == "pattern" else 3

    table = _tidy_table(content, header.number, width)
    if table is None:
        table = _any_table(lines(1), width)
    if len(table) < count:
        raise next(lines(len(table))).error(
            f"the file is cut short: it has {len(table)} of the {count} entries that line {header.number} "
            "promises. Get a complete copy."
        )
    if len(table) > count:
        raise next(lines(count + 1)).error(
            f"line {header.number} promises only {count} entries. Correct it, or remove the rest."
        )

    values = np.ones(count) if width == 2 else table[:, -1]
    places = np.flatnonzero(values)
    if sparse:
        rows, columns = table[places, 0], table[places, 1]
    else:
        # Column by column; of a symmetric matrix, only the lower triangle.
        columns, rows = (
            np.array(np.triu_indices(n))[:, places] + 1 if symmetric else np.add(divmod(places, m), 1)
        )
    if symmetric:
        off = rows != columns
        rows, columns, places = (
            np.r_[rows, columns[off]],
            np.r_[columns, rows[off]],
            np.r_[places, places[off]],
        )
    entries = (rows, columns, values[places])
    return from_entries(
        name, (m, n), entries, lambda entry: next(lines(int(places[entry]) + 1)).where, 1, field
    )


def _tidy_table(content: str, skipped_lines: int, width: int) -> NDArray[Any] | None:
    """The entries at speed, if they are nothing but whole numbers and spaces."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # NumPy warns of a table without entries.
            table = np.loadtxt(
                io.StringIO(content, newline=None), comments=None, skiprows=skipped_lines, ndmin=2
            )
    except ValueError:
        return None
    tidy = table.shape[1] == width and ((table == np.floor(table)) & (abs(table) < _LARGEST_NUMBER)).all()
    return table if tidy else None


def _any_table(lines: Iterator[Line], width: int) -> NDArray[Any]:
    def numbers() -> Iterator[int]:
        for line in lines:
            entry = line.integers()
            if len(entry) != width:
                raise line.error(f"an entry takes {width} numbers, not {len(entry)}. Correct the line.")
            yield from entry

    return np.fromiter(numbers(), np.float64).reshape(-1, width)
