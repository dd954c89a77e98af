"""Permutation arrays with a target girth and diameter (Han 2007, 3.4), by random search with backtracking."""

from collections import Counter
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
    column_weight: int | Sequence[int]
    """Of all block columns, or of each. Below `rows`, the other blocks are empty."""
    girth: int
    diameter: int | None

    @property
    def weights(self) -> list[int]:
        weight = self.column_weight
        return [weight] * self.columns if isinstance(weight, int) else list(weight)


def make_array(name: str, target: ArrayShape, groups: Sequence[Group], seed: int, deadline: Deadline) -> Code:
    order = groups[0].order
    check_size(name, target.columns * order, target.rows * order, sum(target.weights) * order)
    is_full = min(target.weights) == target.rows and min(target.rows, target.columns) >= 2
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


def _slots(places: Sequence[tuple[int, int]]) -> list[tuple[int, int]]:
    """Count, for each block, those that come before it in its row and in its column."""
    in_row, in_column, slots = Counter[int](), Counter[int](), []
    for row, column in places:
        slots.append((in_row[row], in_column[column]))
        in_row[row] += 1
        in_column[column] += 1
    return slots


class _Search:
    def __init__(
        self, target: ArrayShape, group: Group, random: np.random.Generator, deadline: Deadline
    ) -> None:
        self._target, self._group, self._random, self._deadline = target, group, random, deadline
        self._blocks = self._places()
        self._elements: list[int] = []
        self._slots = _slots(self._blocks)
        # The bits of each check, and the checks of each bit. An empty slot names the node after the last.
        self._sizes = m, n = target.rows * group.order, target.columns * group.order
        row_slots, column_slots = np.max(self._slots, axis=0) + 1
        self._neighbours = np.full((m, row_slots), n), np.full((n, column_slots), m)
        self._steps_left = _STEPS_A_BLOCK * len(self._blocks)

    def _places(self) -> list[tuple[int, int]]:
        """Place the blocks column by column, each in the rows that have the fewest so far."""
        target, places = self._target, []
        weights = np.zeros(target.rows)
        for column, weight in enumerate(target.weights):
            rows = np.argsort(weights + self._random.random(target.rows))[:weight]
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
                choices.pop()
                self._take_back()
        return True

    def _try(self, element: int) -> None:
        (row, column), order = self._blocks[len(self._elements)], self._group.order
        bits, checks = self._next_slots()
        permutation = self._group.permutation(element)
        bits[:] = column * order + permutation
        checks[permutation] = np.arange(row * order, (row + 1) * order)
        self._elements.append(element)
        # A cycle may pass through the new block twice, which `_allowed` cannot see.
        if self._walk(row, self._target.girth // 2 - 1)[1]:
            self._take_back()

    def _take_back(self) -> None:
        self._elements.pop()
        bits, checks = self._next_slots()
        checks[:], bits[:] = self._sizes

    def _next_slots(self) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """Views of where the next block's bits and checks stand in the tables of neighbours."""
        place, order = len(self._elements), self._group.order
        bits, checks = (
            table[block * order : (block + 1) * order, slot]
            for table, block, slot in zip(
                self._neighbours, self._blocks[place], self._slots[place], strict=True
            )
        )
        return bits, checks

    def _allowed(self) -> NDArray[np.intp]:
        """An element joins its row's first check to the bit of that number, which must be far from it."""
        (row, column), order = self._blocks[len(self._elements)], self._group.order
        far, _ = self._walk(row, self._target.girth - 3)
        return np.flatnonzero(far[column * order :][:order])

    def _walk(self, row: int, depth: int) -> tuple[NDArray[np.bool_], bool]:
        """The bits more than `depth` edges from the row's first check, and whether two paths met."""
        unreached = [np.ones(size + 1, np.bool_) for size in self._sizes]
        frontier = np.array([row * self._group.order])
        unreached[0][frontier] = unreached[0][-1] = unreached[1][-1] = False
        paths_met = False
        for level in range(depth):
            there = unreached[1 - level % 2]
            arrivals = self._neighbours[level % 2].take(frontier, axis=0).ravel()
            arrivals = arrivals[there[arrivals]]
            before = there.copy()
            there[arrivals] = False
            (frontier,) = (before ^ there).nonzero()
            paths_met |= len(frontier) < len(arrivals)
        return unreached[1], paths_met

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
