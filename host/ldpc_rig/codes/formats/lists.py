"""Tables without a header that list positions or shifts. Each kind says whether a table is its own.

A base matrix looks much the same, so each test asks for what chance would hardly give one.
"""

from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ldpc_rig.codes.code import Code
from ldpc_rig.codes.formats.ones import from_entries
from ldpc_rig.codes.lifting_sizes import LIFTING_SETS
from ldpc_rig.codes.limits import check_size
from ldpc_rig.codes.options import option, positive_option
from ldpc_rig.files.tables import Line, integer_array, integer_in
from ldpc_rig.files.values import whole_number

DVB_GROUP = 360

Rows = list[list[int]]
_FEWEST_LINES = 6
_BLANK = -1


class ListFormat(NamedTuple):
    looks_like: str
    is_own: Callable[[Rows], bool]
    read: Callable[[str, Sequence[Line], Mapping[str, str]], Code]
    options: tuple[str, ...] = ()
    holds_h: bool = True
    """Whether it gives the ones of H, which may be transposed, rather than its circulants."""


def numbers_of(lines: Sequence[Line]) -> Rows | None:
    """Return the numbers, with `_BLANK` for an empty cell. None if any is negative or no number."""
    rows = []
    for line in lines:
        cells = line.cells()
        numbers = [
            number for cell in cells if cell and (number := integer_in(cell)) is not None and number >= 0
        ]
        if len(numbers) != sum(map(bool, cells)):
            return None
        blanks = next(place for place, cell in enumerate(cells) if cell) if numbers else 0
        rows.append([_BLANK] * blanks + numbers)
    # A spreadsheet's empty margin is no part of the table.
    margin = min(row.count(_BLANK) for row in rows)
    return [row[margin:] for row in rows]


def _rows(lines: Sequence[Line]) -> Rows:
    if rows := numbers_of(lines):
        return rows
    line = next(line for line in lines if numbers_of([line]) is None)
    line.integers()
    raise line.error("this format has no negative numbers. Remove it, or name another format.")


def _counts_up(numbers: set[int]) -> bool:
    """Whether they are all the numbers from 0 or 1 to the largest."""
    return bool(numbers) and min(numbers) in (0, 1) and len(numbers) == max(numbers) - min(numbers) + 1


def _rises(numbers: Sequence[object]) -> bool:
    return all(first < second for first, second in pairwise(numbers))  # type: ignore[operator]


# A line for each check, with its columns


def _without_padding(rows: Rows) -> Rows:
    """Drop the zeros that pad a list. Lists that count from 1 may be filled up with zeros."""
    stripped = [[int(n) for n in np.trim_zeros(row, "b")] if row and not row[-1] else row for row in rows]
    return stripped if not any(0 in row for row in stripped) and len(set(map(len, rows))) == 1 else rows


def _is_index_lists(rows: Rows) -> bool:
    if _is_entries(rows) or max(map(len, rows)) < 2:
        return False
    rows = _without_padding(rows)
    used = {number for row in rows for number in row}
    if len(rows) < 3 or not _counts_up(used) or any(len(set(row)) != len(row) for row in rows):
        return False
    is_ragged = len(set(map(len, rows))) > 1
    # Random shifts also cover a small Z, but in far fewer rows than a code of so many columns has checks.
    return all(map(_rises, rows)) or (len(rows) >= _FEWEST_LINES and (is_ragged or len(rows) > len(rows[0])))


def _read_index_lists(name: str, lines: Sequence[Line], options: Mapping[str, str]) -> Code:
    rows = [[number for number in row if number != _BLANK] for row in _without_padding(_rows(lines))]
    checks = np.repeat(np.arange(len(rows)), list(map(len, rows)))
    columns = integer_array(number for row in rows for number in row)
    first = min(int(columns.min(initial=1)), 1)
    shape = (len(rows), int(columns.max(initial=0)) + 1 - first)
    entries = (checks + first, columns, np.ones(len(columns), int))
    return from_entries(name, shape, entries, lambda entry: lines[checks[entry]].where, first)


# A line for each one, with its row and column


def _is_entries(rows: Rows) -> bool:
    if len(rows) < 2 * _FEWEST_LINES or {len(row) for row in rows} not in ({2}, {3}):
        return False
    # MATLAB's `spconvert` takes the size from a last entry of 0.
    rows = rows[:-1] if rows[-1][2:] == [0] else rows
    if any(row[2:] not in ([], [1]) for row in rows) or len({(row[0], row[1]) for row in rows}) != len(rows):
        return False
    checks, columns = {row[0] for row in rows}, {row[1] for row in rows}
    return _counts_up(checks) and _counts_up(columns) and min(checks) == min(columns)


def _read_entries(name: str, lines: Sequence[Line], options: Mapping[str, str]) -> Code:
    rows = _rows(lines)
    for line, row in zip(lines, rows, strict=True):
        if len(row) not in (2, 3):
            raise line.error("an entry of H is its row, its column and perhaps a 1.")
    checks, columns, values = integer_array(n for row in rows for n in [*row, 1][:3]).reshape(-1, 3).T
    first = int(min(checks.min(), columns.min(), 1))
    shape = (int(checks.max()) + 1 - first, int(columns.max()) + 1 - first)
    ones = slice(None) if values[-1] else slice(-1)
    entries = checks[ones], columns[ones], values[ones]
    return from_entries(name, shape, entries, lambda entry: lines[entry].where, first)


