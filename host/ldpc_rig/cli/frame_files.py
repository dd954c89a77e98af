"""Files of frames: bits or LLRs, as NumPy arrays or as text."""

import io
import math
import os
import re
import sys
import warnings
from array import array
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.codes import text
from ldpc_rig.codes.text import Line
from ldpc_rig.errors import InputError, RigWarning
from ldpc_rig.toolchain.files import replacing

MAX_FILE_BYTES = 256 << 20
MAX_VALUES = 50_000_000

FilePath = str | os.PathLike[str]

_NPY_MAGIC = b"\x93NUMPY"
_SEPARATORS = {".csv": ",", ".tsv": "\t"}
_UNWRITTEN_SUFFIXES = (".bin", ".gz", ".json", ".mat", ".npz", ".xls", ".xlsx")
_QUOTED_DECIMAL = re.compile(r'"([-+]?\d+),(\d+(?:[eE][-+]?\d+)?)"')
_COMMA_IN_LIST = re.compile(r"(?<!\d),|,(?!\d)|,[^\s;,]*,")
_TWO_COUNTS = re.compile(r"\s*\d+,(0|[1-9]\d*)\s*")
_TRUTHS = {"false": 0.0, "true": 1.0}


@dataclass
class _Table:
    """All values in the order of the file, and how they were spread over its lines."""

    values: NDArray[Any]
    lengths: NDArray[Any]
    locate: Callable[[int], str]  # Names a row for the user.


def read_bits(path: FilePath, width: int) -> NDArray[np.uint8]:
    """Frames of `width` zeros and ones from a file, or from standard input for "-"."""
    table = _read_table(path, width, bits=True)
    wrong = (table.values != 0) & (table.values != 1)
    _refuse_any(table, wrong, "is not a bit. Write only 0 and 1")
    return table.values.astype(np.uint8).reshape(-1, width)


def read_llrs(path: FilePath, width: int) -> NDArray[np.float64]:
    """Frames of `width` LLRs from a file, or from standard input for "-". They may be infinite."""
    table = _read_table(path, width, bits=False)
    _refuse_any(table, np.isnan(table.values), "is not an LLR. Write 0 for a bit that was not received")
    return table.values.astype(np.float64).reshape(-1, width)


def write_bits(path: FilePath | None, bits: NDArray[np.uint8]) -> None:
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
    with replacing(Path(path)) as draft:
        draft.write_bytes(content)


def _as_text(bits: NDArray[np.uint8], separator: str) -> bytes:
    characters = np.full((len(bits), max(1, 2 * bits.shape[1])), ord(separator), np.uint8)
    characters[:, :-1:2] = bits + ord("0")
    characters[:, -1] = ord("\n")
    return characters.tobytes()


def _read_table(path: FilePath, width: int, *, bits: bool) -> _Table:
    piped = os.fspath(path) == "-"
    source = "standard input" if piped else os.fspath(path)
    if width < 1:
        raise InputError(f"{source} cannot be read: a frame of this code has no bits. Use another code.")
    data = text.read_bytes(None if piped else Path(path), MAX_FILE_BYTES)
    table = (
        _parse_npy(source, data) if data.startswith(_NPY_MAGIC) else _parse_text(source, data, width, bits)
    )
    if not len(table.values):
        raise InputError(f"{source} holds no row of numbers. Give one frame of {width} numbers a row.")
    _check_layout(source, table, width)
    return table


def _check_count(source: str, count: int) -> None:
    if count > MAX_VALUES:
        raise InputError(f"{source} holds more than the limit of {MAX_VALUES:,} values. Split the file.")


def _refuse_any(table: _Table, wrong: NDArray[np.bool_], cause: str) -> None:
    if wrong.any():
        index = int(np.argmax(wrong))
        ends = np.cumsum(table.lengths)
        row = int(np.searchsorted(ends, index, side="right"))
        place = index - int(ends[row] - table.lengths[row]) + 1
        value = f"{float(table.values[index]):.15g}".replace("nan", "NaN")
        raise InputError(f"{table.locate(row)}, value {place}: {value} {cause}.")


