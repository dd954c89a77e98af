"""Girth and diameter of the Tanner graph, by many breadth-first searches at once, one to a bit.

Rotating every block by one place maps the graph onto itself, so one search a block is enough.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.codes.code import Code
from ldpc_rig.codes.sparse import Adjacency

# Work is counted in words gathered, not in seconds, so that every machine skips the same codes.
WORK_LIMIT = 4_000_000_000
_CALL_WORK = 4_000  # What the NumPy calls for one group of nodes cost, however small it is.
_BATCH = 256

_Frontier = NDArray[np.uint64]


class Length(NamedTuple):
    """A number of edges, or None and the reason why there is no number."""

    value: int | None
    reason: str = ""


_SKIPPED = Length(None, "skipped: the graph is too large to search")


class _OutOfWork(Exception):
    pass


class _Searcher:
    def __init__(self, code: Code, work_limit: int) -> None:
        self._code = code
        self.work_left = work_limit

    def batches(self, side: Adjacency) -> list[NDArray[np.int_]]:
        roots = np.arange(0, len(side), self._code.z)
        return [roots[start : start + _BATCH] for start in range(0, len(roots), _BATCH)]

    def levels(
        self, side: Adjacency, roots: NDArray[np.int_], *, find_cycles: bool = False
    ) -> Iterator[tuple[_Frontier, bool]]:
        """Yield, for depth 1, 2 and so on, the nodes that each search reaches, and whether one was reached
        twice.
        """
        other = self._code.rows if side is self._code.columns else self._code.columns
        words = (len(roots) + 63) // 64
        frontier: NDArray[np.uint64] = np.zeros((len(side), words), np.uint64)
        search = np.arange(len(roots))
        frontier[roots, search // 64] = np.uint64(1) << (search % 64).astype(np.uint64)
        # In a bipartite graph, a neighbour of the frontier is either new or one level back.
        behind: NDArray[np.uint64] = np.zeros((len(other), words), np.uint64)
        while True:
            self.work_left -= (len(other.members) + len(other)) * words
            self.work_left -= _CALL_WORK * (len(other.by_degree) + 1)
            if self.work_left < 0:
                raise _OutOfWork
            ahead, closed = _advance(other, frontier, behind, find_cycles)
            if not ahead.any():
                return
            yield ahead, closed
            side, other, behind, frontier = other, side, frontier, ahead


def _advance(
    side: Adjacency, frontier: _Frontier, behind: _Frontier, find_cycles: bool
) -> tuple[_Frontier, bool]:
    ahead = np.zeros_like(behind)
    twice = np.zeros_like(behind)
    for nodes, table in side.by_degree:
        arrivals = frontier.take(table, axis=0)
        reached = np.bitwise_or.reduce(arrivals, axis=0)
        ahead[nodes] = reached
        if find_cycles:
            twice[nodes] = _set_twice(arrivals)
    new = ~behind
    return ahead & new, find_cycles and bool((twice & new).any())


def _set_twice(arrivals: _Frontier) -> _Frontier:
    """The bits that are set in more than one entry along the first axis. Overwrites `arrivals`."""
    twice = np.zeros(arrivals.shape[1:], np.uint64)
    while len(arrivals) > 1:
        half = len(arrivals) // 2
        twice |= np.bitwise_or.reduce(arrivals[:half] & arrivals[-half:], axis=0)
        arrivals[:half] |= arrivals[-half:]
        arrivals = arrivals[:-half]
    return twice


def girth(code: Code, work_limit: int = WORK_LIMIT) -> Length:
    """The length of the shortest cycle."""
    searcher = _Searcher(code, work_limit)
    side = min(code.rows, code.columns, key=len)  # Every cycle passes through both sides.
    shortest = None
    try:
        for roots in searcher.batches(side):
            for depth, (_, closed) in enumerate(searcher.levels(side, roots, find_cycles=True), 1):
                if closed:
                    shortest = 2 * depth
                if shortest is not None and 2 * depth + 2 >= shortest:
                    break
            if shortest == 4:
                break
    except _OutOfWork:
        return _SKIPPED
    return Length(shortest, "" if shortest else "none: the graph has no cycle")


def diameter(code: Code, work_limit: int = WORK_LIMIT) -> Length:
    """The largest distance between two nodes, bits and checks alike."""
    searcher = _Searcher(code, work_limit)
    try:
        sizes = [np.count_nonzero(level) for level, _ in searcher.levels(code.columns, np.arange(1))]
        if 1 + sum(sizes) < code.n + code.m:
            return Length(None, "none: the graph is not connected")
        # The other searches are about as deep, so a hopeless case shows now.
        if (code.n + code.m) // code.z // 64 * (work_limit - searcher.work_left) > searcher.work_left:
            return _SKIPPED
        depths = (
            sum(1 for _ in searcher.levels(side, roots))
            for side in (code.columns, code.rows)
            for roots in searcher.batches(side)
        )
        return Length(max(depths))
    except _OutOfWork:
        return _SKIPPED
