"""Recognises the format of a code file by its content."""

import re
from collections.abc import Mapping, Sequence
from itertools import dropwhile, islice
from pathlib import Path

from ldpc_rig.codes import text
from ldpc_rig.codes.code import Code
from ldpc_rig.codes.formats.alist import read_alist
from ldpc_rig.codes.formats.base_matrix import read_base_matrix
from ldpc_rig.codes.limits import MAX_COLUMNS, MAX_FILE_BYTES, MAX_ROWS
from ldpc_rig.codes.text import Line
from ldpc_rig.errors import InputError

_MAX_LINES = 4 * (MAX_COLUMNS + MAX_ROWS)
_COEFFICIENT_PAIRS = re.compile(r"\s*\d+:\d+(\s+\d+:\d+)*\s*")
_REMEDY = "Save the code as text: an alist file or a quasi-cyclic base matrix."


def read_code_file(path: Path, name: str, options: Mapping[str, str]) -> Code:
    content = text.decode(text.read_bytes(path, MAX_FILE_BYTES))
    if content is None:
        raise InputError(f"{path} is in a binary file format, which is not read. {_REMEDY}")
    data = dropwhile(_is_caption, text.content_lines(str(path), content))
    lines = list(islice(data, _MAX_LINES + 1))
    if not lines:
        raise InputError(f"{path} holds no matrix. {_REMEDY}")
    if len(lines) > _MAX_LINES:
        raise lines[-1].error(f"the limit is {_MAX_LINES:,} lines of numbers. Use a smaller code.")
    if _is_non_binary(lines):
        raise lines[0].error("this is a non-binary code, which is not read. Use a code over GF(2).")
    reader = read_alist if _is_alist(lines, options) else read_base_matrix
    return reader(name, lines, options)


def _is_caption(line: Line) -> bool:
    return line.is_caption() and not _COEFFICIENT_PAIRS.fullmatch(line.text)


def _counts(line: Line) -> list[int]:
    """The line's numbers, or nothing unless all of them are whole and not negative."""
    cells = line.filled_cells()
    numbers = [number for number in map(text.whole_number, cells) if number is not None and number >= 0]
    return numbers if len(numbers) == len(cells) else []


def _is_non_binary(lines: Sequence[Line]) -> bool:
    if _COEFFICIENT_PAIRS.fullmatch(lines[0].text):
        return True
    header = _counts(lines[0])
    if len(header) != 3 or header[2] <= 2 or len(lines) <= max(3, header[1] + 2):
        return False
    # `N M q`, then the column and row weights, with or without the largest weights before them.
    following = [_counts(line) for line in lines[1:4]]
    return any(
        [len(columns), len(rows)] == header[:2] and sum(columns) == sum(rows)
        for columns, rows in (following[:2], following[1:])
    )


def _is_alist(lines: Sequence[Line], options: Mapping[str, str]) -> bool:
    """An alist file opens with two sizes (and perhaps q = 2), then the two largest weights."""
    header = _counts(lines[0])
    if len(header) < 2 or header[2:] not in ([], [2]):
        return False
    if len(lines) == 1:
        return True
    if len(lines[1].filled_cells()) != 2:
        return False
    # A base matrix with two blocks a row opens alike, but it never gets wider.
    narrow = len(lines) > 2 and all(len(line.filled_cells()) <= 2 for line in lines[2:5])
    is_short = len(lines) <= header[1] + 2 and header[0] == 2
    return not ((narrow and "z" in options) or is_short)
