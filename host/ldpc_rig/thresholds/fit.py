"""Fit a short piece of a curve, and read its crossing off the fit.

In a waterfall, the normal quantile of the FER is nearly a straight line against dB. The fit lets it bend, and
counts the doubt about that bend into the crossing's interval. So noisier points, whose errors are cheap, help
only as far as they can be trusted.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import chdtrc, ndtr, ndtri

Reals = NDArray[np.float64]

_SHAPE_DOUBT = 0.3
"""The share by which the fit's rate may be off at a fall of 1. It grows with the square of the fall."""
_BEND = 0.3
"""The deviation of the square term, with the line's own fall as the unit. A sharp knee has about 0.5."""
WINDOWS = (1.0, 0.65, 0.4)
"""How far from the target a point's quantile may be. The next is taken if the counts contradict the fit."""
_CONTRADICTION, _STEEPNESS_DOUBT = 0.01, 0.5
_LINE, _STRAIGHT = np.array([0.0, -1.0, 0.0]), 1e-3
_LEVER = 0.25
"""A point must lie this far above the target to show a slope."""
_STEPS, _REFITS = 100, 3


class Count(NamedTuple):
    place: float
    """On an axis along which the channel gets cleaner."""
    frames: int
    errors: int

    @property
    def quantile(self) -> float:
        return float(ndtri((self.errors + 0.5) / (self.frames + 1)))


@dataclass(frozen=True)
class Fit:
    """The quantile at x is `target` plus a polynomial in `slope` (x - `origin`), a straight line's fall."""

    target: float
    origin: float
    slope: float
    window: float
    terms: Reals
    covariance: Reals

    @property
    def crossing(self) -> float:
        """NaN if the curve bends away before it crosses."""
        constant, linear, square = self.terms.tolist()
        reach = linear**2 - 4 * constant * square
        if reach <= 0 or linear >= 0:
            return math.nan
        return float(self.origin + 2 * constant / (math.sqrt(reach) - linear) / self.slope)

    @property
    def deviation(self) -> float:
        """Of the crossing."""
        (powers,) = self._powers(np.array([self.crossing]))
        rises = np.array([0, 1, 2 * powers[1]])
        steepness = abs(rises @ self.terms)
        # A search stops when it looks precise, which favours fits that are too steep. So that doubt counts
        # too.
        doubt = _STEEPNESS_DOUBT * np.sqrt(rises @ self.covariance @ rises) / steepness
        return float(np.sqrt(powers @ self.covariance @ powers) * (1 + doubt) / (self.slope * steepness))

    def _powers(self, places: Reals) -> Reals:
        return np.vander(self.slope * (places - self.origin), 3, increasing=True)

    def rates(self, places: Reals) -> Reals:
        return np.asarray(np.clip(ndtr(self.target + self._powers(places) @ self.terms), 1e-300, 1 - 1e-12))

    def gradients(self, places: Reals) -> Reals:
        """Return how each place's rate changes with each term."""
        powers = self._powers(places)
        density = np.exp(-0.5 * (self.target + powers @ self.terms) ** 2) / np.sqrt(2 * np.pi)
        return np.asarray(density[:, None] * powers)

    def gain(self, place: float, frames: float) -> float:
        """Return how much so many more frames at a place would tell of the crossing, in a unit of its own."""
        (gradient,), (rate,) = self.gradients(np.array([place])), self.rates(np.array([place]))
        doubt = rate * _SHAPE_DOUBT * (self.slope * (place - self.crossing)) ** 2
        shared = self.covariance @ gradient
        (powers,) = self._powers(np.array([self.crossing]))
        return float((powers @ shared) ** 2 / (rate * (1 - rate) / frames + doubt**2 + gradient @ shared))


def fit_curve(counts: Sequence[Count], fer: float) -> Fit | None:
    """Return None if no point shows the curve's slope, or none its crossing."""
    best, target = None, float(ndtri(fer))
    for window in WINDOWS:
        near = within(counts, target + window)
        if len(near) < 2 or near[0].quantile < target + _LEVER:
            break
        line = _rough_line(near, target, window)
        # Which points count, and how much, depends on the line. So that is fitted again until it has settled.
        for _ in range(_REFITS):
            used = _weighed(near, line) if line else np.empty((0, 3))
            line = line and _likeliest(used, line, _STRAIGHT)
            line = line and Fit(target, line.crossing, -line.slope * line.terms[1], window, _LINE, np.eye(3))
        if not line or not (fit := _likeliest(used, line, _BEND)):
            break
        best, expected = fit, used[:, 1] * fit.rates(used[:, 0])
        misfit = np.sum((used[:, 2] - expected) ** 2 / (expected * (1 - expected / used[:, 1]) + 1))
        if chdtrc(max(len(used) - 2, 1), misfit + (fit.terms[2] / _BEND) ** 2) > _CONTRADICTION:
            break
    return best


def _rough_line(near: Sequence[Count], target: float, window: float) -> Fit | None:
    """Lay a line through the quantiles, up to the first that has no errors or is far below the target."""
    last = next(
        (i for i, count in enumerate(near) if not count.errors or count.quantile < target - window), len(near)
    )
    points = near[: last + 1]
    sureness = [min(count.errors, count.frames - count.errors) + 0.5 for count in points]
    rise, offset = np.polyfit([c.place for c in points], [c.quantile for c in points], 1, w=np.sqrt(sureness))
    return Fit(target, (target - offset) / rise, -rise, window, _LINE, np.eye(3)) if rise < 0 else None


def _weighed(near: Sequence[Count], line: Fit) -> Reals:
    """Scale down a point's counts until they tell no more than the fit's shape is good for that far out."""
    counts = np.array(near, float)
    falls = line.slope * (counts[:, 0] - line.origin)
    # The first point past the crossing always stays, so that the fit never hangs on one side alone.
    is_used = (falls <= line.window) | (np.arange(len(falls)) <= max(int(np.sum(falls < 0)), 1))
    shares = 1 / (1 + counts[:, 2] * np.square(_SHAPE_DOUBT * np.square(falls)))
    return np.asarray((counts * np.column_stack([np.ones(len(counts)), shares, shares]))[is_used])


def within(counts: Sequence[Count], quantile: float) -> list[Count]:
    """Return the points that are cleaner than every point clearly above a quantile, the noisiest first."""
    rate = float(ndtr(quantile))
    above = [
        c.place
        for c in counts
        if c.errors - rate * c.frames > math.sqrt(c.frames * rate * (1 - rate)) and c.errors > 2
    ]
    return sorted(count for count in counts if count.place > max(above, default=-math.inf))


def _likeliest(counts: Reals, fit: Fit, bend: float) -> Fit | None:
    """Maximise the likelihood by Fisher's scoring, in steps that are kept short."""
    places, frames, errors = counts.T
    prior = np.diag([0, 0, bend**-2])
    for _ in range(_STEPS):
        rates, gradients = fit.rates(places), fit.gradients(places)
        weighted = gradients / (rates * (1 - rates))[:, None]
        covariance = np.linalg.pinv(weighted.T @ (frames[:, None] * gradients) + prior)
        step = covariance @ (weighted.T @ (errors - frames * rates) - prior @ fit.terms)
        length = float(np.abs(step).max())
        fit = replace(fit, terms=fit.terms + step / max(length / 0.3, 1), covariance=covariance)
        if length < 1e-4:
            return None if math.isnan(fit.crossing) else fit
    return None
