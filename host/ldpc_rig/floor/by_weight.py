"""The BSC's FER as a sum over the weights of error patterns: all where affordable, a sample beyond."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.counts.intervals import Rate, frame_error_rate
from ldpc_rig.floor.budget import TimeIsUp
from ldpc_rig.floor.estimate import Estimate
from ldpc_rig.floor.trials import Trials
from ldpc_rig.frames import Frames

_AFFORDABLE_VALUES = 1_000_000_000
"""For one weight: patterns times the code's length."""
_ENOUGH_FAILURES = 1000
_NEGLIGIBLE = 1e-3
_WORST_FRAMES = 256


@dataclass(frozen=True)
class Stratum:
    weight: int
    patterns: int
    share: Rate
    """Of the patterns that fail."""
    all_tried: bool
    failed: Frames | None

    def summary(self) -> dict[str, object]:
        failing = self.share.estimate * self.patterns
        exact = self.share.low == self.share.high
        return {"weight": self.weight, "failing": round(failing) if exact else failing, "exact": exact}


def is_short(trials: Trials) -> bool:
    """Whether enough weights can be tried in full."""
    return _is_affordable(trials, 3)


def _symmetry(trials: Trials) -> int:
    return trials.code.z if trials.is_sent.all() else 1


def _is_affordable(trials: Trials, weight: int) -> bool:
    patterns = math.comb(int(trials.is_sent.sum()), weight)
    return patterns * trials.code.n <= _AFFORDABLE_VALUES * _symmetry(trials) // 2


class WeightSpectrum:
    """The share of patterns that fail, by weight.

    It serves every crossover at which the decoder's values are those of `trials`.
    """

    def __init__(self, trials: Trials) -> None:
        self._trials = trials
        self._sent = np.flatnonzero(trials.is_sent)
        self.strata: list[Stratum] = []

    def estimate(self, trials: Trials) -> Estimate:
        from scipy.stats import binom

        weights = binom(len(self._sent), float(trials.channel.value))
        total, below, above = 0.0, 0.0, 0.0
        rest = 1.0
        for weight in range(len(self._sent) + 1):
            if weight == len(self.strata):
                try:
                    self.strata.append(self._stratum(weight))
                except TimeIsUp:
                    above += rest
                    break
            share, probability = self.strata[weight].share, weights.pmf(weight)
            total += probability * share.estimate
            below = math.hypot(below, probability * (share.estimate - share.low))
            above = math.hypot(above, probability * (share.high - share.estimate))
            if (rest := weights.sf(weight)) <= _NEGLIGIBLE * (total + above):
                break
        rate = Rate(float(total), float(max(total - below, 0)), float(min(total + above + rest, 1)))
        effective = (1.96 * total / above) ** 2 if above else math.inf
        worst = next((stratum.failed for stratum in self.strata if stratum.failed), None)
        return Estimate(trials.channel, "weights", rate, effective, worst=worst)

    def _stratum(self, weight: int) -> Stratum:
        trials, patterns = self._trials, math.comb(len(self._sent), weight)
        all_tried = weight > 0 and _is_affordable(trials, weight)
        tried = failures = 0
        failing, failed = 0.0, None
        for places, copies in self._all(weight) if all_tried else self._sample(weight):
            letters = np.ones((len(places), trials.code.n), np.int16)
            letters[np.arange(len(places))[:, None], self._sent[places]] = 0
            fails = trials.fails(frames := trials.frames_of(letters))
            tried, failures = tried + len(places), failures + int(fails.sum())
            failing += float(copies[fails].sum())
            failed = failed or (frames[np.flatnonzero(fails)[:_WORST_FRAMES]] if fails.any() else None)
            if not all_tried and (failures >= _ENOUGH_FAILURES or weight == 0):
                break
        share, seen = failing / (patterns if all_tried else tried), frame_error_rate(failures, tried)
        is_exact = all_tried and trials.decoder.depends_on_errors_alone and trials.is_sent.all()
        if (is_exact and trials.count == "codeword") or (weight == 0 and not failures):
            return Stratum(weight, patterns, Rate(share, share, share), all_tried, failed)
        scale = share / seen.estimate if failures else 1
        return Stratum(weight, patterns, Rate(share, seen.low * scale, seen.high * scale), all_tried, failed)

    def _all(self, weight: int) -> Iterator[tuple[NDArray[np.intp], NDArray[np.float64]]]:
        """Yield the patterns that begin at the start of a block, and how many each stands for.

        Each is then shifted at random, so that the sum is right on average for any decoder.
        """
        trials, n, z = self._trials, len(self._sent), _symmetry(self._trials)
        for first in range(0, n, z):
            rests = itertools.combinations(range(first + 1, n), weight - 1)
            while chunk := list(itertools.islice(rests, trials.batch)):
                rest = np.fromiter(itertools.chain.from_iterable(chunk), np.intp).reshape(
                    len(chunk), weight - 1
                )
                places = np.column_stack([np.full(len(chunk), first), rest])
                shifts = trials.random.integers(z, size=(len(places), 1))
                yield places - places % z + (places + shifts) % z, z / np.sum(places < first + z, axis=1)

    def _sample(self, weight: int) -> Iterator[tuple[NDArray[np.intp], NDArray[np.float64]]]:
        trials, n = self._trials, len(self._sent)
        for _ in range(max(_AFFORDABLE_VALUES // 4 // (trials.batch * trials.code.n), 1)):
            if weight**2 < n:
                places = np.sort(trials.random.integers(n, size=(trials.batch, weight)))
                places = places[np.diff(places).all(axis=1)]
            else:
                places = np.argpartition(trials.random.random((trials.batch // 8, n)), weight - 1)[:, :weight]
            yield places, np.ones(len(places))
