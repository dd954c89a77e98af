"""Importance sampling towards many sets at once.

A frame's noise is the channel's, except on one shift of one set, where it is tilted towards the wrong sign.
A failure weighs its true probability over its probability under the whole mixture, so no frame counts twice,
whichever sets it touches. The mixture first adapts, by cross-entropy, and is then held fixed.
"""

import contextlib
import itertools
import time
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.counts.intervals import Rate
from ldpc_rig.floor import native
from ldpc_rig.floor.budget import TimeIsUp
from ldpc_rig.floor.estimate import FEWEST_EFFECTIVE_SAMPLES
from ldpc_rig.floor.noise_walk import LetterTable
from ldpc_rig.floor.sets import Columns
from ldpc_rig.floor.trials import Trials
from ldpc_rig.frames import Frames

Reals = NDArray[np.float64]

# With 0.5 a tilted bit is as often wrong as right, and with 1 it is as a sent 1 would be.
_TILTS = np.array([0.4, 0.55, 0.7, 0.9])
_LARGEST_LLR = 60.0
_MOST_SETS, _MOST_SHIFTED_SETS = 40_000, 2_000_000
_ENOUGH_SAMPLES = 1000
_ADAPTING_SHARE, _ROUNDS = 0.5, 6
_HEAVIEST_VALUES, _SHARE_OF_NEW_SETS = 1 << 18, 0.1
_ADAPTING_FAILURES, _FAILURES_A_BATCH = 3000, 300
_WORST_FRAMES = 256


@dataclass(frozen=True)
class Sampled:
    """The weights of the failures among so many samples."""

    samples: int = 0
    weights: Reals = field(default_factory=lambda: np.empty(0))

    def __add__(self, other: "Sampled") -> "Sampled":
        return Sampled(self.samples + other.samples, np.concatenate([self.weights, other.weights]))

    @property
    def effective(self) -> float:
        return _effective(self.weights)

    @property
    def rate(self) -> Rate:
        if not self.samples:
            return Rate(0, 0, 1)
        mean = float(self.weights.sum()) / self.samples
        variance = max(float(np.square(self.weights).sum()) - self.samples * mean**2, 0)
        spread = 1.96 * variance**0.5 / self.samples
        return Rate(mean, max(mean - spread, 0), min(mean + spread, 1))

    @property
    def lower_limit(self) -> float:
        """A figure that holds even if a few weights dominate, since those are cut down to the others."""
        if self.effective >= FEWEST_EFFECTIVE_SAMPLES:
            return self.rate.low
        if len(self.weights) < FEWEST_EFFECTIVE_SAMPLES:
            return 0.0
        cap = np.sort(self.weights)[-FEWEST_EFFECTIVE_SAMPLES]
        return Sampled(self.samples, np.minimum(self.weights, cap)).rate.low


def sample(
    trials: Trials,
    sets: Mapping[Columns, float],
    seconds: float,
    sets_of: Callable[[Frames], Iterable[Columns]] = lambda _: (),
    shape: Callable[[Columns], Hashable] = len,
) -> tuple[Sampled, Frames | None]:
    """Sample the FER, and return the failures that weigh most too.

    `sets` has a first guess of each one's share of the failures, and `sets_of` may name more. Sets of one
    `shape` learn from each other.
    """
    started, mixture = time.monotonic(), _Mixture(trials, sets, shape)
    for done in range(1, _ROUNDS + 1):
        heaviest = mixture.adapt(started + seconds * _ADAPTING_SHARE * done / _ROUNDS)
        # A failure that weighs much lies where the mixture is thin.
        mixture = mixture.with_sets(sets_of(heaviest) if heaviest else ())
    found, heaviest_failures = Sampled(), _Heaviest(min(_WORST_FRAMES, trials.batch))
    with contextlib.suppress(TimeIsUp):
        while not found.samples or (
            time.monotonic() < started + seconds and found.effective < _ENOUGH_SAMPLES
        ):
            drawn, frames, letters = mixture.failures()
            weights = mixture.weigh(letters)[0]
            found += Sampled(drawn, weights)
            heaviest_failures.add(frames, weights)
    return found, heaviest_failures.frames


class _Heaviest:
    """The few failures that weigh most, so that memory does not grow with the samples."""

    def __init__(self, most: int) -> None:
        self._most, self._weights = most, np.empty(0)
        self.frames: Frames | None = None

    def add(self, frames: Frames, weights: Reals) -> None:
        if len(weights):
            weights = np.concatenate([self._weights, weights])
            kept = np.argsort(-weights)[: self._most]
            self._weights = weights[kept]
            self.frames = Frames.joined([self.frames, frames] if self.frames else [frames])[kept]


def _effective(weights: Reals) -> float:
    if not weights.any():
        return 0.0
    scaled = weights / weights.max()
    return float(scaled.sum() ** 2 / np.square(scaled).sum())


def _true_llrs(trials: Trials) -> Reals:
    """The channel is symmetric, so a value's mirror image gives its probability under a sent 1."""
    alphabet = trials.alphabet
    mirrored = trials.source.value_format.for_words(alphabet.values, np.ones(len(alphabet.values), np.uint8))
    logs = np.log(np.maximum(alphabet.probabilities, 1e-300))
    opposite = np.interp(mirrored, alphabet.values, logs, left=-700, right=-700)
    llrs = np.maximum.accumulate(np.clip(logs - opposite, -_LARGEST_LLR, _LARGEST_LLR))
    return np.asarray(llrs)


