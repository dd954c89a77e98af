"""The default fixed-point format. `docs/qc-decoders.md` says why it clips the LLRs."""

from collections.abc import Mapping

from ldpc_rig.codes import Code
from ldpc_rig.decoders.qc.arithmetic import Arithmetic

DEFAULT_BITS = 6
NO_CLIP = "none"

_FORMAT_SETTINGS = ("bits", "llr_bits", "sum_bits", "llr_scale")
_PLAIN_LLR_SCALES = {2: 0.375, 3: 0.5, 4: 1.0, 5: 1.75, 6: 3.0, 7: 5.0, 8: 8.0}
_LLR_SCALES_BELOW_RATE = ((0.5, 3.0), (0.6, 2.5), (0.8, 2.25))
_HIGH_RATE_LLR_SCALE = 1.75
# These are shares of the largest message. Min-sum needs more room, as it weakens a message at every check.
_MIN_SUM_CLIP, _SUM_PRODUCT_CLIP = 0.7, 0.8


def names_a_format(given: Mapping[str, object]) -> bool:
    """Whether the user chose a format. That gets no clip, and the plain `llr_scale` of its width."""
    return any(name in given for name in _FORMAT_SETTINGS)


def plain_llr_scale(bits: int) -> float:
    """Return the scale that best balances clipping and rounding in the waterfall of Wi-Fi and WiMAX codes."""
    return _PLAIN_LLR_SCALES[bits]


def default_llr_scale(code: Code, arithmetic: Arithmetic) -> float:
    """Choose `llr_scale` by the code's rate.

    Scaled messages need a low clip, below which the larger LLRs of a higher rate must still fit.
    """
    if arithmetic.scale == 1:
        return plain_llr_scale(DEFAULT_BITS)
    return next((scale for rate, scale in _LLR_SCALES_BELOW_RATE if code.rate < rate), _HIGH_RATE_LLR_SCALE)


def steady_message(code: Code, arithmetic: Arithmetic) -> int:
    """Return the size at which messages settle among right bits. A narrow sum holds it down."""
    largest_sum, degree = int(arithmetic.largest_sum), int(code.row_degrees.max(initial=0))
    sizes = range(int(arithmetic.largest_message) + 1)
    return max(size for size in sizes if size <= arithmetic.answer(largest_sum - size, degree))


def safe_clip_steps(code: Code, arithmetic: Arithmetic) -> int:
    """Return a clip that leaves the messages room to outweigh the LLRs."""
    share = _SUM_PRODUCT_CLIP if arithmetic.sum_product else _MIN_SUM_CLIP
    return max(int(share * steady_message(code, arithmetic)), 1)


def safe_clip(code: Code, arithmetic: Arithmetic) -> float:
    """Return that as a value of `llr_clip`."""
    return float(f"{safe_clip_steps(code, arithmetic) / arithmetic.llr_scale:.3g}")
