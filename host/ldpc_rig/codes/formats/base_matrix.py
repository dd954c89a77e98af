"""Quasi-cyclic base matrices: an optional line `columns rows Z`, block rows, an optional puncture line."""

import re
import warnings
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ldpc_rig.codes.code import Code, Mark
from ldpc_rig.codes.limits import check_size
from ldpc_rig.codes.options import check_options, positive_option
from ldpc_rig.errors import RigWarning
from ldpc_rig.files.tables import Line, integer_in, quoted

_NO_BLOCK = re.compile(r"-+|-1([.,]0*)?([eE]\+?0+)?")
_SPACED_PLUS = re.compile(r" ?\+ ")
_HEADER_REMEDY = "add a first line with the block columns, the block rows and Z"


class _Header(NamedTuple):
    line: Line
    columns: int
    rows: int
    z: int | None


class _Row(NamedTuple):
    line: Line
    cells: list[str]


def read_base_matrix(
    name: str, lines: Sequence[Line], options: Mapping[str, str], captioned_z: int | None
) -> Code:
    check_options(lines[0].source, "a base matrix", options, ["z", "format", "matrix"])
    rows = [_Row(line, line._replace(text=_SPACED_PLUS.sub("+", line.text)).cells()) for line in lines]
    header = _find_header(rows)
    rows = _rectangle(_reflowed(rows[1:], header) if header else rows, header)
    puncture_row = None
    if header is None:
        _check_lone_matrix(rows)
    elif len(rows) < header.rows:
        raise lines[-1].error(
            f"the file is cut short: it has {len(rows)} of the {header.rows} block rows that line "
            f"{header.line.number} promises. Get a complete copy."
        )
    elif len(rows) > header.rows:
        puncture_row = rows[header.rows]
        surplus = rows[header.rows + _holds_only_bits(puncture_row) :]
        if surplus:
            raise surplus[0].line.error(
                f"line {header.line.number} promises {header.rows} block rows, and only one puncture line of "
                "1 (sent) and 0 (punctured) may follow them. Correct the header or remove this line."
            )
        rows = rows[: header.rows]

    blocks = [
        (block_row, block_column, shift)
        for block_row, row in enumerate(rows)
        for block_column, cell in enumerate(row.cells)
        if cell not in ("", "-1")
        for shift in _shifts(row.line, block_column, cell)
    ]
    _warn_of_mixed_blanks(rows)
    z = _lifting_size(lines[0], header, options, captioned_z)
    block_columns = len(rows[0].cells)
    check_size(lines[0].where, block_columns * z, len(rows) * z, len(blocks) * z)
    for block_row, block_column, shift in blocks:
        if shift >= z:
            raise rows[block_row].line.error(
                f"the shift {shift} in cell {block_column + 1} is not below Z = {z}. Correct Z, or scale the "
                "shifts to it as the code's definition says."
            )
    marks = _marks(puncture_row, z) if puncture_row else None
    return Code.from_circulants(name, len(rows), block_columns, z, blocks, marks)


def _find_header(rows: list[_Row]) -> _Header | None:
    line, cells = rows[0]
    filled = [cell for cell in cells if cell]
    numbers = [number for number in map(integer_in, filled) if number is not None and number >= 0]
    if len(numbers) != len(filled) or len(numbers) not in (2, 3):
        return None
    columns, height = numbers[:2]
    z = numbers[2] if len(numbers) == 3 else None
    if len(rows) > 1:
        body = rows[1].cells
        widths = range(sum(map(bool, body)), len(body) + 1)
        if columns not in widths and height in widths and len(rows) - 1 in (columns, columns + 1):
            columns, height = height, columns
        if len(cells) == len(body) and not _is_padded_header(rows, columns in widths, height):
            return None
    if z == 0:
        raise line.error("Z must be at least 1. Correct the header.")
    check_size(line.where, columns * (z or 1), height * (z or 1))
    return _Header(line, columns, height, z)


def _is_padded_header(rows: list[_Row], width_fits: bool, height: int) -> bool:
    """Tell a header from a block row with as many cells: a spreadsheet pads one to look like the other."""
    cells = rows[0].cells
    if all(cells):
        return width_fits and len(rows) - 1 in (height, height + 1)
    spelled_out = all(sum(map(bool, row.cells)) > 3 for row in rows[1:2]) and _marks_empty_blocks(rows)
    adjacent = "" not in " ".join(cells).strip().split(" ")
    return adjacent and (width_fits or spelled_out)


def _marks_empty_blocks(rows: list[_Row]) -> bool:
    return any(_NO_BLOCK.fullmatch(cell) for row in rows for cell in row.cells)


def _reflowed(rows: list[_Row], header: _Header) -> list[_Row]:
    """Lay the cells out in the rows that the header names.

    Text copied from a PDF may come as one long line, or as one cell a line.
    """
    cells = [(line, cell) for line, row in rows for cell in row]
    if len(cells) != header.columns * header.rows or len(rows) not in (1, len(cells)):
        return rows
    chunks = [cells[start : start + header.columns] for start in range(0, len(cells), header.columns)]
    return [_Row(chunk[0][0], [cell for _, cell in chunk]) for chunk in chunks]


