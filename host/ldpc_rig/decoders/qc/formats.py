"""The default fixed-point format, and whether a format makes an error floor of its own.

A check can only mend a wrong bit if its messages can outweigh that bit's LLR. See `docs/qc-decoders.md`.
"""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.codes import Code, Mark
from ldpc_rig.decoders.qc.arithmetic import Arithmetic

FORMAT_SETTINGS = ("bits", "llr_bits", "sum_bits", "llr_scale")
"""Whoever names one of these has chosen a format. It gets no clip, and the plain `llr_scale` of its width."""
NO_CLIP = "none"

_PLAIN_LLR_SCALES = {2: 0.375, 3: 0.5, 4: 1.0, 5: 1.75, 6: 3.0, 7: 5.0, 8: 8.0}
_LLR_SCALES_BELOW_RATE = ((0.5, 3.0), (0.6, 2.5), (0.8, 2.25))
_HIGH_RATE_LLR_SCALE = 1.75
_CLIP_SHARE = {False: 0.7, True: 0.8}
"""Of the largest message: for min-sum, whose scale weakens a message at every check, and for sum-product."""


def names_a_format(given: Mapping[str, object]) -> bool:
    return any(name in given for name in FORMAT_SETTINGS)


def plain_llr_scale(bits: int) -> float:
    """Near the best balance of clipping and rounding in the waterfall of Wi-Fi and WiMAX codes."""
    return _PLAIN_LLR_SCALES[bits]


def clipped_llr_scale(code: Code) -> float:
    """For min-sum with a clip. A higher rate has larger LLRs, which must still fit below the clip."""
    return next((scale for rate, scale in _LLR_SCALES_BELOW_RATE if code.rate < rate), _HIGH_RATE_LLR_SCALE)


def safe_clip(arithmetic: Arithmetic) -> float:
    """Return an `llr_clip` that leaves the messages room to outweigh the LLRs."""
    steps = int(_CLIP_SHARE[arithmetic.sum_product] * arithmetic.answer(int(arithmetic.largest_message)))
    return round(max(steps, 1) / arithmetic.llr_scale, 2)


def steady_message(arithmetic: Arithmetic) -> int:
    """Return the size at which messages settle among right bits. A narrow sum holds it down."""
    sizes = range(int(arithmetic.largest_message) + 1)
    return max(size for size in sizes if size <= arithmetic.answer(int(arithmetic.largest_sum) - size))


def unmendable_pattern(code: Code, arithmetic: Arithmetic, largest_llr: int) -> str | None:
    """Describe one or two wrong bits that stay wrong for ever among right ones, if this format has any."""
    message = steady_message(arithmetic)
    degrees = np.where(code.marks == Mark.SENT, code.column_degrees, 0)
    if not degrees.any():
        return None
    lowest = int(degrees[degrees > 0].min())
    if lowest * message <= largest_llr:
        return f"one wrong bit of degree {lowest}"
    for first, second in _neighbours(code, degrees):
        # Each gets full messages from its other checks, and what the other bit has left from the shared one.
        left = (second - 1) * message - largest_llr
        if (first - 1) * message + int(np.sign(left)) * arithmetic.answer(abs(left)) <= largest_llr:
            return f"two wrong bits of degrees {first} and {second} in one check"
    return None


def _neighbours(code: Code, degrees: NDArray[np.int32]) -> list[tuple[int, int]]:
    """List the two lowest degrees of sent bits in each check, but for degree 1, which is tried alone."""
    pairs = set()
    for row in range(0, code.m, code.z):
        met = degrees[code.row_columns[code.row_starts[row] : code.row_starts[row + 1]]]
        if len(lowest := sorted(met[met > 1].tolist())) >= 2:
            pairs.add((lowest[0], lowest[1]))
    return sorted(pairs)
