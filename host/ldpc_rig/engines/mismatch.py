"""Say how the RTL differs from its model."""

import numpy as np

from ldpc_rig.counts import TOTALS, Counts
from ldpc_rig.errors import DecoderFault, ToolError
from ldpc_rig.frames import Channel, Decisions

_SHOWN_COLUMNS = 8


class BoardFault(ToolError):
    """A board gave a wrong result that its design does not explain."""


class RepeatedFault(DecoderFault):
    """A board gives the same wrong result every time."""

    channel: Channel
    """Where it shows, which may be the noisy point of the checks."""


def decision_difference(rtl: Decisions, model: Decisions, frame: int) -> str:
    """Say how RTL and model differ on one frame. Empty if they agree."""
    parts = []
    columns = np.flatnonzero(rtl.bits[frame] != model.bits[frame])
    if len(columns):
        listed = ", ".join(map(str, columns[:_SHOWN_COLUMNS])) + (
            ", ..." if len(columns) > _SHOWN_COLUMNS else ""
        )
        parts.append(
            f"the decision differs in column{'s' if len(columns) > 1 else ''} {listed} ({len(columns)} in "
            "all)"
        )
    for name in ("iterations", "converged"):
        found, expected = (int(getattr(side, name)[frame]) for side in (rtl, model))
        if found != expected:
            parts.append(f"{name} is {found} in the RTL and {expected} in the model")
    return "; ".join(parts)


def count_difference(rtl: Counts, model: Counts) -> str:
    names = rtl.differences(model)
    if names == ["signature"]:
        return "only the signature differs, so the decoder's input or the signature logic is wrong"
    return "; ".join(
        f"{name} is {getattr(rtl, name)} in the RTL and {getattr(model, name)} in the model"
        if name in TOTALS
        else f"the {'list of failures' if name == 'failures' else name} differs"
        for name in names
    )