def _rectangle(rows: list[_Row], header: _Header | None) -> list[_Row]:
    """Give every row the same width, by dropping the empty cells that do not stand for blocks."""
    if not rows:
        return rows
    filled = [_Row(line, [cell for cell in cells if cell]) for line, cells in rows]
    widths = {len(row.cells) for row in filled}
    if widths == {header.columns} if header else len(widths) == 1 and _marks_empty_blocks(rows):
        return filled

    if _marks_empty_blocks(rows) and not any("" in row.cells[:-1] for row in rows):
        rows = filled
    width = len(rows[0].cells)
    if all(len(row.cells) == width for row in rows):
        used = [column for column in range(width) if any(row.cells[column] for row in rows)]
        start, stop = used[0], used[-1] + 1
        if header and stop - start < header.columns <= width:
            # Some of the empty margin is part of the matrix.
            start = max(0, stop - header.columns)
            stop = start + header.columns
        rows = [_Row(line, cells[start:stop]) for line, cells in rows]
    expected = header.columns if header else len(rows[0].cells)
    authority = header.line if header else rows[0].line
    for line, cells in rows:
        if len(cells) != expected:
            raise line.error(
                f"this block row has {len(cells)} cells, but line {authority.number} calls for {expected}. "
                "Give every block a cell, with -1 for an empty one."
            )
    return rows


def _warn_of_mixed_blanks(rows: list[_Row]) -> None:
    """Where other empty blocks are written out, an empty cell may be a lost shift."""
    blank = next((row for row in rows if "" in row.cells), None)
    if blank and _marks_empty_blocks(rows):
        warnings.warn(
            f"{blank.line.where}: cell {blank.cells.index('') + 1} is empty and is read as no block. "
            "Write -1 there if that is meant.",
            RigWarning,
            stacklevel=2,
        )


def _holds_only_bits(row: _Row) -> bool:
    return all(integer_in(cell) in (0, 1) for cell in row.cells)


def _check_lone_matrix(rows: list[_Row]) -> None:
    """Refuse or warn of lines that may not be block rows.

    Without a header, nothing else would show that a line is not a block row.
    """
    first = [integer_in(cell) for cell in rows[0].cells if cell]
    if len(first) > 3 and first in (list(range(len(first))), list(range(1, len(first) + 1))):
        raise rows[0].line.error(
            f"these may be column numbers or shifts. Remove the line, or {_HEADER_REMEDY}."
        )
    if len(rows) > len(rows[0].cells):
        warnings.warn(
            f"{rows[0].line.where}: read as {len(rows)} block rows of only {len(rows[0].cells)} blocks. "
            f"If that is meant, {_HEADER_REMEDY}; if not, write one line a block row.",
            RigWarning,
            stacklevel=2,
        )
    blank = next((row for row in rows if "" in row.cells), None)
    if blank and {integer_in(cell) for row in rows for cell in row.cells if cell} == {0, 1}:
        warnings.warn(
            f"{blank.line.where}: cell {blank.cells.index('') + 1} is empty, so these zeros and ones are "
            f"read as shifts. If they are H itself, fill the cell; if not, {_HEADER_REMEDY}.",
            RigWarning,
            stacklevel=2,
        )
    elif _holds_only_bits(rows[-1]) and 1 in map(integer_in, rows[-1].cells):
        warnings.warn(
            f"{rows[-1].line.where} is read as a block row. If it is a puncture line, {_HEADER_REMEDY}.",
            RigWarning,
            stacklevel=2,
        )


def _shifts(line: Line, block_column: int, cell: str) -> list[int]:
    if _NO_BLOCK.fullmatch(cell):
        return []
    terms = [cell] if integer_in(cell) is not None else cell.split("+")
    shifts = [shift for shift in map(integer_in, terms) if shift is not None and shift >= 0]
    if len(shifts) != len(terms):
        raise line.error(
            f"{quoted(cell)} in cell {block_column + 1} is not a block. Write a shift from 0 to Z-1, a sum "
            "such as 0+7, or -1 for an empty block."
        )
    if len(set(shifts)) != len(shifts):
        raise line.error(f"{quoted(cell)} in cell {block_column + 1} repeats a shift. Give each shift once.")
    return shifts


def _lifting_size(
    first: Line, header: _Header | None, options: Mapping[str, str], captioned: int | None
) -> int:
    stated, given = header.z if header else None, positive_option(options, "z")
    if stated and given and stated != given:
        raise first.error(
            f"the file has Z = {stated}, but the option says z={given}. Drop it: shifts are not scaled."
        )
    z = stated or given or captioned
    if z is None:
        raise first.error(
            "if this table is a base matrix, it does not state Z, the size of its blocks. "
            f"Give it with --code-set z=NUMBER, or {_HEADER_REMEDY}. "
            "If it is H itself, it must hold nothing but zeros and ones, or else needs --code-set "
            "polynomial. If it lists positions or shifts, give --code-set format=lists, entries, shifts or "
            "dvb."
        )
    return z


def _marks(row: _Row, z: int) -> list[int]:
    sent = [integer_in(cell) == 1 for cell in row.cells]
    if not any(sent):
        raise row.line.error("the puncture line sends no bits. Write 1 for each block column that is sent.")
    marks: list[int] = np.repeat(np.where(sent, Mark.SENT, Mark.PUNCTURED), z).tolist()
    return marks
