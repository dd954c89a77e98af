"""Count a code's small elementary trapping sets, class by class.

A set is elementary if no check meets it more than twice. Each pass of the search owns some classes, and is
cut into tasks that run in a scattered order. A pass that is finished has found all of its sets. One that is
not has found a random sample of them, which says how many are missing. Only one cyclic shift of a set is ever
held.
"""

import math
import threading
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.codes import Code
from ldpc_rig.codes import graph as lengths
from ldpc_rig.floor import native
from ldpc_rig.floor.sets import Columns

MOST_ODD_ON_A_COLUMN = 4
_ODD_TIERS = (2, 4, 8, 128)
"""A limit on the odd checks prunes the search, so the sets that have few get passes of their own."""
_ODD_CHECK_WEIGHT = 30
"""Each odd check on a column helps a decoder out of the set, so a pass with one fewer is worth more."""
_KEPT_OF_A_CLASS = 20_000
_FIRST_STEPS, _USUAL_STEPS, _STEPS_A_TASK = 1_000_000, 20_000_000, 20_000_000
_LONGEST_TASK_STEPS = 600_000_000
_ROOM = 100_000
_PARTS_A_DEPTH, _DEEPEST_SPLIT = 8, 12
_WORTH_KEEPING = 0.02
"""A pass that has come so far is not begun again for one long task."""


@dataclass(frozen=True)
class Family:
    """The (a, b) sets that were found: a columns, and b checks that meet them once."""

    a: int
    b: int
    absorbing: bool
    column_odd: int
    """The most odd checks on any one column."""
    sets: int
    """With all their shifts."""
    distinct: int
    searched: float
    """The share of the search that is done."""
    examples: NDArray[np.int32] = field(repr=False)

    @property
    def is_complete(self) -> bool:
        return self.searched == 1

    @property
    def missing(self) -> int:
        """An estimate of the sets that were not found."""
        return round(self.sets * (1 / self.searched - 1))

    @property
    def up_to_shifts(self) -> list[Columns]:
        return list(map(tuple, self.examples.tolist()))


