"""The work at one point of a prediction, in short turns that any thread may take."""

import itertools
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from ldpc_rig.floor import importance
from ldpc_rig.floor.evidence import Evidence
from ldpc_rig.floor.failures import frames_at
from ldpc_rig.floor.known_sets import KnownSets
from ldpc_rig.floor.search import Family
from ldpc_rig.floor.splitting import Splitting
from ldpc_rig.floor.trials import Trials
from ldpc_rig.frames import Frames

_TURN_S = 0.4
_FIRST_SAMPLING_S, _LONGEST_SAMPLING_S = 1.5, 40.0
_LEARNT_VALUES, _WORST_FRAMES = 1 << 17, 64
_FIRST_INDEX = 1 << 63
"""Past every shard, so that these frames are never ones that a run has counted."""


@dataclass
class _Bench:
    """What one thread needs, with the splitting that it has under way."""

    trials: Trials
    splitting: Splitting | None = None


class PointWork:
    """`run` numbers this run among those that add to the evidence, so that each draws other noise."""

    def __init__(self, trials: Trials, evidence: Evidence, sets: KnownSets, run: int) -> None:
        self.trials, self.evidence, self._sets, self._run = trials, evidence, sets, run
        self.worst: Frames | None = None
        self._lock, self._benches, self._numbers = threading.Lock(), list[_Bench](), itertools.count()
        self._next_index, self._frames_a_turn = _FIRST_INDEX + (run << 44), 16
        self.frames_a_second = 0.0
        """Of one thread that counts."""
        self._learnt_at_once = max(_LEARNT_VALUES // trials.code.n, 8)

    @contextmanager
    def _bench(self) -> Iterator[_Bench]:
        with self._lock:
            idle = self._benches.pop() if self._benches else None
        bench = idle or _Bench(self.trials.for_another_thread([self._run, next(self._numbers)]))
        yield bench
        self._benches.append(bench)

    def count(self) -> None:
        with self._lock:
            span = range(self._next_index, self._next_index + self._frames_a_turn)
            self._next_index = span.stop
        with self._bench() as bench:
            trials, began = bench.trials, time.monotonic()
            counts = trials.engine.count(trials.source, span).counts
            seconds = time.monotonic() - began
            self.frames_a_second = counts.frames / seconds
            if seconds < _TURN_S / 4:
                self._frames_a_turn = 4 * (span.stop - span.start)
            with self._lock:
                self.evidence.frames += counts.frames
                self.evidence.errors += (
                    counts.info_frame_errors if trials.count == "info" else counts.frame_errors
                )
            if indices := counts.failures["index"][: self._learnt_at_once].tolist():
                failed = frames_at(trials.source, indices)
                self.worst = self.worst or failed
                self._sets.learn(trials, failed)

    def split(self) -> None:
        until = time.monotonic() + _TURN_S
        with self._bench() as bench:
            splitting = bench.splitting = bench.splitting or Splitting(bench.trials)
            while not splitting.is_done and time.monotonic() < until:
                splitting.advance()
            if splitting.is_done:
                bench.splitting = None
                self.evidence.splittings.append(splitting.estimate)
                self.worst = self.worst or splitting.failures(_WORST_FRAMES)
                # These failures owe nothing to the known sets, so they show what those lack.
                self._sets.learn(bench.trials, splitting.failures(min(self._learnt_at_once, _WORST_FRAMES)))

    def explore(self) -> None:
        with self._bench() as bench:
            self._sets.explore(bench.trials)

    def sample(self, searched: Callable[[], Sequence[Family]]) -> None:
        """Do one round of importance sampling. Each is longer than the last, and knows more sets."""
        evidence = self.evidence
        with self._bench() as bench:
            trials = bench.trials
            if not (guess := self._sets.guess(trials, searched())):
                trials.budget.wait(_TURN_S)
                return
            seconds = min(max(1.6 * evidence.sampling_seconds, _FIRST_SAMPLING_S), _LONGEST_SAMPLING_S)
            evidence.sampling_seconds = seconds
            found, worst = importance.sample(
                trials,
                guess,
                min(seconds, 0.9 * trials.budget.left),
                lambda failed: self._sets.learn(trials, failed),
                self._sets.shape,
            )
        with self._lock:
            evidence.add_sampled(found)
            self.worst = worst or self.worst
