"""Tells the layouts of text files apart, by their first lines."""

from collections.abc import Mapping, Sequence
from statistics import mode
from typing import Literal

from ldpc_rig.codes.formats.row_lists import holds_pairs
from ldpc_rig.files import tables
from ldpc_rig.files.tables import Line


def non_binary_layout(lines: Sequence[Line]) -> Literal["pairs", "alist", "rows"] | None:
    """Tell which non-binary format a file has.

    All but the pairs open with `N M q`, as a base matrix opens with its sizes and Z.
    """
    if holds_pairs(lines[0]):
        return "pairs"
    header = _counts(lines[0])
    if len(header) != 3 or header[2] <= 2 or len(lines) < 2:
        return None
    n, m, q = header
    is_field = not q & (q - 1)
    could_be_blocks = len(lines) - 1 in (m, m + 1, n, n + 1)
    widths = [len(line.filled_cells()) for line in (lines[1:] if could_be_blocks else lines[1:4])]
    has_largest = widths[0] == 2 and len(lines) > 2
    if not could_be_blocks or len(set(widths)) > 1:
        if has_largest and (_are_weights(lines[2:], n, m) or _are_weights(lines[2:], m, n)):
            return "alist"
        if _are_weights(lines[1:], n, m) and (is_field or not could_be_blocks):
            return "rows"
    # A damaged file shows by the widths of its lines, which in a base matrix are all alike.
    if (could_be_blocks and mode(widths) in (n, m)) or not is_field:
        return None
    if len(set(widths[:3])) == 1 or any(sign in lines[1].text for sign in "+-"):
        return None
    if has_largest and n != 2 and (widths[1] == n or widths[2:3] == [m]):
        return "alist"
    return "rows" if widths[0] == n or widths[1:2] == [m] else None


def opens_with_sizes(lines: Sequence[Line]) -> bool:
    """Whether two or three numbers stand above a table of another width."""
    widths = [len(line.filled_cells()) for line in lines[:2]]
    return widths[0] in (2, 3) and widths[0] != widths[-1]


def is_alist(lines: Sequence[Line], options: Mapping[str, str]) -> bool:
    """An alist file opens with two sizes (and perhaps q = 2), then the two largest weights."""
    header = _counts(lines[0])
    if len(header) < 2 or header[2:] not in ([], [2]):
        return False
    if len(lines) == 1:
        return True
    if len(lines[1].filled_cells()) != 2:
        return False
    # A base matrix with two blocks a row opens alike, but it never gets wider.
    narrow = len(lines) > 2 and all(len(line.filled_cells()) == 2 for line in lines[2:5])
    is_short = len(lines) <= header[1] + 2 and header[0] == 2
    return not ((narrow and "z" in options) or is_short)


def _counts(line: Line) -> list[int]:
    """The line's numbers, or nothing unless all of them are whole and not negative."""
    cells = line.filled_cells()
    numbers = [number for number in map(tables.integer_in, cells) if number is not None and number >= 0]
    return numbers if len(numbers) == len(cells) else []


def _are_weights(lines: Sequence[Line], columns: int, rows: int) -> bool:
    """Whether two runs of these lengths and of equal sums come first, each of them in whole lines."""
    rest, sums = iter(lines), []
    for count, largest in ((columns, rows), (rows, columns)):
        weights: list[int] = []
        while len(weights) < count and (line := next(rest, None)) and (numbers := _counts(line)):
            weights += numbers
        if len(weights) != count or max(weights, default=0) > largest:
            return False
        sums.append(sum(weights))
    return sums[0] == sums[1] > 0
