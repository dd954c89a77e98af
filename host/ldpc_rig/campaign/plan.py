"""What is to be run. Planning checks everything that can be checked before any work starts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ldpc_rig.campaign import quantities
from ldpc_rig.campaign.stop import StopRule
from ldpc_rig.decoders import Decoder
from ldpc_rig.engines import Placement
from ldpc_rig.frames import Channel
from ldpc_rig.results import Curve


@dataclass(frozen=True)
class PlannedPoint:
    curve: Curve
    decoder: Decoder
    channel: Channel
    build: str
    """The id of the RTL build that must run it, or empty."""
    source: str

    @property
    def track(self) -> str:
        return f"{self.build} {self.source}" if self.build else ""


@dataclass(frozen=True)
class PlannedSeries:
    points: Sequence[PlannedPoint]
    stop: StopRule
    placement: Placement
    label: str | None = None


def read_placement(
    on: object = "model", source: str | None = None, lanes: object = 1, baud: object = None
) -> Placement:
    """Parse where a run takes place. `on` is one engine, or several boards."""
    first, *others = dict.fromkeys(map(str, on if isinstance(on, list | tuple) else [on])) or ["model"]
    rate = None if baud is None else quantities.baud(baud)
    return Placement(first, source, quantities.lanes(lanes), rate, tuple(others))


def plan_series(
    decoders: Mapping[Channel, Decoder],
    stop: StopRule,
    placement: Placement,
    *,
    seed: object = 0,
    codeword: object = "random",
    count: object = "codeword",
    label: str | None = None,
) -> PlannedSeries:
    """Plan one series of points. `decoders` gives the decoder at each point, in the order of running."""
    rest: dict[str, Any] = {
        "seed": quantities.seed(seed),
        "codeword": quantities.codeword(codeword),
        "count": quantities.count(count),
    }
    for decoder in dict.fromkeys(decoders.values()):
        placement = placement.suited_to(decoder)
    placement = placement.suited_to_channel(next(iter(decoders)))
    builds = {decoder: placement.build_id(decoder) for decoder in dict.fromkeys(decoders.values())}
    curves: dict[tuple[Decoder, str], Curve] = {}
    points = []
    for channel, decoder in decoders.items():
        # Describing a curve is slow, and most of a series' points share one.
        key = decoder, channel.identity if channel.table is None else str(channel)
        if key not in curves:
            curves[key] = Curve.of(decoder, channel, **rest)
        points.append(
            PlannedPoint(curves[key], decoder, channel, builds[decoder], placement.source or "host")
        )
    return PlannedSeries(points, stop, placement, None if label is None else _storable(str(label)) or None)


def _storable(text: str) -> str:
    """Make text safe to store. Bytes of a command line that are not UTF-8 become escapes."""
    return text.encode(errors="backslashreplace").decode()
