"""Importance sampling towards many sets at once.

A frame's noise is the channel's, except on one shift of one set, where it is tilted towards the wrong sign.
A failure weighs its true probability over its probability under the whole mixture, so no frame counts twice,
whichever sets it touches. The mixture first adapts, by cross-entropy, and is then held fixed.
"""

import ctypes
import functools
import time
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.counts.intervals import Rate
from ldpc_rig.floor.estimate import FEWEST_EFFECTIVE_SAMPLES, Estimate
from ldpc_rig.floor.sets import Columns
from ldpc_rig.floor.trials import Trials, draw_letters
from ldpc_rig.frames import Frames
from ldpc_rig.toolchain.cache import cached_build
from ldpc_rig.toolchain.compiler import find_compiler

Reals = NDArray[np.float64]

# With 0.5 a tilted bit is as often wrong as right, and with 1 it is as a sent 1 would be.
_TILTS = np.array([0.4, 0.55, 0.7, 0.9])
_LARGEST_LLR = 60.0
_MOST_SHIFTED_SETS = 400_000
_ENOUGH_SAMPLES = 1000
_ADAPTING_SHARE, _ROUNDS = 0.5, 10
_HEAVIEST, _SHARE_OF_NEW_SETS = 500, 0.1
_ADAPTING_FAILURES, _FAILURES_A_BATCH = 3000, 300
_WORST_FRAMES = 256


def estimate(
    trials: Trials,
    sets: Mapping[Columns, float],
    seconds: float,
    sets_of: Callable[[Frames], Iterable[Columns]] = lambda _: (),
) -> Estimate:
    """Estimate the FER by importance sampling.

    `sets` has a first guess of each one's share of the failures. `sets_of` may name more.
    """
    started, mixture = time.monotonic(), _Mixture(trials, sets)
    for done in range(1, _ROUNDS + 1):
        heaviest = mixture.adapt(started + seconds * _ADAPTING_SHARE * done / _ROUNDS)
        # A failure that weighs much lies where the mixture is thin.
        mixture = mixture.with_sets(sets_of(heaviest) if heaviest else ())
    samples, weights, failed = 0, np.empty(0), list[Frames]()
    while not samples or (time.monotonic() < started + seconds and _effective(weights) < _ENOUGH_SAMPLES):
        drawn, frames, letters = mixture.failures()
        samples, weights = samples + drawn, np.concatenate([weights, mixture.weigh(letters)[0]])
        failed = [Frames.joined([*failed, frames])] if len(weights) < 8 * _WORST_FRAMES else failed
    mean = float(weights.sum()) / samples
    spread = 1.96 * float(np.sqrt(np.square(weights).sum() - samples * mean**2)) / samples
    worst = failed[0][np.argsort(-weights[: len(failed[0].seeds)])[:_WORST_FRAMES]] if failed else None
    rate = Rate(mean, max(mean - spread, 0), min(mean + spread, 1))
    return Estimate(trials.channel, "importance", rate, _effective(weights), lower_bound=True, worst=worst)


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


@functools.cache
def _library() -> ctypes.CDLL:
    compiler, source = find_compiler(), Path(__file__).with_name("weigh.cpp")

    def build(folder: Path) -> None:
        compiler.run(["-O2", "-shared", source, "-o", "weigh.so"], doing="compiling the weights", cwd=folder)

    folder = cached_build("kernels", [source.read_text(), compiler.identity], build, "compiling the weights")
    return ctypes.CDLL(str(folder / "weigh.so"))


class _Mixture:
    def __init__(self, trials: Trials, sets: Mapping[Columns, float]) -> None:
        self._trials, z = trials, trials.code.z
        kept = sorted(sets, key=lambda columns: -sets[columns])[: max(_MOST_SHIFTED_SETS // z, 1)]
        self._sets = kept
        self._guess = np.array([sets[columns] for columns in kept]) / sum(sets[columns] for columns in kept)
        self._set_shares, self._tilt_shares = self._guess, np.full(len(_TILTS), 1 / len(_TILTS))

        self._columns = np.concatenate(kept)
        self._starts = np.cumsum([0, *map(len, kept)], dtype=np.int32)
        self._places = (self._columns + self._columns // z * z).astype(np.int32)

        tilts = -_TILTS[:, None] * _true_llrs(trials)
        tilted = trials.alphabet.probabilities * np.exp(tilts)
        self._tilted = tilted / tilted.sum(axis=1, keepdims=True)
        self._gains = np.ascontiguousarray(tilts.T - np.log(tilted.sum(axis=1)), np.float32)
        self._batch = 64

    def failures(self) -> tuple[int, Frames, NDArray[np.int16]]:
        """Draw one batch, and return its size and the frames that fail, with their letters."""
        trials, random, size, z = self._trials, self._trials.random, self._batch, self._trials.code.z
        letters = draw_letters(trials.alphabet.probabilities, (size, trials.code.n), random)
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
        for tilt, probabilities in enumerate(self._tilted):
            here = tilts[rows] == tilt
            letters[rows[here], columns[here]] = draw_letters(probabilities, (int(here.sum()),), random)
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
        _library().weigh(
            len(letters), code.n, code.z, sets, *(ctypes.c_void_p(array.ctypes.data) for array in arrays)
        )
        return found

    def adapt(self, deadline: float) -> Frames | None:
        """Returns the failures that weigh most. Part of the first guess stays, so no set is ever left out."""
        by_set, by_tilt = np.zeros(len(self._set_shares)), np.zeros(len(_TILTS))
        weights, failed = np.empty(0), list[Frames]()
        while len(weights) < _ADAPTING_FAILURES and time.monotonic() < deadline:
            _, frames, letters = self.failures()
            more, more_by_set, more_by_tilt = self.weigh(letters)
            weights, failed = np.concatenate([weights, more]), [*failed, frames]
            by_set, by_tilt = by_set + more_by_set, by_tilt + more_by_tilt
        if not by_set.any():
            return None
        # One freak failure must not take the mixture over.
        pace = 0.3 * min(_effective(weights) / FEWEST_EFFECTIVE_SAMPLES, 1)
        self._set_shares = pace * by_set / by_set.sum() + (0.7 - pace) * self._set_shares + 0.3 * self._guess
        self._tilt_shares += (
            2 * pace * (0.8 * by_tilt / by_tilt.sum() + 0.2 / len(_TILTS) - self._tilt_shares)
        )
        return Frames.joined(failed)[np.argsort(-weights)[:_HEAVIEST]]

    def with_sets(self, sets: Iterable[Columns]) -> "_Mixture":
        shares = dict(zip(self._sets, self._set_shares, strict=True))
        if not (new := set(sets) - shares.keys()):
            return self
        added = dict.fromkeys(new, min(_SHARE_OF_NEW_SETS / len(new), 4 / len(shares)))
        wider = _Mixture(self._trials, dict(zip(self._sets, self._guess, strict=True)) | added)
        wider._set_shares = np.array([shares.get(columns) or added[columns] for columns in wider._sets])
        wider._set_shares /= wider._set_shares.sum()
        wider._tilt_shares, wider._batch = self._tilt_shares, self._batch
        return wider
