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
    for series in plan:
        first, values = series.points[0], [point.channel.value for point in series.points]
        if first.curve.table:
            raise InputError("a channel file has no points between its tables; count them with `run`")
        if len(values) < 2 or (channel_kind(first.curve.channel).logarithmic and min(values) <= 0):
            raise InputError("a search needs a range of points, such as 1:4, or 0.001:0.05 for a probability")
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
        self._deadline = time.monotonic() + (goal.limits.seconds or math.inf)
        self._next_note = time.monotonic() + _PROGRESS_S
        self._order: list[_Entrant] = []

    def run(self) -> None:
        for entrant in self._entrants:
            for point in self._campaign.recall(entrant.series):
                entrant.search.tell(point.value, point.counts.frames, point.errors)
        for coarseness in _ROUNDS:
            for entrant in self._running:
                while self._may_go_on and (
                    request := entrant.search.request(coarseness * self._goal.precision)
                ):
                    self._count(entrant, request)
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
    def _frames_left(self) -> float:
        return (self._goal.limits.frames or math.inf) - sum(
            entrant.search.frames for entrant in self._entrants
        )

    @property
    def _may_go_on(self) -> bool:
        return self._frames_left > 0 and time.monotonic() < self._deadline

    def _count(self, entrant: _Entrant, request: Request) -> Point:
        counted = entrant.search.counts.get(request.value)
        frames = int(min(request.frames, (counted.frames if counted else 0) + self._frames_left))
        point = self._campaign.measure(entrant.at(request._replace(frames=frames)), self._deadline)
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
            dropped=entrant.dropped,
            paired=entrant.is_behind,
        )

    def threshold(self) -> Threshold:
        """Return the standings, also of a race that was cut short."""
        rest = [entrant for entrant in self._entrants if entrant not in self._order]
        order = sorted([*self._order, *rest], key=self._standing)
        crossings: list[Crossing] = []
        for position, entrant in enumerate(order):
            is_apart = not position or entrant.is_behind or entrant.place(-1) >= order[position - 1].place(1)
            is_apart = is_apart or (entrant.dropped and not order[position - 1].dropped)
            crossings.append(
                replace(self._crossing(entrant), rank=position + 1 if is_apart else crossings[-1].rank)
            )
        return Threshold(self._goal.fer, self._kind, crossings, self._campaign.results())

    def _standing(self, entrant: _Entrant) -> float:
        """Those that were paired stand together, in the order that the pairing gave."""
        if entrant in self._order:
            return min(each.place() for each in self._order)
        return entrant.place()
