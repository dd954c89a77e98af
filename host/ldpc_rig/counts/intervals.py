"""Two-sided 95% intervals for error rates."""

from typing import NamedTuple

_TAIL = 0.025


class Rate(NamedTuple):
    estimate: float
    low: float
    high: float


def _clopper_pearson(errors: float, trials: float) -> tuple[float, float]:
    from scipy.special import betaincinv, gammaincinv

    if trials > 1e9 * (errors + 1):
        # The Poisson limit, exact here to nine digits, where the beta quantile loses them.
        low = gammaincinv(errors, _TAIL) / trials if errors else 0.0
        return float(low), float(gammaincinv(errors + 1, 1 - _TAIL) / trials)
    low = betaincinv(errors, trials - errors + 1, _TAIL) if errors else 0.0
    high = betaincinv(errors + 1, trials - errors, 1 - _TAIL) if errors < trials else 1.0
    return float(low), float(high)


def frame_error_rate(errors: int, frames: int) -> Rate:
    """With the Clopper-Pearson interval."""
    if not frames:
        return Rate(0.0, 0.0, 1.0)
    return Rate(errors / frames, *_clopper_pearson(float(errors), float(frames)))


def bit_error_rate(errors: int, squared_errors: int, frames: int, bits_per_frame: int) -> Rate:
    """Bit errors come in bursts, so frames are the independent trials, and bits are not.

    The interval is Clopper-Pearson's at the number of independent bits that would give the variance seen
    between frames (Korn and Graubard, 1998). With no error, only the bound on the frame error rate holds.
    """
    if not errors:
        return frame_error_rate(0, frames)
    bits = frames * bits_per_frame
    rate = errors / bits
    variance = (squared_errors * frames - errors**2) / (frames - 1) if frames > 1 else squared_errors
    binomial_variance = errors * (1 - rate)
    burstiness = max(variance / binomial_variance, 1.0) if binomial_variance else bits_per_frame
    return Rate(rate, *_clopper_pearson(errors / burstiness, bits / burstiness))
