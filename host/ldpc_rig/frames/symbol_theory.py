"""How the LLRs of symbols are distributed, by integration. It shares no arithmetic with what draws them."""

import functools

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.frames.modem import Modem

Reals = NDArray[np.float64]

_REACH = 6.5
_STEPS = {(1, False): 4000, (1, True): 600, (2, False): 240, (2, True): 70}
"""Of the noise on each axis, by a part's axes and by whether it fades."""
_FADES = 40


@functools.lru_cache(maxsize=8)
def llr_distribution(modem: Modem, gain: float) -> tuple[Reals, Reals]:
    """Return the LLRs that a sent 0 may get, over all the bits of a symbol, and their probabilities."""
    points = modem.points()
    steps = np.linspace(-_REACH, _REACH, _STEPS[points.shape[1], modem.fades])
    noise = np.stack(np.meshgrid(*[steps] * points.shape[1]), axis=-1).reshape(-1, points.shape[1])
    if points.shape[1] == 2:
        # A grid that lay along the borders between symbols would miss or double a whole row of them.
        noise = noise @ np.array([[np.cos(0.3), np.sin(0.3)], [-np.sin(0.3), np.cos(0.3)]])
    density = np.exp(-0.5 * np.square(noise).sum(axis=1))
    # Deep fades make the errors, so powers are taken at even steps of their logarithm.
    powers = np.geomspace(1e-3 / max(gain**2, 1), 20, _FADES) if modem.fades else np.ones(1)
    combine = np.logaddexp if modem.demapper == "exact" else np.maximum
    labels, llrs, weights = np.arange(len(points)), [], []
    for power in powers:
        places = gain * np.sqrt(power) * points
        metrics = -0.5 * np.square((places[:, None] + noise)[None] - places[:, None, None]).sum(axis=3)
        for mask in 1 << np.arange(len(modem.axes()[0])):
            is_one = labels & mask > 0
            llr = combine.reduce(metrics[~is_one]) - combine.reduce(metrics[is_one])
            llrs.append(np.where(is_one[:, None], -llr, llr).ravel())
            weights.append(np.tile(density, len(points)) * power * np.exp(-power))
    return np.concatenate(llrs), np.concatenate(weights) / sum(each.sum() for each in weights)
