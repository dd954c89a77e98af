"""All that a report needs to know about a kind of channel."""

from collections.abc import Iterable
from typing import NamedTuple

from ldpc_rig.errors import InputError
from ldpc_rig.results import Point


class Channel(NamedTuple):
    column: str
    """Its heading in a table."""
    quantity: str
    """Its name in a sentence."""
    axis_title: str
    point_name: str
    logarithmic: bool
    """Whether points that span a decade or more call for a logarithmic axis."""


CHANNELS = {
    "bsc": Channel("crossover", "crossover probability", "Crossover probability", "p = {}", True),
    "ebn0": Channel("Eb/N0(dB)", "Eb/N0", "$E_b/N_0$ (dB)", "{} dB", False),
    "table": Channel("point", "a channel file's points", "Channel point", "point {}", False),
}


def channel_of(kind: str) -> Channel:
    if kind not in CHANNELS:
        raise InputError(f"this version knows no channel {kind!r}; upgrade ldpc-rig")
    return CHANNELS[kind]


def common_channel(points: Iterable[Point]) -> str:
    kinds = sorted({point.curve.channel for point in points})
    if len(kinds) > 1:
        quantities = " and against ".join(channel_of(kind).quantity for kind in kinds)
        raise InputError(
            f"curves against {quantities} cannot share an axis; choose one kind with --curve, "
            "or compare them with --plot raw"
        )
    return kinds[0]


def raw_error_rate(point: Point) -> float:
    """The share of the bits sent that arrived wrong. It is measured, so it exists for every channel."""
    return point.counts.channel_errors / (point.counts.frames * point.curve.sent_bits)
