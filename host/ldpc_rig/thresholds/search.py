"""Choose the frames that locate one crossing. It knows no decoder, worker or clock."""

import math
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from ldpc_rig.counts.intervals import frame_error_rate
from ldpc_rig.frames.points import parse_point
from ldpc_rig.thresholds.fit import WINDOWS, Count, Fit, fit_curve, within

_PROBE_ERRORS, _LEVER_ERRORS, _SURE_ERRORS = 10, 200, 400
_FALLS = (-0.4, -0.2, -0.1, 0.0, 0.1, 0.2)
"""Where new frames may go, in quantiles from the crossing. Errors are cheap on the noisy side."""
_NEAR, _SAME = 0.2, 0.08
FEWEST_NEAR_ERRORS = 60
"""So many errors must be counted near the crossing, so that it never rests on the fit's reach alone."""
_GROWTH, _LEAST_REACH, _CHEAP_FRAMES = 0.3, 0.05, 500
_NORMAL_95 = 2.1
"""A little above 1.96, since a search that stops once it looks precise has been lucky more often than not."""


@dataclass(frozen=True)
class Axis:
    """Turns points into places, which rise as the channel gets cleaner. A probability's is its logarithm."""

    logarithmic: bool

    def place(self, value: Decimal) -> float:
        return -math.log(value) if self.logarithmic else float(value)

    def value(self, place: float) -> float:
        return math.exp(-place) if self.logarithmic else place

    @property
    def noisiest(self) -> Decimal:
        """As far as every channel on this axis goes."""
        return Decimal("0.5" if self.logarithmic else -30)

    def point(self, place: float) -> Decimal:
        return parse_point(f"{self.value(place):.4g}" if self.logarithmic else f"{place:.3f}")


class Request(NamedTuple):
    """Count a point until it has so many frames in all, or so many errors."""

    value: Decimal
    frames: int
    errors: int | None = None


class Interval(NamedTuple):
    """Of places. An end is infinite if the counts do not bound it."""

    place: float | None
    low: float
    high: float


