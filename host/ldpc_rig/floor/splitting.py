"""Multilevel splitting: a FER from the bit-exact decoder alone, with no list of sets.

A frame's hardness is the number of iterations that it takes, and a failure is hardest. Early iterations are
coarse steps, so among those the bits that were wrong before the last one break ties. The FER is a product of
ratios: of the frames that reach one level of hardness, the share that reach the next. Each ratio is counted
on a population of frames whose noise walks at random, and never below the level. The frames that reach the
next level become the next population.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.floor.noise_walk import Letters
from ldpc_rig.floor.trials import Trials
from ldpc_rig.frames import Frames

_SPREADS = (1.0, 0.8, 0.6, 0.45, 0.33, 0.24, 0.17, 0.12, 0.08, 0.05)
_FEWEST_KEPT, _MOST_KEPT = 0.2, 0.5
"""The walk's steps grow or shrink to keep this share of them."""
_GRADED_ITERATIONS, _GRADES = 8, 4096
_NEW_SEED_SHARE = 0.1
_LEVEL_SHARE = 0.1
_SETTLING_STEPS, _COUNTED_STEPS, _PATIENT_STEPS = 3, 8, 30
_FEWEST_FRAMES, _MOST_FRAMES = 128, 512


@dataclass
class _Population:
    letters: Letters
    entries: NDArray[np.uint64]
    seeds: NDArray[np.uint64]
    hardness: NDArray[np.int64]

    def __len__(self) -> int:
        return len(self.seeds)

    def rows(self, rows: NDArray[np.intp]) -> "_Population":
        return _Population(self.letters[rows], self.entries[rows], self.seeds[rows], self.hardness[rows])

    def put(self, places: NDArray[np.intp], other: "_Population", rows: NDArray[np.intp]) -> None:
        for name in ("letters", "entries", "seeds", "hardness"):
            getattr(self, name)[places] = getattr(other, name)[rows]


def can_split(trials: Trials) -> bool:
    """Whether the decoder's iterations say how hard a frame was."""
    decoder = trials.decoder
    return "iterations" in decoder.reports and decoder.settings.get("early_stop", True) is not False


def _next_level(hardness: NDArray[np.int64], level: int) -> int:
    """Return the highest level that enough frames reach, and that leaves at least the easiest behind."""
    usual = int(np.sort(hardness)[int((1 - _LEVEL_SHARE) * len(hardness))])
    easiest = int(hardness.min())
    return usual if usual > easiest or easiest == hardness.max() > level else easiest + 1


class Splitting:
    """One independent estimate, which `advance` works out a step at a time."""

    def __init__(self, trials: Trials) -> None:
        self._trials = trials
        self._size = int(np.clip(trials.batch, _FEWEST_FRAMES, _MOST_FRAMES))
        self._level, self._spread = 0, 0
        self._population = self._decoded(trials.fresh.draw((self._size, trials.code.n), trials.random))
        self.estimate = 1.0
        """The share of all frames that reach the present level. In the end it is the FER."""
        self._begin_level()

    @property
    def is_done(self) -> bool:
        return self._level >= (self._trials.decoder.iteration_limit + 1) * _GRADES

    def failures(self, most: int) -> Frames:
        """Return some of the last population. They are failures as counting would find them."""
        chosen = self._population.rows(np.arange(min(most, self._size)))
        return self._trials.received(chosen.letters, chosen.entries, chosen.seeds)

    def advance(self) -> None:
        before = self._population.hardness.copy()
        self._walk()
        self._steps += 1
        hardness = self._population.hardness
        if self._steps <= _SETTLING_STEPS:
            self._settled.append(hardness.copy())
            self._next = _next_level(np.concatenate(self._settled), self._level)
            return
        self._arrivals += int(np.count_nonzero((hardness >= self._next) & (before < self._next)))
        self._sample(np.flatnonzero(hardness >= self._next))
        steps = self._steps - _SETTLING_STEPS
        share = self._reached / (steps * self._size)
        # A frame that stays at the next level is no new evidence, so arrivals are what must be many.
        has_enough = steps >= _COUNTED_STEPS and self._arrivals >= self._size // 4
        if has_enough or (steps >= _PATIENT_STEPS and share >= _LEVEL_SHARE / 2):
            self.estimate *= share
            kept = self._trials.random.permutation(min(self._reached, self._size))
            self._population = self._survivors.rows(np.resize(kept, self._size))
            self._level = self._next
            self._begin_level()

    def _begin_level(self) -> None:
        self._next = self._level + 1
        self._steps: int = 0
        self._reached: int = 0
        self._arrivals: int = 0
        self._settled: list[NDArray[np.int64]] = []
        self._survivors: _Population = self._population.rows(np.arange(self._size))

    def _decoded(self, letters: Letters, old: _Population | None = None) -> _Population:
        trials = self._trials
        entries, seeds = trials.draw_words_and_seeds(len(letters))
        if old:
            stays = trials.random.random(len(letters)) >= max(_NEW_SEED_SHARE, _SPREADS[self._spread] ** 4)
            entries[stays], seeds[stays] = old.entries[stays], old.seeds[stays]
        return _Population(letters, entries, seeds, self._hardness(trials.received(letters, entries, seeds)))

    def _hardness(self, frames: Frames) -> NDArray[np.int64]:
        trials = self._trials
        iterations = trials.iterations(frames)
        hardness = iterations * _GRADES
        if trials.decoder.traces(in_rtl=False):
            # A frame that is below the level whatever its grade needs none.
            last = min(_GRADED_ITERATIONS, trials.decoder.iteration_limit)
            for taken in range(max(self._level // _GRADES, 1), last + 1):
                if len(rows := np.flatnonzero(iterations == taken)):
                    wrong = np.count_nonzero(trials.wrong_bits(frames[rows], taken - 1), axis=1)
                    hardness[rows] += np.minimum(wrong, _GRADES - 1)
        return hardness

    def _walk(self) -> None:
        trials, population = self._trials, self._population
        letters = trials.walk(_SPREADS[self._spread]).redraw(population.letters, trials.random)
        tried = self._decoded(letters, population)
        kept = np.flatnonzero(tried.hardness >= self._level)
        population.put(kept, tried, kept)
        if len(kept) < _FEWEST_KEPT * self._size:
            self._spread = min(self._spread + 1, len(_SPREADS) - 1)
        elif len(kept) > _MOST_KEPT * self._size:
            self._spread = max(self._spread - 1, 0)

    def _sample(self, rows: NDArray[np.intp]) -> None:
        """Keep a uniform sample of all the frames that have reached the next level."""
        numbers = self._reached + np.arange(len(rows))
        places = np.where(numbers < self._size, numbers, self._trials.random.integers(numbers + 1))
        self._survivors.put(places[places < self._size], self._population, rows[places < self._size])
        self._reached += len(rows)