class _Mixture:
    def __init__(
        self, trials: Trials, sets: Mapping[Columns, float], shape: Callable[[Columns], Hashable]
    ) -> None:
        self._trials, self._shape, z = trials, shape, trials.code.z
        kept = sorted(sets, key=sets.__getitem__, reverse=True)[: min(_MOST_SHIFTED_SETS // z, _MOST_SETS)]
        numbers: dict[Hashable, int] = {}
        self._classes = np.array([numbers.setdefault(shape(columns), len(numbers)) for columns in kept])
        self._sets = kept
        self._guess = np.array([sets[columns] for columns in kept]) / sum(sets[columns] for columns in kept)
        self._set_shares, self._tilt_shares = self._guess, np.full(len(_TILTS), 1 / len(_TILTS))

        self._columns = np.fromiter(itertools.chain.from_iterable(kept), np.int64)
        self._starts = np.cumsum([0, *map(len, kept)], dtype=np.int32)
        self._places = (self._columns + self._columns // z * z).astype(np.int32)

        tilts = -_TILTS[:, None] * _true_llrs(trials)
        tilted = trials.alphabet.probabilities * np.exp(tilts)
        self._tilted = [LetterTable(row[None]) for row in tilted]
        self._gains = np.ascontiguousarray(tilts.T - np.log(tilted.sum(axis=1)), np.float32)
        self._batch = 64

    def failures(self) -> tuple[int, Frames, NDArray[np.int16]]:
        """Draw one batch, and return its size and the frames that fail, with their letters."""
        trials, random, size, z = self._trials, self._trials.random, self._batch, self._trials.code.z
        letters = trials.fresh.draw((size, trials.code.n), random)
        chosen, shifts = (
            random.choice(len(self._sets), size, p=self._set_shares),
            random.integers(z, size=size),
        )
        tilts = random.choice(len(_TILTS), size, p=self._tilt_shares)
        rows = np.repeat(np.arange(size), np.diff(self._starts)[chosen])
        columns = self._columns[
            self._starts[chosen][rows] + np.arange(len(rows)) - np.searchsorted(rows, rows)
        ]
        columns = columns - columns % z + (columns + shifts[rows]) % z
        for tilt, table in enumerate(self._tilted):
            here = tilts[rows] == tilt
            letters[rows[here], columns[here]] = table.draw((int(here.sum()),), random)
        frames = trials.frames_of(letters)
        failed = np.flatnonzero(trials.fails(frames))
        self._batch = min(size * (1 + (len(failed) < _FAILURES_A_BATCH)), trials.batch)
        return size, frames[failed], letters[failed]

    def weigh(self, letters: NDArray[np.int16]) -> tuple[Reals, Reals, Reals]:
        """Return each frame's weight, and the sum of the weights shared out by set and by tilt."""
        code, sets = self._trials.code, len(self._sets)
        found = np.empty(len(letters)), np.zeros(sets), np.zeros(len(_TILTS))
        shares = np.log(self._set_shares / code.z), np.log(self._tilt_shares)
        arrays = (
            np.ascontiguousarray(letters),
            self._trials.is_sent,
            self._gains,
            self._starts,
            self._places,
            *shares,
            *found,
        )
        native.call("weigh", len(letters), code.n, code.z, sets, *arrays)
        return found

    def adapt(self, deadline: float) -> Frames | None:
        """Move the shares towards the failures, and return those that weigh most.

        Part of the first guess stays, so no set is ever left out.
        """
        by_set, by_tilt = np.zeros(len(self._set_shares)), np.zeros(len(_TILTS))
        weights, heaviest = np.empty(0), _Heaviest(max(_HEAVIEST_VALUES // self._trials.code.n, 16))
        while len(weights) < _ADAPTING_FAILURES and time.monotonic() < deadline:
            _, frames, letters = self.failures()
            more, more_by_set, more_by_tilt = self.weigh(letters)
            weights = np.concatenate([weights, more])
            heaviest.add(frames, more)
            by_set, by_tilt = by_set + more_by_set, by_tilt + more_by_tilt
        if not by_set.any():
            return None
        # One freak failure must not take the mixture over.
        pace = 0.1 + 0.25 * min(_effective(weights) / FEWEST_EFFECTIVE_SAMPLES, 1)
        # A class may have more sets than there are failures, so most of a set's credit goes to its class.
        by_class = (np.bincount(self._classes, by_set) / np.bincount(self._classes))[self._classes]
        learnt = (0.4 * by_set + 0.6 * by_class) / by_set.sum()
        self._set_shares = pace * learnt + (0.9 - pace) * self._set_shares + 0.1 * self._guess
        self._tilt_shares += (
            2 * pace * (0.8 * by_tilt / by_tilt.sum() + 0.2 / len(_TILTS) - self._tilt_shares)
        )
        return heaviest.frames

    def with_sets(self, sets: Iterable[Columns]) -> "_Mixture":
        shares = dict(zip(self._sets, self._set_shares, strict=True))
        if not (new := set(sets) - shares.keys()):
            return self
        added = dict.fromkeys(new, min(_SHARE_OF_NEW_SETS / len(new), 4 / len(shares)))
        wider = _Mixture(self._trials, dict(zip(self._sets, self._guess, strict=True)) | added, self._shape)
        wider._set_shares = np.array([shares.get(columns) or added[columns] for columns in wider._sets])
        wider._set_shares /= wider._set_shares.sum()
        wider._tilt_shares, wider._batch = self._tilt_shares, self._batch
        return wider
