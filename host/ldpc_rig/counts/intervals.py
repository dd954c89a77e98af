"""Two-sided 95% intervals for rates. `scripts/checks/interval_coverage.py` shows how often they hold."""

import math
from typing import NamedTuple

_TAIL = 0.025
_NORMAL_QUANTILE = 1.959963984540054

_UNSEEN_BURST = 2
"""The weight of the one more failure that a BER's upper limit allows for, in typical bursts. Weights are
skewed, so a few failures are more often lighter than heavier than those still to come."""


class Rate(NamedTuple):
    estimate: float
    low: float
    high: float


def frame_error_rate(errors: int, frames: int) -> Rate:
    """Return the FER with its Clopper-Pearson interval."""
    if not frames:
        return Rate(0.0, 0.0, 1.0)
    correct = frames - errors
    low = _beta_quantile(errors, correct + 1, upper=False) if errors else 0.0
    high = _beta_quantile(errors + 1, correct, upper=True) if correct else 1.0
    return Rate(errors / frames, low, high)


def bit_error_rate(errors: int, squared_errors: int, frames: int, bits_per_frame: int) -> Rate:
    """Return the BER with its interval.

    Bit errors come in bursts, so frames are the independent trials, and bits are not. The interval is
    Clopper-Pearson's in units of a typical burst, after Korn and Graubard. Its upper limit allows for one
    more failure, as Clopper-Pearson's does, but for a heavy one, after Fay and Feuer. With no error, only the
    bound on the frame error rate holds.
    """
    if not errors:
        return frame_error_rate(0, frames)
    bits = frames * bits_per_frame
    correct = bits - errors
    burst = _typical_burst(errors, squared_errors, frames, bits_per_frame)
    low = _beta_quantile(errors / burst, correct / burst + 1, upper=False)
    unseen = min(_UNSEEN_BURST * burst, bits_per_frame)
    burst = (errors * burst + unseen**2) / (errors + unseen)
    high = _beta_quantile((errors + unseen) / burst, correct / burst, upper=True) if correct else 1.0
    return Rate(errors / bits, low, high)


def _typical_burst(errors: int, squared_errors: int, frames: int, bits_per_frame: int) -> float:
    """The variance seen between frames, over the variance that independent bits would have."""
    from scipy.special import stdtrit

    bits = frames * bits_per_frame
    if frames == 1 or errors == bits:
        return bits_per_frame
    # In whole numbers, since the difference cancels most digits when every frame fails.
    ratio = (squared_errors * frames - errors**2) * bits / ((frames - 1) * errors * (bits - errors))
    # The variance itself is uncertain when it rests on few frames.
    student = float(stdtrit(min(frames - 1, 10**6), 1 - _TAIL)) / _NORMAL_QUANTILE
    return min(max(ratio, 1.0) * student**2, bits_per_frame)


def _beta_quantile(a: float, b: float, *, upper: bool) -> float:
    """Return a 95% limit of the beta distribution.

    SciPy's own loses its digits at large counts, where the limits used here have eight or more.
    """
    from scipy.special import betaincinv, gammaincinv

    if a > b:
        return 1 - _beta_quantile(b, a, upper=not upper)
    a, b = float(a), float(b)
    probability = 1 - _TAIL if upper else _TAIL
    if a > 1e5:
        # Nearly normal: the Cornish-Fisher expansion up to the skewness.
        z, total = _NORMAL_QUANTILE if upper else -_NORMAL_QUANTILE, a + b
        deviation = math.sqrt(a * b / (total + 1)) / total
        return a / total + z * deviation + (z * z - 1) * (b - a) / (3 * total * (total + 2))
    if b > 1e4 * (a + 1):
        # Nearly Poisson.
        return -math.expm1(-float(gammaincinv(a, probability)) / (b + (a - 1) / 2))
    return float(betaincinv(a, b, probability))
