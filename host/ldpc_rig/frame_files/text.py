"""Bits and LLRs as people and spreadsheets write them."""

import re
import warnings
from array import array
from collections.abc import Callable, Iterator
from itertools import chain, islice

import numpy as np

from ldpc_rig.errors import InputError, RigWarning
from ldpc_rig.files import tables
from ldpc_rig.files.tables import Line
from ldpc_rig.frame_files.values import MAX_VALUES, FileValues, check_count

_QUOTED_DECIMAL = re.compile(r'"([-+]?\d+),(\d+(?:[eE][-+]?\d+)?)"')
_COMMA_IN_LIST = re.compile(r"(?<!\d),|,(?!\d)|,[^\s;,]*,")
_TWO_COUNTS = re.compile(r"\s*\d+,(0|[1-9]\d*)\s*")
_TRUTHS = {"false": 0.0, "true": 1.0}
_PIECE_CHARACTERS = 1 << 18


def text_values(source: str, content: str, width: int, *, bits: bool) -> FileValues:
    _refuse_too_many(source, content)
    content = _QUOTED_DECIMAL.sub(r"\1.\2", content) if not bits else content
    has_headings, body = _skip_captions(source, content)
    decimal_commas = "," in content and _has_decimal_commas(lambda: _skip_captions(source, content)[1], width)

    opening = list(islice(body, 2))
    may_be_numbered = len({line.number for line in opening}) == 2 and not has_headings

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
        if line_numbers and line_numbers[-1] == line.number:
            lengths[-1] += len(row)
        else:
            lengths.append(len(row))
            line_numbers.append(line.number)
        check_count(source, len(values))
    table = FileValues(
        np.asarray(values), np.asarray(lengths), lambda row: f"{source}, line {line_numbers[row]}"
    )
    return _without_row_numbers(table, width) if has_headings else table


def _refuse_too_many(source: str, content: str) -> None:
    """Count roughly, which takes seconds where parsing would take a minute and the values' memory."""
    if len(content) > 2 * MAX_VALUES:
        check_count(source, max(content.count(","), content.count(";")))
        starts = range(0, len(content), _PIECE_CHARACTERS)
        check_count(
            source, sum(len(content[start : start + _PIECE_CHARACTERS].split()) - 1 for start in starts)
        )


def _in_pieces(line: Line) -> Iterator[Line]:
    """Cut a very long line between values, since each of its cells becomes an object of 50 bytes or more."""
    text, start = line.text, 0
    # A comma may be decimal, so it is the last choice. A string of bits can be cut anywhere.
    separator = next((mark for mark in ";\t ," if mark in text), "")
    while (end := text.find(separator, start + _PIECE_CHARACTERS)) >= 0:
        yield line._replace(text=text[start:end])
        start = end + len(separator)
    if text[start:].strip():
        yield line._replace(text=text[start:])


def _skip_captions(source: str, content: str) -> tuple[bool, Iterator[Line]]:
    lines = chain.from_iterable(map(_in_pieces, tables.content_lines(source, content)))
    for skipped, line in enumerate(lines):
        if not line.is_caption():
            return skipped > 0, chain([line], lines)
    return False, lines


def _has_decimal_commas(body: Callable[[], Iterator[Line]], width: int) -> bool:
    """Say whether commas are decimal: none of them can only be a separator, and no point is in use."""
    if any("." in line.text or _COMMA_IN_LIST.search(line.text) for line in body()):
        return False
    if width == 2 and not any(len(line.text.replace(";", " ").split()) > 1 for line in body()):
        return False
    if all(_TWO_COUNTS.fullmatch(line.text) for line in body()):
        for place, line in enumerate(body()):
            if int(line.text.partition(",")[0][-9:]) not in (place, place + 1):
                raise line.error(
                    f"{tables.quoted(line.text.strip())} may be one value or two. "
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
    """Say whether cells look like 0110 or 01 10.

    A long run with a wrong digit counts too, so that the digit can be pointed at.
    """
    if len(cells) == 1 and len(cells[0]) > 3:
        return cells[0].isdecimal()
    return bool(cells) and len(cells[0]) > 1 and not "".join(cells).strip("01")


def _parse_cell(line: Line, place: int, cell: str, bits: bool) -> float:
    if bits and cell.lower() in _TRUTHS:
        return _TRUTHS[cell.lower()]
    try:
        return float(cell)
    except ValueError:
        cause = f"{tables.quoted(cell)} is not a number" if cell else "the cell is empty"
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


def _without_row_numbers(table: FileValues, width: int) -> FileValues:
    """Drop a first column, under headings, that counts the rows and that the frames have no room for."""
    count = len(table.lengths)
    length = int(table.lengths[0]) if count else 0
    if length == width or length not in (2, width + 1) or (table.lengths != length).any():
        return table
    rows = table.values.reshape(count, length)
    if rows[0, 0] not in (0, 1) or (np.diff(rows[:, 0]) != 1).any():
        return table
    return FileValues(rows[:, 1:].ravel(), table.lengths - 1, table.locate)
