"""What a user should be told about a plan before it runs. Each thing is said once."""

import logging
import math
import warnings
from collections.abc import Iterator, Sequence

from ldpc_rig.campaign.plan import PlannedPoint, PlannedSeries
from ldpc_rig.decoders import Decoder
from ldpc_rig.errors import RigWarning

_WORTH_SHOWING = 0.02
"""A setting that rounding moves by less than this share passes without a word."""

log = logging.getLogger(__name__)


def announce(plan: Sequence[PlannedSeries]) -> None:
    points = [point for series in plan for point in series.points]
    decoders = dict.fromkeys(point.decoder for point in points)
    caveats = [caveat for decoder in decoders for caveat in decoder.caveats()]
    for caveat in dict.fromkeys([*caveats, *(caveat for point in points for caveat in _caveats(point))]):
        warnings.warn(caveat, RigWarning, stacklevel=2)
    for note in dict.fromkeys(
        note for decoder in decoders for note in (*_roundings(decoder), *decoder.advice())
    ):
        log.info("%s", note)


def _roundings(decoder: Decoder) -> Iterator[str]:
    for name, effective in decoder.effective_settings().items():
        value = float(decoder.settings[name])
        if name in decoder.given and not math.isclose(effective, value, rel_tol=_WORTH_SHOWING):
            yield f"in this fixed-point format, {name}={value:g} acts as {name}={effective:.3g}"


def _caveats(point: PlannedPoint) -> list[str]:
    caveats = point.channel.caveats(point.decoder.value_format)
    curve = point.curve
    if not curve.has_model:
        caveats.append(
            f"{curve.decoder} has no reference, so only its RTL runs, and nothing is cross-checked"
        )
    # A punctured bit arrives as 0, which is a tie that every decoder starts from.
    if curve.codeword == "zero" and (point.decoder.can_tie or curve.sent_bits < curve.counted_bits):
        caveats.append(
            f"ties go to bit 0, so the zero codeword flatters {curve.decoder} on {curve.code}; "
            "use random codewords for a fair error rate"
        )
    return caveats
