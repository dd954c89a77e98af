"""What a user should be told about a plan before it runs. Each thing is said once."""

import logging
import warnings
from collections import defaultdict
from collections.abc import Sequence

from ldpc_rig.campaign.plan import PlannedPoint, PlannedSeries
from ldpc_rig.decoders.notices import INVERTED_SHARE, SIGN_HINT, announce_settings
from ldpc_rig.errors import RigWarning
from ldpc_rig.results import Results

_QUICK_POINTS = 5000

log = logging.getLogger(__name__)


def announce(plan: Sequence[PlannedSeries]) -> None:
    points = [point for series in plan for point in series.points]
    channels = defaultdict(list)
    for point in points:
        channels[point.decoder].append(point.channel)
    formats = {decoder: decoder.value_format for decoder in channels}
    # Checking a point is slow, and many curves share their format and their points.
    quantised = dict.fromkeys((formats[point.decoder], point.channel) for point in points)
    if len(quantised) > _QUICK_POINTS:
        log.info("checking the quantiser at %s points, at a few thousand a second", f"{len(quantised):,}")
    announce_settings(channels)
    caveats = [caveat for value_format, channel in quantised for caveat in channel.caveats(value_format)]
    for point in {id(point.curve): point for point in points}.values():
        caveats += _curve_caveats(point)
    for caveat in dict.fromkeys(caveats):
        warnings.warn(caveat, RigWarning, stacklevel=2)


def _curve_caveats(point: PlannedPoint) -> list[str]:
    caveats = []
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


def warn_of_inverted_bits(results: Results) -> None:
    for point in results.points:
        if point.curve.decoder_path and point.ber.estimate > INVERTED_SHARE:
            warnings.warn(
                f"{point.curve.decoder} gets most bits wrong; {SIGN_HINT}", RigWarning, stacklevel=4
            )
            return
