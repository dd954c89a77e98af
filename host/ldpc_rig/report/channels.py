"""What the points of a plot have in common of their channel."""

from collections.abc import Iterable

from ldpc_rig.channel_kinds import channel_kind
from ldpc_rig.errors import InputError
from ldpc_rig.results import Point


def common_channel(points: Iterable[Point]) -> str:
    kinds = sorted({point.curve.channel for point in points})
    if len(kinds) > 1:
        quantities = " and against ".join(channel_kind(kind).quantity for kind in kinds)
        raise InputError(
            f"curves against {quantities} cannot share an axis; choose one kind with --curve, "
            "or compare them with --plot raw"
        )
    return kinds[0]


def raw_error_rate(point: Point) -> float:
    """The share of the bits sent that arrived wrong. It is measured, so it exists for every channel."""
    return point.counts.channel_errors / (point.counts.frames * point.curve.sent_bits)
