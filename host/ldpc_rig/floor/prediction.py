"""Predict a curve: share the time among the points and the methods, and judge what they have found."""

import functools
import itertools
import logging
import math
import threading
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ldpc_rig.decoders import Decoder
from ldpc_rig.floor.budget import Budget
from ldpc_rig.floor.by_weight import Stratum, WeightSpectrum, is_short
from ldpc_rig.floor.estimate import FEWEST_EFFECTIVE_SAMPLES, Estimate
from ldpc_rig.floor.evidence import ENOUGH_SAMPLES, Evidence, is_nearby, verdict
from ldpc_rig.floor.known_sets import KnownSets
from ldpc_rig.floor.point_work import PointWork
from ldpc_rig.floor.search import Passes, Search
from ldpc_rig.floor.sets import Columns, TannerGraph
from ldpc_rig.floor.splitting import can_split
from ldpc_rig.floor.trials import Trials
from ldpc_rig.frames import Bsc, Channel, Frames

# Shares of the time. The points divide those of splitting and importance sampling among them.
_SHARES = {"count": 0.2, "search": 0.2, "explore": 0.05, "split": 0.4, "sample": 0.25}
_WEIGHTS_SHARE = 0.7
_ANCHOR_ERRORS, _WORTH_A_RUNG = 60, 4
_PROBING_S, _PROBE_ERRORS = 0.15, 3
_SEARCHED_SIZE, _SEARCHED_COLUMN_ODD = 10, 2
_NOISIEST_RAW_RATE = 0.3
_PROGRESS_S = 10

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Prediction:
    points: Sequence[Estimate]
    strata: Sequence[Stratum]
    """On a short code's BSC, if one spectrum serves all points."""

    def summary(self) -> dict[str, Any]:
        return {
            "points": [point.summary() for point in self.points],
            "weights": [stratum.summary() for stratum in self.strata],
        }


@dataclass
class Knowledge:
    """What one run leaves to the next."""

    runs: int = 0
    failures: Counter[Columns] = field(default_factory=Counter)
    evidence: dict[tuple[str, str], Evidence] = field(default_factory=dict)


class _Job(NamedTuple):
    name: str
    share: float
    take_turn: Callable[[], object]