class Search:
    def __init__(
        self, fer: float, axis: Axis, ends: tuple[Decimal, Decimal], near_errors: int = FEWEST_NEAR_ERRORS
    ) -> None:
        self._fer, self._axis, self._near_errors = fer, axis, near_errors
        self._noisy_end, self._clean_end = sorted(ends, key=axis.place)
        self.counts: dict[Decimal, Count] = {}
        self._fit: Fit | None = None
        self._precision = 0.0

    def tell(self, value: Decimal, frames: int, errors: int) -> None:
        """Note all that has been counted at a point."""
        place = self._axis.place(value)
        if frames and place <= self._axis.place(self._clean_end):
            self.counts[value] = Count(place, frames, errors)
            self._fit = fit_curve(list(self.counts.values()), self._fer) if all(self._bracket()) else None

    @property
    def frames(self) -> int:
        return sum(count.frames for count in self.counts.values())

    def interval(self) -> Interval:
        if (fit := self._fit) and self._errors_near(fit) >= _PROBE_ERRORS:
            spread = _NORMAL_95 * fit.deviation
            return Interval(fit.crossing, fit.crossing - spread, fit.crossing + spread)
        rates = [(c.place, frame_error_rate(c.errors, c.frames)) for c in self.counts.values()]
        low = max((place for place, rate in rates if rate.low > self._fer), default=-math.inf)
        high = min(
            (place for place, rate in rates if rate.high < self._fer and place > low), default=math.inf
        )
        return Interval((low + high) / 2 if high - low <= 2 * self._precision else None, low, high)

    def request(self, precision: float) -> Request | None:
        """Return what to count next, or None if the interval is that narrow, or the range has no crossing."""
        self._precision, (above, below) = precision, self._bracket()
        if above is None or below is None:
            return self._try_end(self._noisy_end if above is None else self._clean_end)
        if request := self._lever():
            return request
        if not self._fit:
            return self._explore(above, below) if self.interval().place is None else None
        fit = self._fit
        has_enough_near = self._errors_near(fit) >= self._near_errors
        if has_enough_near and _NORMAL_95 * fit.deviation <= precision:
            return None
        falls = [fall for fall in _FALLS if abs(fall) < fit.window] if has_enough_near else [0.0]
        options = [self._more_at(fit, fit.crossing + fall / fit.slope) for fall in falls]
        value, more = max(
            options, key=lambda option: fit.gain(self._axis.place(option[0]), option[1]) / option[1]
        )
        return Request(value, self._frames_at(value) + more)

    def _frames_at(self, value: Decimal) -> int:
        return self.counts[value].frames if value in self.counts else 0

    def _bracket(self) -> tuple[Count | None, Count | None]:
        """Return the cleanest point whose rate is above the target, and the next that shows a lower one."""
        counts = sorted(self.counts.values())
        above = next((c for c in reversed(counts) if c.errors > max(self._fer * c.frames, 2)), None)
        later = [c for c in counts if (not above or c.place > above.place) and c.frames * self._fer >= 2.5]
        return above, later[0] if later else None

    def _try_end(self, end: Decimal) -> Request | None:
        """Count at an end of the range, until it is clear on which side of the target it lies."""
        if end not in self.counts:
            return self._probe(end)
        _, frames, errors = self.counts[end]
        rate = frame_error_rate(errors, frames)
        is_outside = rate.low > self._fer if end == self._clean_end else rate.high < self._fer
        return None if is_outside or errors >= _SURE_ERRORS else Request(end, 2 * frames)

    def _probe(self, value: Decimal) -> Request:
        return Request(value, math.ceil(3 / self._fer), _PROBE_ERRORS)

    def _lever(self) -> Request | None:
        """Get many errors at a point well above the target. Without one, chance would set the slope."""
        counts, target = list(self.counts.values()), float(ndtri(self._fer))
        if not (near := within(counts, target + WINDOWS[0])):
            return None
        first = near[0]
        if first.quantile < target + WINDOWS[0] / 2:
            noisier = [count.place for count in counts if count.place < first.place]
            # A narrow range shows no slope, so this one point may lie outside it.
            place = (
                (max(noisier) + first.place) / 2
                if noisier
                else first.place - max(near[-1].place - first.place, _LEAST_REACH)
            )
            value = self._axis.point(max(place, self._furthest))
            if value not in self.counts:
                return self._probe(value)
        if first.errors < _LEVER_ERRORS and first.frames < max(_LEVER_ERRORS / 4 / self._fer, _CHEAP_FRAMES):
            return Request(self._axis.point(first.place), 2 * first.frames)
        return None

    @property
    def _furthest(self) -> float:
        return min(self._axis.place(self._noisy_end), self._axis.place(self._axis.noisiest))

    def _explore(self, above: Count, below: Count) -> Request:
        """Halve the bracket until there are points to fit."""
        value = self._axis.point((above.place + below.place) / 2)
        if value not in self.counts:
            return self._probe(value)
        # The points can come no closer, so it is the counts that are too rough.
        value = min((self._axis.point(count.place) for count in (above, below)), key=self._errors_or_frames)
        return Request(value, 2 * self._frames_at(value))

    def _errors_or_frames(self, value: Decimal) -> float:
        _, frames, errors = self.counts.get(value, Count(0, 0, 0))
        return max(errors, frames * self._fer)

    def _errors_near(self, fit: Fit) -> float:
        """Return those that the fit expects. To stop on those that were seen would favour runs with many."""
        places, frames, _ = np.array(list(self.counts.values()), float).T
        return float(
            np.sum((frames * fit.rates(places))[np.abs(fit.slope * (places - fit.crossing)) <= _NEAR])
        )

    def _more_at(self, fit: Fit, place: float) -> tuple[Decimal, int]:
        """Return the point for a place, a counted one if any is close, and a batch of frames for it."""
        place = min(max(place, self._furthest), self._axis.place(self._clean_end))
        value = min(self.counts, key=lambda value: abs(self.counts[value].place - place))
        if abs(self.counts[value].place - place) * fit.slope > _SAME:
            value = self._axis.point(place)
        (rate,) = fit.rates(np.array([self._axis.place(value)]))
        return value, math.ceil(
            max(_PROBE_ERRORS / max(rate, self._fer / 3), _GROWTH * self._frames_at(value))
        )
