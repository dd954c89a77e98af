"""What is to be run. Planning checks everything that can be checked before any work starts."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ldpc_rig.campaign import quantities
from ldpc_rig.campaign.stop import StopRule
from ldpc_rig.codes import Code, is_builtin, load_code
from ldpc_rig.decoders import Decoder
from ldpc_rig.engines import Placement
from ldpc_rig.frames import Channel
from ldpc_rig.results import Curve

CodeLike = Code | str | os.PathLike[str]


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


@dataclass(frozen=True)
class NamedCode:
    """A code, and the options that find it again."""

    code: Code
    arguments: Sequence[str] = field(default_factory=tuple)

    @classmethod
    def load(cls, code: CodeLike, options: Mapping[str, str] | None = None) -> "NamedCode":
        if isinstance(code, Code):
            return cls(code)
        name = os.fspath(code)
        # A path object is never a built-in name, and a leading dash would read as an option.
        if name.startswith("-") or (is_builtin(name) and not isinstance(code, str)):
            name = f"./{name}"
        assignments = [
            part for key, value in (options or {}).items() for part in ("--code-set", f"{key}={value}")
        ]
        return cls(load_code(name, options), ["--code", name, *assignments])


def read_placement(
    on: object = "model", source: str | None = None, lanes: object = 1, baud: object = None
) -> Placement:
    """`on` is one engine, or several boards."""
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
    code_arguments: Sequence[str] = (),
) -> PlannedSeries:
    """`decoders` gives the decoder at each point, in the order of running."""
    rest: dict[str, Any] = {
        "seed": quantities.seed(seed),
        "codeword": quantities.codeword(codeword),
        "count": quantities.count(count),
    }
    for decoder in decoders.values():
        placement = placement.suited_to(decoder)
    builds = {decoder: placement.build_id(decoder) for decoder in dict.fromkeys(decoders.values())}
    points = [
        PlannedPoint(
            Curve.of(decoder, channel, code_arguments=code_arguments, **rest),
            decoder,
            channel,
            builds[decoder],
            placement.source or "host",
        )
        for channel, decoder in decoders.items()
    ]
    return PlannedSeries(points, stop, placement, None if label is None else _storable(str(label)) or None)


def _storable(text: str) -> str:
    """Bytes of a command line that are not UTF-8 become escapes."""
    return text.encode(errors="backslashreplace").decode()