def _check_layout(source: str, table: _Table, width: int) -> None:
    lengths, total = table.lengths, len(table.values)
    if (lengths == width).all():
        return
    if len(lengths) == 1 or (lengths == 1).all():
        if total % width:
            raise InputError(
                f"{table.locate(0)}: the {total} values from here on are not a whole number of frames of "
                f"{width}. Check that the file is complete and belongs to this code."
            )
        return
    even = (lengths[:-1] == lengths[0]).all()
    if even and lengths[-1] < lengths[0] < width and total % width == 0:
        return  # Only a run that was wrapped ends in a short line.
    if even and lengths[-1] == lengths[0] and len(lengths) == width:
        raise InputError(
            f"{source} has {width} rows of {lengths[0]} values, so its frames may run down the columns or "
            f"along the rows. Save one frame of {width} values a row; transpose it if they are columns."
        )
    row = int(np.argmax(lengths != (1 if np.median(lengths) == 1 else width)))
    raise InputError(
        f"{table.locate(row)}: there are {lengths[row]} values, but a frame has {width}. "
        "Give one frame a row or one value a line, and check that the file belongs to this code."
    )


def _parse_npy(source: str, data: bytes) -> _Table:
    # The header is read by hand so that a claimed size is checked before it is allocated.
    stream = io.BytesIO(data)
    npy: Any = np.lib.format
    try:
        major, _ = npy.read_magic(stream)
        shape, fortran, dtype = (npy.read_array_header_1_0 if major == 1 else npy.read_array_header_2_0)(
            stream
        )
    except Exception:  # NumPy lets the errors of Python's own parser through.
        raise InputError(f"{source} is a .npy file with a damaged header. Save it again.") from None
    if dtype.kind not in "buif":
        raise InputError(f"{source} holds values of type {dtype}. Save an array of real numbers.")
    if len(shape) not in (1, 2) or min(shape) < 0:
        raise InputError(f"{source} has the shape {shape}. Save an array with one frame a row.")
    count = math.prod(shape)
    _check_count(source, count)
    if len(data) - stream.tell() != count * dtype.itemsize:
        raise InputError(
            f"{source} is cut short or has more after its array of shape {shape}. Save one array."
        )
    if not count:
        return _Table(np.empty(0), np.empty(0), str)
    flat = np.frombuffer(data, dtype, count, stream.tell())
    rows = np.atleast_2d(flat.reshape(shape, order="F" if fortran else "C"))
    return _Table(rows.ravel(), np.full(len(rows), rows.shape[1]), lambda row: f"{source}, row {row + 1}")


def _parse_text(source: str, data: bytes, width: int, bits: bool) -> _Table:
    content = text.decode(data)
    if content is None:
        raise InputError(f"{source} is in a binary format that is not read. Save it as .npy, CSV or text.")
    content = _QUOTED_DECIMAL.sub(r"\1.\2", content) if not bits else content
    has_headings, body = _skip_captions(source, content)
    decimal_commas = "," in content and _has_decimal_commas(lambda: _skip_captions(source, content)[1], width)

    opening = list(islice(body, 2))
    may_be_numbered = len(opening) == 2 and not has_headings

    values, lengths, line_numbers = array("d"), array("q"), array("q")
    for line in chain(opening, body):
        if decimal_commas:
            line = line._replace(text=line.text.replace(",", "."))
        row = _parse_line(line, bits)
        if (
            may_be_numbered
            and line.number == opening[0].number
            and _are_column_numbers(line, row, width, bits)
        ):
            has_headings = True
            continue
        values.extend(row)
        lengths.append(len(row))
        line_numbers.append(line.number)
        _check_count(source, len(values))
    table = _Table(np.asarray(values), np.asarray(lengths), lambda row: f"{source}, line {line_numbers[row]}")
    return _without_row_numbers(table, width) if has_headings else table


