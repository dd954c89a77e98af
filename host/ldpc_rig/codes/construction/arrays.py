"""Permutation arrays with a target girth and diameter (Han 2007, 3.4), by random search with backtracking."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.codes import graph
from ldpc_rig.codes.code import Code
from ldpc_rig.codes.construction import Deadline, NotFound
from ldpc_rig.codes.construction.groups import Group
from ldpc_rig.codes.limits import check_size

_FULL_CIRCULANT_GIRTH = 12
_TRIES_A_BLOCK = 3
_STEPS_A_BLOCK = 30
"""Then the search starts afresh, since its first choices may be hopeless."""


@dataclass(frozen=True)
class ArrayShape:
    rows: int
    columns: int
    column_weight: int
    """Below `rows`, the other blocks are empty."""
    girth: int
    diameter: int | None


def make_array(name: str, target: ArrayShape, groups: Sequence[Group], seed: int, deadline: Deadline) -> Code:
    order = groups[0].order
    check_size(
        name, target.columns * order, target.rows * order, target.columns * target.column_weight * order
    )
    is_full = target.column_weight == target.rows and min(target.rows, target.columns) >= 2
    if (
        is_full
        and target.rows + target.columns >= 5
        and groups[0].cosets == 1
        and target.girth > _FULL_CIRCULANT_GIRTH
    ):
        raise NotFound(
            f"no full array of circulants has a girth above {_FULL_CIRCULANT_GIRTH}; "
            "lower column_weight to leave blocks empty, or make a group array"
        )
    random = np.random.default_rng(seed)
    while True:
        search = _Search(target, groups[int(random.integers(len(groups)))], random, deadline)
        if search.fill():
            code = search.code(name)
            if target.diameter is None or (graph.diameter(code).value or np.inf) <= target.diameter:
                return code


class _Search:
    def __init__(
        self, target: ArrayShape, group: Group, random: np.random.Generator, deadline: Deadline
    ) -> None:
        self._target, self._group, self._random, self._deadline = target, group, random, deadline
        self._blocks = self._places()
        self._elements: list[int] = []
        # The checks of each filled block, and the bits that they meet.
        self._checks = np.array([row * group.order + np.arange(group.order) for row, _ in self._blocks])
        self._bits = np.empty_like(self._checks)
        self._steps_left = _STEPS_A_BLOCK * len(self._blocks)

    def _places(self) -> list[tuple[int, int]]:
        """Place the blocks column by column, each in the rows that have the fewest so far."""
        target, places = self._target, []
        weights = np.zeros(target.rows)
        for column in range(target.columns):
            rows = np.argsort(weights + self._random.random(target.rows))[: target.column_weight]
            weights[rows] += 1
            places += [(int(row), column) for row in sorted(rows)]
        return places

    def fill(self) -> bool:
        choices: list[list[int]] = []
        while len(self._elements) < len(self._blocks):
            self._deadline.check()
            self._steps_left -= 1
            if len(choices) == len(self._elements):
                choices.append(self._random.permutation(self._allowed())[:_TRIES_A_BLOCK].tolist())
            if self._steps_left < 0 or not (choices[-1] or self._elements):
                return False
            if choices[-1]:
                self._try(choices[-1].pop())
            else:
                choices.pop(), self._elements.pop()
        return True

    def _try(self, element: int) -> None:
        row, column = self._blocks[place := len(self._elements)]
        self._bits[place] = column * self._group.order + self._group.permutation(element)
        self._elements.append(element)
        # A cycle may pass through the new block twice, which `_allowed` cannot see.
        if self._walk(row, self._target.girth // 2 - 1)[1]:
            self._elements.pop()

    def _allowed(self) -> NDArray[np.intp]:
        """An element joins its row's first check to the bit of that number, which must be far from it."""
        (row, column), order = self._blocks[len(self._elements)], self._group.order
        near, _ = self._walk(row, self._target.girth - 3)
        return np.flatnonzero(~near[column * order :][:order])

    def _walk(self, row: int, depth: int) -> tuple[NDArray[np.bool_], bool]:
        """The bits within `depth` edges of the row's first check, and whether two paths met."""
        filled, order = len(self._elements), self._group.order
        ends = self._checks[:filled].ravel(), self._bits[:filled].ravel()
        reached = [np.zeros(count * order, np.bool_) for count in (self._target.rows, self._target.columns)]
        reached[0][row * order] = True
        paths_met = False
        for level in range(depth):
            here, there = level % 2, 1 - level % 2
            arrivals = ends[there][reached[here][ends[here]] & ~reached[there][ends[there]]]
            before = np.count_nonzero(reached[there])
            reached[there][arrivals] = True
            paths_met |= bool(np.count_nonzero(reached[there]) - before < len(arrivals))
        return reached[1], paths_met

    def code(self, name: str) -> Code:
        group, target = self._group, self._target
        circulants = [
            (row * group.cosets + a, column * group.cosets + b, shift)
            for (row, column), element in zip(self._blocks, self._elements, strict=True)
            for a, b, shift in group.circulants(element)
        ]
        return Code.from_circulants(
            name, target.rows * group.cosets, target.columns * group.cosets, group.z, circulants
        )
