"""Search for small trapping sets: start from the short cycles, and add a column at a time.

Only one of the cyclic shifts of a set is ever held. Work is bounded by counts, so the result is the same on
every machine.
"""

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from ldpc_rig.codes import Code
from ldpc_rig.codes import graph as lengths
from ldpc_rig.floor.sets import Columns, TannerGraph

_KEPT_OF_A_SIZE = 3000
_CYCLE_STEPS = 3_000_000


@dataclass(frozen=True)
class Family:
    """The (a, b) sets that were found: a columns, and b checks that meet them an odd number of times."""

    a: int
    b: int
    absorbing: bool
    sets: int
    """With all their shifts."""
    up_to_shifts: tuple[Columns, ...]


def search(code: Code, largest: int) -> list[Family]:
    """Find the sets in which every column lies on a cycle. Of each size, the fewest odd checks come first."""
    graph, girth = TannerGraph(code), lengths.girth(code).value
    by_size: dict[int, dict[Columns, int]] = defaultdict(dict)
    for cycle in _cycles(graph, min(girth // 2 + 1, largest)) if girth else ():
        by_size[len(cycle)][graph.canonical(cycle)] = len(graph.odd_checks(cycle))
    found: dict[tuple[int, int, bool], list[Columns]] = defaultdict(list)
    for a in range(2, largest + 1):
        grown = []
        for b, columns in heapq.nsmallest(
            _KEPT_OF_A_SIZE, ((b, columns) for columns, b in by_size[a].items())
        ):
            odd = graph.odd_checks(columns)
            if _has_no_leaf(graph, columns):
                found[a, b, graph.is_absorbing(columns, odd)].append(columns)
            if a < largest:
                touching = Counter(column for check in odd for column in graph.columns_of[check])
                grown += [
                    (b + len(graph.checks_of[column]) - 2 * times, column, columns)
                    for column, times in touching.items()
                    if column not in columns
                ]
        for b, column, columns in heapq.nsmallest(4 * _KEPT_OF_A_SIZE, grown):
            by_size[a + 1][graph.canonical((*columns, column))] = b
    return [Family(*kind, sum(map(graph.shifts, sets)), tuple(sets)) for kind, sets in sorted(found.items())]


def _has_no_leaf(graph: TannerGraph, columns: Columns) -> bool:
    meetings = Counter(check for column in columns for check in graph.checks_of[column])
    return all(sum(meetings[check] > 1 for check in graph.checks_of[column]) > 1 for column in columns)


def _cycles(graph: TannerGraph, most_columns: int) -> Iterator[Columns]:
    """A cycle is found from a column in the lowest of its blocks. The roots share the work equally."""
    roots = range(0, len(graph.checks_of), graph.z)
    for root in roots:
        paths: list[tuple[Columns, Columns]] = [((root,), ())]
        closing = {column: check for check in graph.checks_of[root] for column in graph.columns_of[check]}
        steps = _CYCLE_STEPS // len(roots)
        # The list grows while it is read, so shorter cycles come first.
        for columns, checks in paths:
            for check in graph.checks_of[columns[-1]]:
                steps -= len(graph.columns_of[check])
                for column in graph.columns_of[check] if check not in checks else ():
                    if column > root and column not in columns:
                        if closing.get(column, check) not in (check, *checks):
                            yield (*columns, column)
                        if len(columns) + 1 < most_columns:
                            paths.append(((*columns, column), (*checks, check)))
            if steps < 0:
                break
