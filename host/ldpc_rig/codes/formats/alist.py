"""MacKay's alist format: sizes, largest weights, two lines of weights, then two sets of index lists."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.codes.code import Code
from ldpc_rig.codes.limits import check_size
from ldpc_rig.errors import InputError, RigWarning
from ldpc_rig.files.tables import Line

_MOST_PADDED_ENTRIES = 1 << 23
_Entries = dict[tuple[int, int], Line]
"""Where each (node, neighbour) pair was listed. Both count from 1, as in the file."""


@dataclass(frozen=True)
class Side:
    """The columns or the rows."""

    noun: str
    weights: list[int]
    line: Line


def alist_text(code: Code) -> str:
    """Write an alist, columns first, padded with zeros unless that would make it mostly padding."""
    sides = (code.columns, code.rows)
    largest = [int(side.degrees.max()) for side in sides]
    header = [code.n, code.m] + ([code.q] if code.q > 2 else [])
    lines = [header, largest, *(side.degrees.tolist() for side in sides)]
    padded = code.n * largest[0] + code.m * largest[1] <= _MOST_PADDED_ENTRIES
    coefficients = (code.column_coefficients, code.row_coefficients)
    for side, weight, elements in zip(sides, largest, coefficients, strict=True):
        step = 2 if code.q > 2 else 1
        numbers = np.column_stack([side.members + 1, elements])[:, :step].ravel().tolist()
        width = step * max(1, weight if padded else 0)
        lists = (numbers[start:stop] for start, stop in pairwise((step * side.starts).tolist()))
        lines += [members + [0] * (width - len(members)) for members in lists]
    return "".join(" ".join(map(str, line)) + "\n" for line in lines)


def read_graph(
    name: str,
    lines: Sequence[Line],
    rows_first: bool | None,
    indices_of: Callable[[Line], list[int]] = Line.integers,
) -> tuple[Code, bool]:
    """The ones of H, and whether its rows came first."""
    header = lines[0]
    first_count, second_count = header.integers()[:2]
    check_size(header.where, max(first_count, second_count), min(first_count, second_count))
    if [len(line.filled_cells()) for line in lines[2:4]] == [second_count, first_count]:
        first_count, second_count = second_count, first_count  # Only the header is the other way round.
    transposed = first_count < second_count if rows_first is None else rows_first
    first_noun, second_noun = ("row", "column") if transposed else ("column", "row")

    # The largest weights add nothing to the weights themselves.
    rest = iter(lines[2:])
    first, second = read_sides(rest, (first_noun, first_count), (second_noun, second_count), lines[-1])
    n, m = (second_count, first_count) if transposed else (first_count, second_count)
    edges = sum(first.weights)

    # Zeros are padding and the weights tell where each list ends, so line breaks matter only for messages.
    lists = [(line, indices_of(line)) for line in rest]
    if sum(len(numbers) - numbers.count(0) for _, numbers in lists) != 2 * edges:
        _explain_wrong_count(lists, (first, second), lines[-1])
    pairs = _sound_pairs(lists, first, second)
    if pairs is None:
        indices = ((line, index) for line, numbers in lists for index in numbers if index)
        forward, backward = _read_entries(indices, first, second), _read_entries(indices, second, first)
        raise _contradiction(forward, backward, first, second)
    if transposed and rows_first is None:
        warnings.warn(
            f"{header.where}: the smaller size comes first, so the file is read as transposed, with "
            f"N = {n} and M = {m}. If H has more rows than columns, give --code-set transposed=false; "
            "transposed=true silences this.",
            RigWarning,
            stacklevel=2,
        )
    rows, columns = pairs if transposed else pairs[::-1]
    return Code.from_circulants(
        name, m, n, 1, np.column_stack([rows, columns, np.zeros_like(rows)])
    ), transposed


def read_sides(
    lines: Iterator[Line], one: tuple[str, int], other: tuple[str, int], last: Line
) -> tuple[Side, Side]:
    """The two runs of weights, given the noun and the number of nodes of each side."""
    first = _read_weights(lines, *one, other[1], last)
    second = _read_weights(lines, *other, one[1], last)
    edges = sum(first.weights)
    check_size(first.line.where, one[1], other[1], edges)
    if edges != sum(second.weights):
        raise second.line.error(
            f"the {second.noun} weights add up to {sum(second.weights)}, but the {first.noun} weights on "
            f"line {first.line.number} to {edges}. Correct the weights."
        )
    return first, second


def _sound_pairs(lists: list[tuple[Line, list[int]]], first: Side, second: Side) -> NDArray[np.int64] | None:
    """The nodes of the first side over their neighbours, from 0, unless something is wrong with the lists."""
    counts = len(first.weights), len(second.weights)
    listed = np.fromiter((index for _, numbers in lists for index in numbers if index), np.float64)
    listed = listed.reshape(2, -1) - 1
    if (listed < 0).any() or (listed[0] >= counts[1]).any() or (listed[1] >= counts[0]).any():
        return None
    forward, backward = listed.astype(np.int64)
    nodes = [
        np.repeat(np.arange(len(side.weights), dtype=np.int64), side.weights) for side in (first, second)
    ]
    keys = np.sort(nodes[0] * counts[1] + forward)
    if not np.diff(keys).all() or not np.array_equal(keys, np.sort(backward * counts[1] + nodes[1])):
        return None
    return np.array(np.divmod(keys, counts[1]))


def _read_weights(lines: Iterator[Line], noun: str, count: int, largest: int, last: Line) -> Side:
    """Read `count` weights, which may be wrapped over several lines."""
    weights: list[int] = []
    used: list[Line] = []
    for line in lines:
        numbers = line.integers()
        used.append(line)
        if len(weights) + len(numbers) > count:
            raise used[0].error(
                f"the header promises {count} {noun} weights, but {len(weights or numbers)} start here. "
                "Correct the header or the weights."
            )
        for weight in numbers:
            if not 0 <= weight <= largest:
                raise line.error(f"a {noun} weight of {weight} is not between 0 and {largest}. Correct it.")
        weights += numbers
        if len(weights) == count:
            return Side(noun, weights, used[0])
    raise last.error(
        f"the file is cut short: it ends after {len(weights)} of {count} {noun} weights. Get a complete copy."
    )


def _explain_wrong_count(lists: list[tuple[Line, list[int]]], sides: Sequence[Side], last: Line) -> None:
    """Find the first list that disagrees with its weight, taking one list a line."""
    filled = ((line, numbers) for line, numbers in lists if any(numbers))
    for side in sides:
        for node, weight in enumerate(side.weights, 1):
            if not weight:
                continue
            line, numbers = next(filled, (last, []))
            found = len(numbers) - numbers.count(0)
            if found < weight and line is last and 0 not in numbers:
                raise last.error(
                    f"the file is cut short: it ends before the list of {side.noun} {node} of "
                    f"{len(side.weights)} is complete. Get a complete copy."
                )
            if found < weight and 0 in numbers[:weight]:
                raise line.error(
                    f"{side.noun} {node} has weight {weight}, but an index of 0 stands among its first "
                    f"{weight} entries. Indices count from 1, and 0 is only padding."
                )
            if found != weight:
                raise line.error(
                    f"{side.noun} {node} has weight {weight} on line {side.line.number}, but its list has "
                    f"{found} entries. Correct the list or the weight."
                )
    raise next(filled)[0].error("there are more numbers after the last list. Remove them.")


def _read_entries(indices: Iterator[tuple[Line, int]], side: Side, other: Side) -> _Entries:
    entries: _Entries = {}
    for node, weight in enumerate(side.weights, 1):
        for _ in range(weight):
            line, index = next(indices)
            if not 1 <= index <= len(other.weights):
                raise line.error(
                    f"{side.noun} {node} lists {other.noun} {index}, but the {other.noun}s go from 1 to "
                    f"{len(other.weights)}. Correct the index."
                )
            if (node, index) in entries:
                raise line.error(f"{side.noun} {node} lists {other.noun} {index} twice. Correct the list.")
            entries[node, index] = line
    return entries


def _contradiction(forward: _Entries, backward: _Entries, first: Side, second: Side) -> InputError:
    """The sets differ and have the same size, so each has an entry that the other lacks."""
    lone = next(pair for pair in forward if pair[::-1] not in backward)
    other = next(pair for pair in backward if pair[::-1] not in forward)
    return forward[lone].error(
        f"the {first.noun} lists contradict the {second.noun} lists. {first.noun.capitalize()} {lone[0]} "
        f"lists {second.noun} {lone[1]}, which does not list it; on line {backward[other].number}, "
        f"{second.noun} {other[0]} lists {first.noun} {other[1]}, which does not list it. "
        "Correct one of them."
    )
