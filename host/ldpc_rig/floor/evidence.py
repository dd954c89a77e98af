"""What the methods have found at each point, and the rule that makes an estimate or a lower bound of it."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
from scipy.special import stdtrit

from ldpc_rig.counts.intervals import Rate, frame_error_rate
from ldpc_rig.floor.estimate import FEWEST_EFFECTIVE_SAMPLES, Estimate
from ldpc_rig.floor.importance import Sampled
from ldpc_rig.frames import Channel, Frames

METHODS = ("plain", "importance", "splitting")
AGREEING_FACTOR = 1.5
NEARBY_FACTOR = 1000
"""A count confirms a method at points whose FER is up to so many times lower."""
ENOUGH_SAMPLES = 200
_OUTDONE_FACTOR, _OUTDONE_WORTH = 100, 0.2
_FEWEST_SPLITTINGS, _FEWEST_SECOND_SAMPLES = 6, 10


@dataclass
class Evidence:
    frames: int = 0
    errors: int = 0
    splittings: list[float] = field(default_factory=list)
    """Independent estimates of the FER."""
    sampled: Sampled = field(default_factory=Sampled)
    sampling_seconds: float = 0.0
    """How long the last round of importance sampling was allowed."""

    def add_sampled(self, new: Sampled) -> None:
        """Pool samples, unless the earlier ones came from a mixture that was clearly worse."""
        old, pooled = self.sampled, self.sampled + new
        if new.lower_limit > old.rate.high or new.effective > 2 * pooled.effective:
            self.sampled = new
        elif new.rate.high >= old.lower_limit:
            self.sampled = pooled

    def figure(self, method: str) -> tuple[Rate, float]:
        """Return one method's rate, and its effective samples."""
        if method == "plain":
            return frame_error_rate(self.errors, self.frames), self.errors
        if method == "importance":
            return self.sampled.rate, self.sampled.effective
        runs = np.array(self.splittings)
        if len(runs) < _FEWEST_SPLITTINGS:
            return Rate(float(runs.mean()) if len(runs) else 0.0, 0, 1), 0
        mean = float(runs.mean())
        error = max(float((runs / mean).std(ddof=1)) / math.sqrt(len(runs)), 1e-3)
        factor = math.exp(float(stdtrit(len(runs) - 1, 0.975)) * error)
        return Rate(mean, mean / factor, min(mean * factor, 1)), error**-2

    def lower_limit(self, method: str) -> float:
        if method == "importance":
            return self.sampled.lower_limit
        rate, effective = self.figure(method)
        if method == "plain" or effective >= _FEWEST_SECOND_SAMPLES:
            return rate.low
        # By Markov's inequality, k unbiased runs are all c times too high with probability c^-k at most.
        return min(self.splittings) / 40 ** (1 / len(self.splittings)) if self.splittings else 0.0

    @property
    def best_guess(self) -> float:
        return max(self.figure(method)[0].estimate for method in METHODS)

    def worth(self, method: str) -> float:
        """Return the part of its usual time that a method gets. One that misses most failures gets less."""
        has_tried = self.splittings if method == "splitting" else self.sampling_seconds
        is_outdone = has_tried and self.figure(method)[0].estimate * _OUTDONE_FACTOR < self.best_guess
        return _OUTDONE_WORTH if is_outdone else 1

    def mismatch(self, method: str, other: str) -> float:
        """Return the factor between two methods' figures. Infinite if either is too rough to say."""
        (rate, effective), (second, second_effective) = self.figure(method), self.figure(other)
        if min(effective, second_effective) < _FEWEST_SECOND_SAMPLES:
            return math.inf
        return max(rate.estimate / second.estimate, second.estimate / rate.estimate)


def verdict(channel: Channel, own: Evidence, others: Iterable[Evidence], worst: Frames | None) -> Estimate:
    """Judge one point. `others` are the points of the same kind of channel."""
    counted, errors = own.figure("plain")
    if errors >= FEWEST_EFFECTIVE_SAMPLES:
        return Estimate(channel, "plain", counted, errors, worst=worst)
    limits = {method: own.lower_limit(method) for method in METHODS}
    highest = max(limits, key=limits.__getitem__)
    anchors = [other for other in others if other.errors >= FEWEST_EFFECTIVE_SAMPLES]
    # Only the cleanest count speaks, since a method that holds in the waterfall may fail in the floor.
    anchor = min(anchors, key=lambda other: other.errors / other.frames, default=None)
    for method, second in (("importance", "splitting"), ("splitting", "importance")):
        rate, effective = own.figure(method)
        is_refuted = limits[highest] > AGREEING_FACTOR * rate.estimate or rate.low > counted.high
        if effective < FEWEST_EFFECTIVE_SAMPLES or is_refuted:
            continue
        confirmed_by, mismatch = second, own.mismatch(method, second)
        if mismatch > AGREEING_FACTOR and anchor and is_nearby(anchor, rate.estimate):
            confirmed_by, mismatch = "counting", anchor.mismatch(method, "plain")
        if mismatch <= AGREEING_FACTOR:
            widened = Rate(rate.estimate, rate.low / mismatch, min(rate.high * mismatch, 1))
            return Estimate(channel, method, widened, effective, confirmed_by=confirmed_by, worst=worst)
    bound = Rate(limits[highest], limits[highest], 1)
    return Estimate(channel, highest, bound, own.figure(highest)[1], lower_bound=True, worst=worst)


def is_nearby(anchor: Evidence, rate: float) -> bool:
    return anchor.errors / anchor.frames <= NEARBY_FACTOR * rate
