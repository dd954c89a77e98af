"""The sets that importance sampling draws towards, and a first guess of each one's share of the failures."""

import functools
import math
import threading
from collections import Counter
from collections.abc import Sequence

from ldpc_rig.floor import harvest
from ldpc_rig.floor.search import Family
from ldpc_rig.floor.sets import Columns, TannerGraph
from ldpc_rig.floor.trials import Trials
from ldpc_rig.frames import Frames

Shape = tuple[int, int]

_COMPLETED_SIZE = 10
_SEARCHED_SETS, _OF_AN_UNSEEN_CLASS = 60_000, 2000
_VARIED_CORES = 64


class KnownSets:
    """Threads share it. `failures` counts the failures that were seen on each set, and is updated."""

    def __init__(self, graph: TannerGraph, failures: Counter[Columns]) -> None:
        self._graph, self._failures, self._lock = graph, failures, threading.Lock()
        self.shape = functools.cache(self._shape)

    def __len__(self) -> int:
        return len(self._failures)

    def _shape(self, columns: Columns) -> Shape:
        return len(columns), len(self._graph.odd_checks(columns))

    def _seen(self) -> Counter[Columns]:
        with self._lock:
            return self._failures.copy()

    def learn(self, trials: Trials, failed: Frames) -> set[Columns]:
        """Note the sets behind some failures, and return them."""
        found = harvest.sets_of(trials, self._graph, failed)
        if not trials.alphabet.is_binary:
            whole = {self._graph.completed(columns) for columns in found if len(columns) < _COMPLETED_SIZE}
            found.update(whole - found.keys())
        with self._lock:
            self._failures.update(found)
        return set(found)

    def explore(self, trials: Trials) -> None:
        """Vary the smallest patterns of errors that fail, to find their relatives."""
        if cores := list(self._seen()):
            fewest = min(map(len, cores))
            smallest = [core for core in cores if len(core) <= fewest + 1]
            tried = [smallest[i] for i in trials.random.integers(len(smallest), size=_VARIED_CORES)]
            failed = harvest.neighbouring_failures(trials, self._graph, tried)
            new = harvest.sets_of(trials, self._graph, failed)
            with self._lock:
                self._failures.update(new.keys() - self._failures.keys())

    def shares_by_shape(self) -> dict[Shape, float]:
        failures = Counter[Shape]()
        for columns, count in self._seen().items():
            failures[self.shape(columns)] += count
        total = failures.total()
        return {shape: count / total for shape, count in failures.items()}

    def guess(self, trials: Trials, searched: Sequence[Family]) -> dict[Columns, float]:
        """Return the sets with their shares, which are a blend of several ways to guess."""
        seen, by_shape = self._seen(), self.shares_by_shape()
        sets, room = dict.fromkeys(seen), _SEARCHED_SETS
        # Where one set of a shape has failed, so will the others. Of the rest, small classes come first.
        for family in sorted(searched, key=lambda f: (-by_shape.get((f.a, f.b), 0), f.b, f.a)):
            matters = (family.a, family.b) in by_shape or family.column_odd <= 1
            taken = family.up_to_shifts[: room if matters else min(room, _OF_AN_UNSEEN_CLASS)]
            sets.update(dict.fromkeys(taken))
            if not (room := room - len(taken)):
                break
        shapes = {columns: self.shape(columns) for columns in sets}
        sizes = Counter(shapes.values())
        guesses = [
            {columns: by_shape.get(shape, 0) / sizes[shape] for columns, shape in shapes.items()},
            # At a cleaner point than where failures were seen, small sets with few odd checks gain.
            {columns: 0.5 ** sum(shape) / sizes[shape] for columns, shape in shapes.items()},
            {columns: 1 / sizes[shape] for columns, shape in shapes.items()},
        ]
        if trials.alphabet.is_binary and seen:
            raw, fewest = max(trials.channel.raw_error_rate, 1e-15), min(map(len, seen))
            by_size = {columns: raw ** (len(columns) - fewest) for columns in seen}
            guesses += [by_size, {columns: share * seen[columns] for columns, share in by_size.items()}]
        blend = dict.fromkeys(sets, 0.0)
        for guess in guesses:
            total = math.fsum(guess.values()) or 1
            for columns, share in guess.items():
                blend[columns] += share / total
        return blend