class Predictor:
    def __init__(
        self,
        decoder: Decoder,
        channels: Sequence[Channel],
        *,
        seed: int,
        count: str,
        budget: Budget,
        knowledge: Knowledge,
        passes: Passes,
    ) -> None:
        self._decoder, self._channels, self._seed, self._count = decoder, channels, seed, count
        self._budget, self._knowledge = budget, knowledge
        knowledge.runs += 1
        self._sets = KnownSets(TannerGraph(decoder.code.binary), knowledge.failures)
        self._search = Search(decoder.code.binary, _SEARCHED_SIZE, _SEARCHED_COLUMN_ODD, passes)
        self._spectra: dict[object, WeightSpectrum] = {}
        self._by_weight: dict[Channel, Estimate] = {}
        self._work: dict[Channel, PointWork] = {}
        self._ladder: list[Channel] = []
        """The points that counting works down, the noisiest first."""
        self._lock, self._spent = threading.Lock(), defaultdict[str, float](float)
        self._next_note, self._workers = time.monotonic() + _PROGRESS_S, 1

    def trials(self, channel: Channel) -> Trials:
        return self._work_at(channel).trials

    def learn(self, channel: Channel, failed: Frames) -> None:
        self._sets.learn(self.trials(channel), failed)

    def run(self, workers: int) -> None:
        """Work until every point is settled or the time is up."""
        self._workers = workers
        by_noise = sorted(self._channels, key=lambda channel: -channel.raw_error_rate)
        self._try_weights(by_noise)
        self._ladder = [channel for channel in by_noise if channel not in self._by_weight]
        if self._ladder:
            self._extend_ladder()
            self._budget.spend(workers, self._take_turn)

    def prediction(self) -> Prediction:
        strata = next(iter(self._spectra.values())).strata if len(self._spectra) == 1 else ()
        return Prediction([self._judged(channel) for channel in self._channels], strata)

    def _evidence(self, channel: Channel) -> Evidence:
        return self._knowledge.evidence.setdefault(
            (channel.kind, channel.subject + channel.identity), Evidence()
        )

    def _work_at(self, channel: Channel) -> PointWork:
        if channel not in self._work:
            trials = Trials(self._decoder, channel, self._seed, self._count, self._budget)
            self._work[channel] = PointWork(trials, self._evidence(channel), self._sets, self._knowledge.runs)
        return self._work[channel]

    def _judged(self, channel: Channel) -> Estimate:
        if channel in self._by_weight:
            return self._by_weight[channel]
        own = self._evidence(channel)
        others = [found for (kind, _), found in self._knowledge.evidence.items() if kind == channel.kind]
        return verdict(channel, own, others, self._work[channel].worst if channel in self._work else None)

    def _try_weights(self, channels: Sequence[Channel]) -> None:
        budget = self._budget.part(_WEIGHTS_SHARE)
        for channel in channels:
            if not budget.left or not isinstance(channel, Bsc) or not is_short(self.trials(channel)):
                return
            trials = Trials(self._decoder, channel, self._seed, self._count, budget)
            alike = (trials.alphabet.values.tobytes(), trials.decoder.sigma)
            log.info("%s: trying the patterns of errors by their weight", channel)
            estimate = self._spectra.setdefault(alike, WeightSpectrum(trials)).estimate(trials)
            if estimate.is_sound:
                self._by_weight[channel] = estimate

    def _extend_ladder(self) -> None:
        """Add noisier points, up to one at which failures come at once."""
        budget = self._budget.part(_SHARES["count"])
        while budget.left and self._ladder[0].raw_error_rate < _NOISIEST_RAW_RATE:
            work, until = self._work_at(self._ladder[0]), time.monotonic() + _PROBING_S
            while work.evidence.errors < _PROBE_ERRORS and time.monotonic() < until:
                work.count()
            if work.evidence.errors >= _PROBE_ERRORS:
                return
            self._ladder.insert(0, self._ladder[0].noisier())

    def _fill_ladder(self) -> None:
        """Put a point that counting can reach before one that it cannot, so that the anchor gets cleaner."""
        for place, (noisy, clean) in enumerate(itertools.pairwise(self._ladder), 1):
            anchor, beyond = self._evidence(noisy), self._evidence(clean)
            if anchor.errors < _ANCHOR_ERRORS:
                return
            if beyond.errors >= FEWEST_EFFECTIVE_SAMPLES or noisy.kind != clean.kind:
                continue
            frames = (
                self._work_at(clean).frames_a_second * self._budget.left * _SHARES["count"] * self._workers
            )
            counted, guessed = anchor.errors / anchor.frames, beyond.best_guess
            if not frames or not guessed:
                return
            reachable = _ANCHOR_ERRORS / frames
            if 2 * guessed < reachable < counted / _WORTH_A_RUNG:
                share = math.log(counted / reachable) / math.log(counted / guessed)
                rung = noisy.towards(clean, share)
                if rung and rung not in self._ladder:
                    self._ladder.insert(place, rung)
            return

    def _is_settled(self, channel: Channel) -> bool:
        estimate = self._judged(channel)
        if (
            estimate.confirmed_by
            and self._evidence(channel).figure("splitting")[1] < FEWEST_EFFECTIVE_SAMPLES
        ):
            return False
        return not estimate.lower_bound and estimate.effective_samples >= ENOUGH_SAMPLES

    def _jobs(self) -> list[_Job]:
        unsettled = [channel for channel in self._channels if not self._is_settled(channel)]
        if not unsettled:
            return []
        jobs = []
        self._fill_ladder()
        for channel in self._ladder:
            if self._evidence(channel).errors < (ENOUGH_SAMPLES if channel in unsettled else _ANCHOR_ERRORS):
                jobs.append(_Job("count", _SHARES["count"], self._work_at(channel).count))
                break
        rare = [channel for channel in unsettled if self._evidence(channel).errors < FEWEST_EFFECTIVE_SAMPLES]
        if not rare:
            return jobs
        if not self._search.is_finished:
            worth = max(self._evidence(channel).worth("importance") for channel in rare)
            jobs.append(_Job("search", _SHARES["search"] * worth, self._advance_search))
        points = [*rare, *self._anchor_for(rare)]
        if self.trials(rare[0]).alphabet.is_binary and len(self._sets):
            jobs.append(_Job("explore", _SHARES["explore"], self._work_at(rare[0]).explore))
        for channel in points:
            work = self._work_at(channel)
            # A method that has its figure gives way to the one that has not.
            for name, method, turn in (
                ("split", "splitting", work.split),
                ("sample", "importance", functools.partial(work.sample, self._search.families)),
            ):
                is_sharp = work.evidence.figure(method)[1] >= (ENOUGH_SAMPLES if channel in rare else 50)
                if (name == "sample" or can_split(work.trials)) and (channel in rare or not is_sharp):
                    share = (
                        _SHARES[name] / len(points) * (0.5 if is_sharp else 1) * work.evidence.worth(method)
                    )
                    jobs.append(_Job(f"{name} {channel}", share, turn))
        return jobs

    def _anchor_for(self, rare: Sequence[Channel]) -> list[Channel]:
        """Return the cleanest counted point, if the methods could be confirmed there for a rare one."""
        counted = [c for c in self._ladder if self._evidence(c).errors >= FEWEST_EFFECTIVE_SAMPLES]
        if not counted or counted[-1].kind != rare[0].kind:
            return []
        anchor = self._evidence(counted[-1])
        return counted[-1:] if any(is_nearby(anchor, self._evidence(c).best_guess) for c in rare) else []

    def _advance_search(self) -> None:
        wanted, until = self._sets.shares_by_shape(), time.monotonic() + _PROBING_S * 2
        while self._budget.left and time.monotonic() < until:
            if not self._search.advance(wanted):
                self._budget.wait(_PROBING_S)

    def _take_turn(self) -> bool:
        """Give a turn to the job that is furthest behind its share."""
        began = time.monotonic()
        with self._lock:
            if not (jobs := self._jobs()):
                return False
            self._note_progress()
            job = min(jobs, key=lambda job: self._spent[job.name] / job.share)
            # This keeps the other threads from all taking the same job while its turn lasts.
            self._spent[job.name] += 1
        job.take_turn()
        with self._lock:
            self._spent[job.name] += time.monotonic() - began - 1
        return True

    def _note_progress(self) -> None:
        if time.monotonic() < self._next_note:
            return
        self._next_note = time.monotonic() + max(_PROGRESS_S, self._budget.seconds / 50)
        points = self.prediction().points
        estimates = sum(not point.lower_bound for point in points)
        log.info(
            "%d of %d points have an estimate; %d sets have been seen to fail; %.0f s are left",
            *(estimates, len(points), len(self._sets), self._budget.left),
        )
        for channel, work in self._work.items():
            if work.evidence.splittings or work.evidence.errors:
                figures = (
                    f"{m} {work.evidence.figure(m)[0].estimate:.2e} ({work.evidence.figure(m)[1]:.0f})"
                    for m in ("plain", "importance", "splitting")
                )
                log.debug("%s: %s %d", channel, ", ".join(figures), len(work.evidence.splittings))
