"""What a user should be told about a plan before it runs. Each thing is said once."""

import warnings
from collections import defaultdict
from collections.abc import Sequence

from ldpc_rig.campaign.plan import PlannedPoint, PlannedSeries
from ldpc_rig.decoders.notices import announce_settings
from ldpc_rig.errors import RigWarning


def announce(plan: Sequence[PlannedSeries]) -> None:
    points = [point for series in plan for point in series.points]
    channels = defaultdict(list)
    for point in points:
        channels[point.decoder].append(point.channel)
    announce_settings(channels)
    for caveat in dict.fromkeys(caveat for point in points for caveat in _caveats(point)):
        warnings.warn(caveat, RigWarning, stacklevel=2)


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
