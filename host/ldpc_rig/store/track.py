"""A track: how far one shard of one point has been counted."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from types import MappingProxyType
from typing import Any, NamedTuple

from ldpc_rig.counts.blocks import SHARD_FRAMES, Prefix
from ldpc_rig.results import Check


class TrackKey(NamedTuple):
    curve: str
    value: Decimal
    shard: int
    build: str
    """Empty where frames from any engine count. A simulated RTL build has a track of its own for each
    source, from frame 0, so that it never passes on frames that something else ran."""

    @property
    def first_index(self) -> int:
        return self.shard * SHARD_FRAMES


class Label(NamedTuple):
    """A point's place in a named series."""

    text: str
    curve: str
    value: Decimal
    build: str = ""
    """The track whose checks it shows, or empty for all."""
    shown: Mapping[str, Any] = MappingProxyType({})
    """What it has of a curve's description that is not in the id: which errors count, and all settings."""


@dataclass(frozen=True)
class Track:
    """All tracks of a shard start at the same frame, so the longest holds the others and is what counts."""

    key: TrackKey
    prefix: Prefix = field(default_factory=Prefix)
    seconds: float = 0.0
    builds: Mapping[str, Check] = field(default_factory=dict)

    def joined(self, other: "Track") -> "Track":
        """Join another record of the same track. Joining twice changes nothing, so no frame counts twice."""
        builds = dict(self.builds)
        for build, theirs in other.builds.items():
            mine = builds.get(build, Check())
            fuller = max(mine, theirs, key=lambda check: check.frames)
            builds[build] = replace(fuller, mismatches=max(mine.mismatches, theirs.mismatches))
        prefix = max(self.prefix, other.prefix, key=lambda prefix: prefix.frames)
        return Track(self.key, prefix, max(self.seconds, other.seconds), builds)
