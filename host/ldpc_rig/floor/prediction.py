"""Predict a curve: choose a method for each point, and find the sets that importance sampling needs."""

import logging
import math
import time
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ldpc_rig.counts.intervals import frame_error_rate
from ldpc_rig.decoders import Decoder
from ldpc_rig.engines.engine import batches
from ldpc_rig.floor import harvest, importance
from ldpc_rig.floor.by_weight import Stratum, WeightSpectrum, is_short
from ldpc_rig.floor.estimate import Estimate
from ldpc_rig.floor.failures import frames_at
from ldpc_rig.floor.search import search
from ldpc_rig.floor.sets import Columns, TannerGraph
from ldpc_rig.floor.trials import Trials
from ldpc_rig.frames import Bsc, Channel, Frames

# Shares of the time. Importance sampling has the rest.
_PLAIN_SHARE, _HARVEST_SHARE, _EXPLORING_SHARE = 0.01, 0.3, 0.15
_PLAIN_ERRORS = 200
_PROBE_ERRORS = 10
_HARVESTED_ERRORS = 10_000
_SEARCHED_SIZE, _SEARCHED_OF_A_SIZE = 10, 100
_NOISIEST_RAW_RATE = 0.3

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Prediction:
    points: Sequence[Estimate]
    strata: Sequence[Stratum]
    """On a short code's BSC, if one spectrum serves all points."""
    sets: int
    """That importance sampling drew towards, up to shifts."""


