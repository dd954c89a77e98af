"""MacKay's alist format: sizes, largest weights, two lines of weights, then two sets of index lists."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ldpc_rig.codes.code import Code
from ldpc_rig.codes.limits import check_size
from ldpc_rig.codes.options import boolean_option, check_options
from ldpc_rig.codes.text import Line

_Entries = dict[tuple[int, int], Line]
"""Where each (node, neighbour) pair was listed. Both count from 1, as in the file."""


@dataclass(frozen=True)
class _Side:
    """The columns or the rows."""

    noun: str
    weights: list[int]
    line: Line


def read_alist(name: str, lines: Sequence[Line], options: Mapping[str, str]) -> Code:
    header = lines[0]
    check_options(header.source, "an alist file", options, ["transposed"])
    first_count, second_count = header.integers()[:2]
    check_size(header.where, max(first_count, second_count), min(first_count, second_count))
    if [len(line.filled_cells()) for line in lines[2:4]] == [second_count, first_count]:
        first_count, second_count = second_count, first_count  # Only the header is the other way round.
    transposed = boolean_option(options, "transposed")
    if transposed is None:
        transposed = first_count < second_count
    first_noun, second_noun = ("row", "column") if transposed else ("column", "row")

    # The largest weights add nothing to the weights themselves.
    rest = iter(lines[2:])
    first = _read_weights(rest, first_noun, first_count, second_count, lines[-1])
    second = _read_weights(rest, second_noun, second_count, first_count, lines[-1])
    n, m = (second_count, first_count) if transposed else (first_count, second_count)
    edges = sum(first.weights)
    check_size(first.line.where, n, m, edges)
    if edges != sum(second.weights):
        raise second.line.error(
            f"the {second.noun} weights add up to {sum(second.weights)}, but the {first.noun} weights on "
            f"line {first.line.number} to {edges}. Correct the weights."
        )

    # Zeros are padding and the weights tell where each list ends, so line breaks matter only for messages.
    lists = [(line, line.integers()) for line in rest]
    if sum(len(numbers) - numbers.count(0) for _, numbers in lists) != 2 * edges:
        _explain_wrong_count(lists, (first, second), lines[-1])
    indices = ((line, index) for line, numbers in lists for index in numbers if index)
    forward, backward = _read_entries(indices, first, second), _read_entries(indices, second, first)
    _check_agreement(forward, backward, first, second)

    pairs = np.array(list(forward if transposed else backward), np.int32).reshape(-1, 2) - 1
    return Code.from_circulants(name, m, n, 1, np.column_stack([pairs, np.zeros(len(pairs), np.int32)]))


def _read_weights(lines: Iterator[Line], noun: str, count: int, largest: int, last: Line) -> _Side:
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
            return _Side(noun, weights, used[0])
    raise last.error(
        f"the file is cut short: it ends after {len(weights)} of {count} {noun} weights. Get a complete copy."
    )


def _explain_wrong_count(lists: list[tuple[Line, list[int]]], sides: Sequence[_Side], last: Line) -> None:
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


def _read_entries(indices: Iterator[tuple[Line, int]], side: _Side, other: _Side) -> _Entries:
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


def _check_agreement(forward: _Entries, backward: _Entries, first: _Side, second: _Side) -> None:
    """Both sets have the same size, so either each has an entry that the other lacks, or neither has."""
    lone = next((pair for pair in forward if pair[::-1] not in backward), None)
    if lone is not None:
        other = next(pair for pair in backward if pair[::-1] not in forward)
        raise forward[lone].error(
            f"the {first.noun} lists contradict the {second.noun} lists. {first.noun.capitalize()} {lone[0]} "
            f"lists {second.noun} {lone[1]}, which does not list it; on line {backward[other].number}, "
            f"{second.noun} {other[0]} lists {first.noun} {other[1]}, which does not list it. "
            "Correct one of them."
        )