def without_line_of_sizes(lines: list[Line]) -> list[Line]:
    """Drop a first line that gives the numbers of rows and columns of the indices below it."""
    if len(lines) < 3 or len(lines[0].filled_cells()) not in (2, 3) or not (table := numbers_of(lines)):
        return lines
    sizes, rows = sorted(table[0][:2]), _without_padding(table[1:])
    if _is_entries(rows) and rows[0] < rows[-1]:
        shape = [len({row[0] for row in rows}), len({row[1] for row in rows})]
    elif _is_index_lists(rows):
        shape = [len(rows), len({number for row in rows for number in row})]
    else:
        return lines
    # A third number is that of the ones. A base matrix has its Z there.
    has_third = len(table[0]) == 3 and table[0][2] not in (len(rows), sum(map(len, rows)))
    return lines[1:] if sizes == sorted(shape) and not has_third else lines


# A line for each block, with its row, its column and its shift in each set, as 3GPP prints them


def _shift_rows(rows: Rows) -> Rows:
    """Fill in the row numbers that are given only once, and drop a heading that numbers the sets."""
    filled: Rows = []
    for row in rows[1:] if rows[0][:2] == [_BLANK, _BLANK] else rows:
        filled.append([filled[-1][0], *row[1:]] if filled and row[:1] == [_BLANK] else row)
    return filled


def _is_shift_list(rows: Rows) -> bool:
    rows = _shift_rows(rows)
    if len(rows) < _FEWEST_LINES or len(set(map(len, rows))) > 1 or len(rows[0]) < 3 or _is_entries(rows):
        return False
    block_rows, block_columns = {row[0] for row in rows}, {row[1] for row in rows}
    in_order = _rises([row[:2] for row in rows]) and min(block_rows) == min(block_columns)
    return (
        in_order
        and _counts_up(block_rows)
        and _counts_up(block_columns)
        and len(block_columns) > len(block_rows)
    )


def _read_shift_list(name: str, lines: Sequence[Line], options: Mapping[str, str]) -> Code:
    rows = _shift_rows(_rows(lines))
    for line, row in zip(reversed(lines), reversed(rows), strict=False):
        if len(row) != len(rows[0]) or len(row) < 3 or _BLANK in row:
            raise line.error("give each block its row, its column and as many shifts as the first has.")
    if not rows or (z := positive_option(options, "z")) is None:
        raise lines[0].error("this list of shifts does not state Z. Give it with --code-set z=NUMBER.")
    sets = len(rows[0]) - 2
    chosen = option(options, "set", whole_number(0, sets - 1))
    if chosen is None and sets > 1:
        usual = f" For Z = {z}, 5G takes set {LIFTING_SETS[z]}." if sets == 8 and z in LIFTING_SETS else ""
        raise lines[0].error(
            f"there are {sets} sets of shifts. Give --code-set set=NUMBER, from 0 on.{usual}"
        )
    table = integer_array(n for row in rows for n in (row[0], row[1], row[2 + (chosen or 0)] % z)).reshape(
        -1, 3
    )
    table[:, :2] -= min(table[:, :2].min(), 1)
    return Code.from_circulants(name, int(table[:, 0].max()) + 1, int(table[:, 1].max()) + 1, z, table)


# A line for each group of 360 information bits, with the checks of its first bit, as DVB prints them


def _is_address_table(rows: Rows) -> bool:
    widths = [len(row) for row in rows]
    # A base matrix that has lost a cell is ragged too, but hardly has such numbers and no empty block.
    is_like_a_base_matrix = len(set(widths)) == 1 and len(rows) <= widths[0]
    if is_like_a_base_matrix or widths != sorted(widths, reverse=True) or min(widths) < 2:
        return False
    return max(map(max, rows)) >= DVB_GROUP and not _is_index_lists(rows)


def _read_address_table(name: str, lines: Sequence[Line], options: Mapping[str, str]) -> Code:
    rows = [[number for number in row if number != _BLANK] for row in _rows(lines)]
    k, highest = DVB_GROUP * len(rows), max(max(row, default=0) for row in rows)
    if (n := positive_option(options, "n")) is None:
        fewest = k + (highest // DVB_GROUP + 1) * DVB_GROUP
        raise lines[0].error(
            f"this looks like a DVB table of addresses, with K = {k}, which does not state N. Give it with "
            f"--code-set n=NUMBER; it is at least {fewest}."
        )
    m = n - k
    if m <= highest or m % DVB_GROUP:
        raise lines[0].error(
            f"{len(rows)} lines make K = {k}, and N - K must be a multiple of {DVB_GROUP} above the address "
            f"{highest}. Correct n, and give each group one line."
        )
    check_size(lines[0].where, n, m, DVB_GROUP * sum(map(len, rows)))
    group = np.repeat(np.arange(len(rows)), [DVB_GROUP * len(row) for row in rows])
    bit = np.arange(len(group)) % DVB_GROUP
    addresses = integer_array(number for row in rows for number in row).repeat(DVB_GROUP)
    # Each parity bit accumulates the one before it.
    staircase = np.arange(m)
    checks = np.concatenate([(addresses + bit * (m // DVB_GROUP)) % m, staircase, staircase[1:]])
    columns = np.concatenate([group * DVB_GROUP + bit, k + staircase, k + staircase[:-1]])
    entries = (checks, columns, np.ones(len(checks), int))
    return from_entries(
        name, (m, n), entries, lambda entry: lines[group[min(entry, len(group) - 1)]].where, 0
    )


LIST_FORMATS = {
    "lists": ListFormat("a list of the columns of each check", _is_index_lists, _read_index_lists),
    "entries": ListFormat("a list of the row and column of each one", _is_entries, _read_entries),
    "shifts": ListFormat(
        "a list of blocks and their shifts", _is_shift_list, _read_shift_list, ("set",), False
    ),
    "dvb": ListFormat("a DVB table of addresses", _is_address_table, _read_address_table, ("n",)),
}