class Predictor:
    def __init__(self, decoder: Decoder, *, seed: int, count: str, seconds: float, workers: int) -> None:
        self._decoder, self._seed, self._count = decoder, seed, count
        self._seconds, self._workers = seconds, workers
        self._graph = TannerGraph(decoder.code.binary)
        self._spectra: dict[object, WeightSpectrum] = {}
        self._seen: Counter[Columns] = Counter()
        self._seen_at = 0.0
        """The raw error rate of the harvest."""

    def trials(self, channel: Channel) -> Trials:
        return Trials(self._decoder, channel, self._seed, self._count)

    def learn(self, trials: Trials, failed: Iterable[Frames]) -> None:
        for frames in failed:
            self._seen += harvest.sets_of(trials, self._graph, frames)

    def predict(self, channels: Sequence[Channel]) -> Prediction:
        deadline = time.monotonic() + self._seconds
        found: dict[Channel, Estimate] = {}
        open_points: list[Trials] = []
        for trials in map(self.trials, sorted(channels, key=lambda channel: -channel.raw_error_rate)):
            estimate = self._by_weight(trials) or (None if open_points else self._plainly(trials))
            if estimate and estimate.is_sound:
                found[trials.channel] = estimate
            else:
                open_points.append(trials)
        if open_points:
            self._find_sets(open_points[0])
        for done, trials in enumerate(open_points):
            log.info("%s: importance sampling", trials.channel)
            seconds = max(deadline - time.monotonic(), 0.25 * self._seconds) / (len(open_points) - done)
            found[trials.channel] = self._by_importance(trials, seconds)
        strata = next(iter(self._spectra.values())).strata if len(self._spectra) == 1 else ()
        return Prediction(
            [found[channel] for channel in channels], strata, len(self._seen) if open_points else 0
        )

    def _by_weight(self, trials: Trials) -> Estimate | None:
        if not isinstance(trials.channel, Bsc) or not is_short(trials):
            return None
        alike = (trials.alphabet.values.tobytes(), trials.decoder.sigma)
        return self._spectra.setdefault(alike, WeightSpectrum(trials)).estimate(trials)

    def _plainly(self, trials: Trials) -> Estimate:
        counts = harvest.count_plainly(trials, _PLAIN_SHARE * self._seconds, _PLAIN_ERRORS, self._workers)
        errors = counts.info_frame_errors if self._count == "info" else counts.frame_errors
        worst = (
            frames_at(trials.source, counts.failures["index"][:_PLAIN_ERRORS].tolist()) if errors else None
        )
        return Estimate(trials.channel, "plain", frame_error_rate(errors, counts.frames), errors, worst=worst)

    def _find_sets(self, trials: Trials) -> None:
        trials = self._harvest_point(trials)
        counts = harvest.count_plainly(
            trials, _HARVEST_SHARE * self._seconds, _HARVESTED_ERRORS, self._workers
        )
        indices = counts.failures["index"].tolist()
        parts = batches(range(len(indices)), trials.code.n)
        self.learn(trials, (frames_at(trials.source, indices[part.start : part.stop]) for part in parts))
        self._seen_at = trials.channel.raw_error_rate
        log.info(
            "%d failures at %s lie on %d sets, up to shifts", len(indices), trials.channel, len(self._seen)
        )

        kept: Counter[int] = Counter()
        common = {self._shape(columns) for columns, failures in self._seen.items() if failures}
        for family in search(trials.code, _SEARCHED_SIZE):
            # Where one set of a shape has failed, so will the others.
            has_failed = (family.a, family.b) in common and not trials.alphabet.is_binary
            room = len(family.up_to_shifts) if has_failed else max(_SEARCHED_OF_A_SIZE - kept[family.a], 0)
            for columns in family.up_to_shifts[:room]:
                self._seen[columns] += 0
            kept[family.a] += len(family.up_to_shifts)
        if trials.alphabet.is_binary:
            self._explore(trials)

    def _shape(self, columns: Columns) -> tuple[int, int]:
        return len(columns), len(self._graph.odd_checks(columns))

    def _explore(self, trials: Trials) -> None:
        deadline = time.monotonic() + _EXPLORING_SHARE * self._seconds
        cores = sorted((core for core, failures in self._seen.items() if failures), key=len)
        while cores and time.monotonic() < deadline:
            smallest = [core for core in cores if len(core) <= len(cores[0]) + 1]
            tried = [smallest[i] for i in trials.random.integers(len(smallest), size=256)]
            failed = harvest.neighbouring_failures(trials, self._graph, tried)
            new = harvest.sets_of(trials, self._graph, failed).keys() - self._seen.keys()
            self._seen.update(dict.fromkeys(new, 1))
            cores = sorted([*cores, *new], key=len)

    def _harvest_point(self, trials: Trials) -> Trials:
        """The cleanest, from this one up, at which failures come often enough."""
        seconds = _PLAIN_SHARE * self._seconds / 2
        while (
            harvest.count_plainly(trials, seconds, _PROBE_ERRORS, self._workers).frame_errors < _PROBE_ERRORS
        ):
            if (noisier := _noisier(trials.channel)) is None:
                break
            trials = self.trials(noisier)
        return trials

    def _by_importance(self, trials: Trials, seconds: float) -> Estimate:
        if not self._seen:
            return Estimate(trials.channel, "importance", frame_error_rate(0, 0), 0, lower_bound=True)
        raw = max(trials.channel.raw_error_rate, 1e-15)
        ratio = min(raw / max(self._seen_at, 1e-15), 1)
        smallest = min(map(len, self._seen))
        if trials.alphabet.is_binary:
            # Three guesses: by size alone, by what was seen, and all alike.
            guesses = [
                {
                    columns: (failures > 0) * raw ** (len(columns) - smallest)
                    for columns, failures in self._seen.items()
                },
                {
                    columns: failures * ratio ** (len(columns) - smallest)
                    for columns, failures in self._seen.items()
                },
                dict.fromkeys(self._seen, 1.0),
            ]
        else:
            guesses = [*self._guesses_by_shape(ratio), dict.fromkeys(self._seen, 1.0)]
        scales = [
            share / (math.fsum(guess.values()) or 1)
            for share, guess in zip((0.45, 0.45, 0.1), guesses, strict=True)
        ]
        sets = {
            columns: sum(scale * guess[columns] for scale, guess in zip(scales, guesses, strict=True))
            for columns in self._seen
        }

        def sets_of(failed: Frames) -> Iterable[Columns]:
            found = set(harvest.sets_of(trials, self._graph, failed))
            if not trials.alphabet.is_binary:
                found |= {
                    self._graph.completed(columns) for columns in found if len(columns) < _SEARCHED_SIZE
                }
            self._seen.update(dict.fromkeys(found - self._seen.keys(), 1))
            return found

        return importance.estimate(trials, sets, seconds, sets_of)

    def _guesses_by_shape(self, ratio: float) -> list[dict[Columns, float]]:
        """Guess each set's share of the failures.

        Sets of one shape share its failures: as they were seen, and with the small ones gaining.
        """
        shapes = {columns: self._shape(columns) for columns in self._seen}
        sets, failures = Counter(shapes.values()), Counter[tuple[int, int]]()
        for columns, shape in shapes.items():
            failures[shape] += self._seen[columns]
        return [
            {
                columns: failures[shape] / sets[shape] * ratio ** (gain * sum(shape))
                for columns, shape in shapes.items()
            }
            for gain in (0.1, 0.5)
        ]


def _noisier(channel: Channel) -> Channel | None:
    return None if channel.raw_error_rate > _NOISIEST_RAW_RATE else channel.noisier()
