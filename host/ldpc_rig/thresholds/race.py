"""Search for the crossings of several series in rounds, and drop those that are clearly behind."""

import logging
import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.special import bdtr

from ldpc_rig.campaign import Campaign, PlannedSeries, StopRule
from ldpc_rig.channel_kinds import channel_kind
from ldpc_rig.counts import FAILURE_LIMIT
from ldpc_rig.counts.blocks import SHARD_FRAMES
from ldpc_rig.errors import InputError
from ldpc_rig.results import Point, distinguishing_label, printable
from ldpc_rig.thresholds.crossings import Crossing, Threshold
from ldpc_rig.thresholds.search import FEWEST_NEAR_ERRORS, Axis, Request, Search

DEFAULT_PRECISION = 0.02
_ROUNDS = (8, 4, 2, 1)
"""The precision of each round, in units of the last one's."""
_DROPPING_SPREADS = 1.5
"""A series is dropped once intervals of this many times the usual width do not meet."""
_PAIRED_ERRORS = (100, 400, 1600)
_PAIRED_CHANCE = 0.01
_PROGRESS_S = 5

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Goal:
    fer: float
    precision: float = DEFAULT_PRECISION
    limits: StopRule = field(default_factory=StopRule)
    """Frames and time are of the whole search. Errors are the least that are counted near each crossing."""


@dataclass(eq=False)
class _Entrant:
    series: PlannedSeries
    label: str
    search: Search
    dropped: bool = False
    is_done: bool = False
    """Whether its search has asked for nothing more, in the last round."""
    is_behind: bool = False
    """On the same noise as the one before it."""

    def at(self, request: Request) -> PlannedSeries:
        first = self.series.points[0]
        point = replace(first, channel=first.channel.at(request.value))
        return replace(self.series, points=[point], stop=StopRule(request.frames, request.errors))

    def place(self, spreads: float = 0) -> float:
        """Return its crossing, moved by so many half intervals. Without one, the bound on that side."""
        place, low, high = self.search.interval()
        if place is None:
            return low if spreads < 0 else high
        return place + spreads * (high - place)


def check_plan(plan: Sequence[PlannedSeries]) -> None:
    kinds = {point.curve.channel for series in plan for point in series.points}
    if len(kinds) > 1:
        raise InputError("crossings are ranked on one axis; give all curves the same kind of channel")
    if len({series.points[0].curve.count for series in plan}) > 1:
        raise InputError("some curves count the codeword and some the information bits; choose with --count")
    for series in plan:
        first, values = series.points[0], [point.channel.value for point in series.points]
        if first.curve.table:
            raise InputError("a channel file has no points between its tables; count them with `run`")
        if len(values) < 2:
            raise InputError("a search needs a range of points, such as 1:4, or 0.001:0.05 for a probability")
        if channel_kind(first.curve.channel).logarithmic and min(values) <= 0:
            raise InputError("probabilities are searched by their logarithm; begin above 0, as in 0.001:0.05")
        if len({point.curve.id for point in series.points}) > 1:
            raise InputError(
                "a search chooses its own points, so settings cannot go by point; leave `at` out"
            )