@dataclass
class Pass:
    size: int
    column_odd: int
    odd: range
    split_depth: int = 0
    done: int = 0
    tasks: int = 1
    steps_a_task: int = _STEPS_A_TASK
    seconds: float = 0.0
    seconds_on_tasks: float = 0.0
    is_hopeless: bool = False
    found: dict[tuple[int, bool], tuple[int, int, NDArray[np.int32]]] = field(default_factory=dict)
    """By odd checks and whether they absorb: the sets with and without their shifts, and the first of them.
    """

    @property
    def is_finished(self) -> bool:
        return self.done == self.tasks

    @property
    def seconds_left(self) -> float:
        return self.seconds_on_tasks * (self.tasks / self.done - 1) if self.done else 100 * self.seconds

    def take(self, rows: NDArray[np.int32]) -> None:
        keys = 2 * rows[:, 0] + rows[:, 1]
        for key in np.unique(keys).tolist():
            new, kind = rows[keys == key], (key // 2, bool(key % 2))
            sets, distinct, kept = self.found.get(kind, (0, 0, new[:0, 3:]))
            kept = np.concatenate([kept, new[: _KEPT_OF_A_CLASS - len(kept), 3:]])
            self.found[kind] = sets + int(new[:, 2].sum(dtype=np.int64)), distinct + len(new), kept


Passes = dict[tuple[int, int, int], Pass]


class Search:
    """Several threads may call `advance` at once.

    `earlier` holds the passes of another run, and is updated.
    """

    def __init__(
        self, code: Code, largest: int, column_odd: int = MOST_ODD_ON_A_COLUMN, earlier: Passes | None = None
    ) -> None:
        self._code, self._lock, self._running = code, threading.Lock(), set[int]()
        arrays = code.column_starts, code.column_rows, code.row_starts, code.row_columns
        self._graph = [np.ascontiguousarray(array, np.int32) for array in arrays]
        heaviest = int(code.column_degrees.max())
        # Without cycles of length 4, two columns share one check at most.
        self._overlap = 1 if (lengths.girth(code).value or 0) > 4 else heaviest
        known = {} if earlier is None else earlier
        self.passes = [
            known.setdefault((new.size, new.column_odd, new.odd.start), new)
            for new in _passes(largest, min(column_odd, max(heaviest - 2, 1)))
        ]

    @property
    def is_finished(self) -> bool:
        return all(each.is_finished or each.is_hopeless for each in self.passes)

    def families(self) -> list[Family]:
        with self._lock:
            found = [
                Family(each.size, b, absorbing, each.column_odd if b else 0, sets, distinct, share, examples)
                for each in self.passes
                for (b, absorbing), (sets, distinct, examples) in each.found.items()
                for share in [each.done / each.tasks]
            ]
        return sorted(found, key=lambda family: (family.a, family.b, not family.absorbing, family.column_odd))

    def summary(self) -> dict[str, Any]:
        sets = [
            {
                "a": family.a,
                "b": family.b,
                "absorbing": family.absorbing,
                "column_odd": family.column_odd,
                "found": family.sets,
                "distinct": family.distinct,
                "complete": family.is_complete,
                "missing": family.missing,
                "columns": family.examples[0].tolist(),
            }
            for family in self.families()
        ]
        return {"sets": sets, "complete": all(each.is_finished for each in self.passes)}

    def advance(self, wanted: Mapping[tuple[int, int], float] | None = None) -> bool:
        """Do a moment's work, and return False if there is none for this thread.

        Passes that can be finished soon come first. So do those with a shape (a, b) that has a share in
        `wanted`.
        """

        def priority(each: Pass) -> float:
            share = sum(part for (a, b), part in (wanted or {}).items() if a == each.size and b in each.odd)
            harmlessness: int = _ODD_CHECK_WEIGHT**each.column_odd
            return each.seconds * each.seconds_left * harmlessness / (1 + 1000 * share)

        with self._lock:
            idle = [p for p in self.passes if not (p.is_finished or p.is_hopeless or id(p) in self._running)]
            if not idle:
                return False
            chosen = min(idle, key=priority)
            self._running.add(id(chosen))
        try:
            self._work_on(chosen)
        finally:
            self._running.discard(id(chosen))
        return True

    def _work_on(self, each: Pass) -> None:
        code, began = self._code, time.monotonic()
        tasks = code.n // code.z * _PARTS_A_DEPTH**each.split_depth
        stride = next(s for s in range(int(tasks * 0.618) + 1, 2 * tasks + 1) if math.gcd(s, tasks) == 1)
        limits = [each.size, each.column_odd, each.odd.start, each.odd.stop - 1, self._overlap]
        order = [each.split_depth, tasks, stride, each.done * stride % tasks, tasks - each.done]
        effort = [_USUAL_STEPS if each.done else _FIRST_STEPS, each.steps_a_task, _ROOM]
        request = np.array([code.n, code.m, code.z, *limits, *order, *effort], np.int64)
        rows, result = np.empty((_ROOM, each.size + 3), np.int32), np.zeros(2, np.int64)
        native.call("enumerate", request, *self._graph, rows, result)
        done, sets = result.tolist()
        seconds = time.monotonic() - began
        with self._lock:
            each.seconds += seconds
            if done:
                each.tasks, each.done = tasks, each.done + done
                each.seconds_on_tasks += seconds
                each.take(rows[:sets])
            else:
                _make_room(each)


def _make_room(each: Pass) -> None:
    """Deal with a task that was too long: allow it more, or begin again with smaller tasks."""
    may_grow = 4 * each.steps_a_task <= _LONGEST_TASK_STEPS
    may_split = each.split_depth < min(each.size - 1, _DEEPEST_SPLIT)
    if may_grow and (each.done > _WORTH_KEEPING * each.tasks or not may_split):
        each.steps_a_task *= 4
    elif may_split:
        each.split_depth += 1
        each.done, each.seconds_on_tasks, each.found, each.steps_a_task = 0, 0.0, {}, _STEPS_A_TASK
    else:
        each.is_hopeless = True


def _passes(largest: int, most_on_a_column: int) -> Iterator[Pass]:
    for size in range(2, largest + 1):
        for column_odd in range(1, most_on_a_column + 1):
            for fewest, most in zip((0, *(tier + 1 for tier in _ODD_TIERS)), _ODD_TIERS, strict=False):
                if fewest <= size * column_odd and column_odd <= most:
                    yield Pass(size, column_odd, range(fewest, most + 1))