def _skip_captions(source: str, content: str) -> tuple[bool, Iterator[Line]]:
    lines = text.content_lines(source, content)
    for skipped, line in enumerate(lines):
        if not line.is_caption():
            return skipped > 0, chain([line], lines)
    return False, lines


def _has_decimal_commas(body: Callable[[], Iterator[Line]], width: int) -> bool:
    """Commas are decimal if none of them can only be a separator, and no point is in use."""
    if any("." in line.text or _COMMA_IN_LIST.search(line.text) for line in body()):
        return False
    if width == 2 and not any(len(line.text.replace(";", " ").split()) > 1 for line in body()):
        return False
    if all(_TWO_COUNTS.fullmatch(line.text) for line in body()):
        for place, line in enumerate(body()):
            if int(line.text.partition(",")[0][-9:]) not in (place, place + 1):
                raise line.error(
                    f"{text.quoted(line.text.strip())} may be one value or two. "
                    "Use decimal points, and one frame a row or one value a line."
                )
        return False  # Row numbers and values.
    return True


def _parse_line(line: Line, bits: bool) -> list[float]:
    cells = line.cells()
    if "\t" in line.text and not any(mark in line.text for mark in ",;"):
        cells = line.filled_cells()  # Tabs may only align. A missing value still shows in the length.
    while cells and not cells[-1]:
        cells.pop()
    margin = next((place for place, cell in enumerate(cells) if cell), 0)
    cells = cells[margin:]
    if bits and _is_bit_string(cells):
        cells = list("".join(cells))
    try:
        return list(map(float, cells))
    except ValueError:
        return [_parse_cell(line, place, cell, bits) for place, cell in enumerate(cells, margin + 1)]


def _is_bit_string(cells: list[str]) -> bool:
    """0110, or 01 10. A long run with a wrong digit counts too, so that the digit can be pointed at."""
    if len(cells) == 1 and len(cells[0]) > 3:
        return cells[0].isdecimal()
    return bool(cells) and len(cells[0]) > 1 and not "".join(cells).strip("01")


def _parse_cell(line: Line, place: int, cell: str, bits: bool) -> float:
    if bits and cell.lower() in _TRUTHS:
        return _TRUTHS[cell.lower()]
    try:
        return float(cell)
    except ValueError:
        cause = f"{text.quoted(cell)} is not a number" if cell else "the cell is empty"
        remedy = (
            "Write 0 or 1" if bits else "Write a number such as -1.5, with the same decimal mark throughout"
        )
        raise InputError(f"{line.where}, value {place}: {cause}. {remedy}.") from None


def _are_column_numbers(line: Line, row: list[float], width: int, bits: bool) -> bool:
    """Whether a first line is the numbered header that pandas writes by default."""
    if line.text.strip() == ",0":  # Over row numbers and a single column.
        return True
    if width < 3 or "." in line.text or row not in (list(range(width)), list(range(1, width + 1))):
        return False
    if not bits:
        warnings.warn(
            f"{line.where} is skipped as column numbers. If it is a frame, write its values as 1.0, 2.0, ...",
            RigWarning,
            stacklevel=2,
        )
    return True


def _without_row_numbers(table: _Table, width: int) -> _Table:
    """Under headings, drop a first column that counts the rows and that the frames have no room for."""
    count = len(table.lengths)
    length = int(table.lengths[0]) if count else 0
    if length == width or length not in (2, width + 1) or (table.lengths != length).any():
        return table
    rows = table.values.reshape(count, length)
    if rows[0, 0] not in (0, 1) or (np.diff(rows[:, 0]) != 1).any():
        return table
    return _Table(rows[:, 1:].ravel(), table.lengths - 1, table.locate)