class Race:
    """The plan must have passed `check_plan`. Only the first and last points of a series matter."""

    def __init__(self, plan: Sequence[PlannedSeries], goal: Goal, campaign: Campaign) -> None:
        self._goal, self._campaign = goal, campaign
        curves = [series.points[0].curve for series in plan]
        self._kind = curves[0].channel
        self._axis = Axis(channel_kind(self._kind).logarithmic)
        self._entrants = []
        for series, curve in zip(plan, curves, strict=True):
            values = [point.channel.value for point in series.points]
            near_errors = max(goal.limits.errors or 0, FEWEST_NEAR_ERRORS)
            search = Search(goal.fer, self._axis, (min(values), max(values)), near_errors)
            self._entrants.append(
                _Entrant(series, series.label or distinguishing_label(curve, curves), search)
            )
        self._frames_left = goal.limits.frames or math.inf
        self._deadline = math.inf
        self._next_note = time.monotonic() + _PROGRESS_S
        self._order: list[_Entrant] = []

    def run(self) -> None:
        for entrant in self._entrants:
            for point in self._campaign.recall(entrant.series):
                entrant.search.tell(point.value, point.counts.frames, point.errors)
        # The clock starts once the first frame is through, and so the first build is done.
        first = self._entrants[0]
        if self._goal.limits.seconds and (request := first.search.request(self._goal.precision)):
            self._count(first, request._replace(frames=1))
        self._deadline = time.monotonic() + (self._goal.limits.seconds or math.inf)
        for coarseness in _ROUNDS:
            waiting = self._running
            # They take turns, so that a limit finds them equally far.
            while waiting and self._may_go_on:
                entrant, *waiting = waiting
                if request := entrant.search.request(coarseness * self._goal.precision):
                    self._count(entrant, request)
                    waiting.append(entrant)
                entrant.is_done = not request and coarseness == 1
            best = min(entrant.place(_DROPPING_SPREADS) for entrant in self._running)
            for entrant in self._running:
                entrant.dropped = entrant.place(-_DROPPING_SPREADS) > best
        close = [entrant for entrant in self._running if entrant.search.interval().place is not None]
        if len(close) > 1:
            self._pair(close)

    @property
    def _running(self) -> list[_Entrant]:
        return [entrant for entrant in self._entrants if not entrant.dropped]

    @property
    def _may_go_on(self) -> bool:
        return self._frames_left > 0 and time.monotonic() < self._deadline

    def _count(self, entrant: _Entrant, request: Request) -> Point:
        counted = entrant.search.counts.get(request.value)
        before = counted.frames if counted else 0
        frames = int(min(request.frames, before + self._frames_left))
        point = self._campaign.measure(entrant.at(request._replace(frames=frames)), self._deadline)
        self._frames_left -= max(point.counts.frames - before, 0)
        entrant.search.tell(request.value, point.counts.frames, point.errors)
        if time.monotonic() > self._next_note:
            self._next_note = time.monotonic() + _PROGRESS_S
            crossing = self._crossing(entrant)
            ends = " to ".join("?" if end is None else f"{end:.4g}" for end in (crossing.low, crossing.high))
            log.info("%s: %s, after %.3g frames", printable(entrant.label), ends, crossing.frames)
        return point

    def _pair(self, entrants: list[_Entrant]) -> None:
        """Give close series the very same frames. Only those on which they differ tell them apart."""
        value = self._axis.point(min(entrant.place() for entrant in entrants))
        for errors in _PAIRED_ERRORS:
            frames, failures = math.ceil(errors / self._goal.fer), {}
            for entrant in entrants:
                point = self._count(entrant, Request(value, frames)) if self._may_go_on else None
                if point is None or point.counts.frames < frames or point.errors > FAILURE_LIMIT:
                    return
                indices = point.failures["index"]
                failures[entrant] = set(indices[indices % np.uint64(SHARD_FRAMES) < frames].tolist())
            self._order = sorted(entrants, key=lambda entrant: len(failures[entrant]))
            self._order[0].is_behind = False
            for ahead, behind in zip(self._order, self._order[1:], strict=False):
                own, other = failures[ahead], failures[behind]
                behind.is_behind = (
                    own != other and 2 * float(bdtr(len(own - other), len(own ^ other), 0.5)) < _PAIRED_CHANCE
                )
            # Settings that round to the same decoder never differ, and are not worth the last and dearest
            # step.
            is_same = errors > _PAIRED_ERRORS[0] and failures[self._order[0]] == failures[self._order[1]]
            if self._order[1].is_behind or is_same:
                return

    def _crossing(self, entrant: _Entrant) -> Crossing:
        place, *ends = entrant.search.interval()
        low, high = (
            None if math.isinf(end) else float(f"{self._axis.value(end):.6g}")
            for end in ends[:: -1 if self._axis.logarithmic else 1]
        )
        return Crossing(
            label=entrant.label,
            value=None if place is None else float(f"{self._axis.value(place):.6g}"),
            low=low,
            high=high,
            frames=entrant.search.frames,
            is_precise=place is not None and bool(ends[1] - place <= self._goal.precision * 1.1),
            ending=self._ending(entrant),
            dropped=entrant.dropped,
            paired=entrant.is_behind,
        )

    def _ending(self, entrant: _Entrant) -> str:
        if entrant.dropped:
            return "dropped"
        if entrant.is_done:
            return "range" if entrant.search.interval().place is None else "precise"
        return "frames" if self._frames_left <= 0 else "interrupt" if self._may_go_on else "time"

    def threshold(self) -> Threshold:
        """Return the standings, also of a race that was cut short."""
        rest = [entrant for entrant in self._entrants if entrant not in self._order]
        order = sorted([*self._order, *rest], key=self._standing)
        crossings: list[Crossing] = []
        for position, entrant in enumerate(order):
            rank: int | None = position + 1
            if position and not self._is_apart(order[position - 1], entrant):
                rank = crossings[-1].rank
            if entrant.search.interval().place is None and not (entrant.dropped or entrant.is_done):
                rank = None
            crossings.append(replace(self._crossing(entrant), rank=rank))
        return Threshold(self._goal.fer, self._kind, crossings, self._campaign.results())

    def _is_apart(self, ahead: _Entrant, behind: _Entrant) -> bool:
        return (
            behind.is_behind or behind.place(-1) >= ahead.place(1) or (behind.dropped and not ahead.dropped)
        )

    def _standing(self, entrant: _Entrant) -> float:
        """Those that were paired stand together, in the order that the pairing gave."""
        if entrant in self._order:
            return min(each.place() for each in self._order)
        # Without a crossing it stands at its upper bound, or else last.
        return entrant.place() if entrant.search.interval().place is not None else entrant.place(1)
