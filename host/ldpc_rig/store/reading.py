"""Turn a store's tracks into points and series."""

from collections import defaultdict
from dataclasses import replace
from decimal import Decimal
from typing import Any

from ldpc_rig.channel_kinds import channel_kind
from ldpc_rig.counts import Counts
from ldpc_rig.results import Check, Curve, Point, Results, gather_series
from ldpc_rig.store.store import Store
from ldpc_rig.store.track import Label, Track


def read_point(store: Store, curve: Curve, value: Decimal, build: str = "") -> Point:
    """Read one point, with its shards added up. With a `build`, only its checks are shown."""
    channel_kind(curve.channel)  # It refuses a kind that only a later release knows.
    with store.transaction():
        tracks, failures = store.tracks(curve.id, value), store.failures(curve.id, value)
    by_shard: dict[int, list[Track]] = defaultdict(list)
    for track in tracks:
        by_shard[track.key.shard].append(track)

    blocks: list[Counts] = []
    shards: dict[int, int] = {}
    fullest = Check()
    builds: dict[str, Check] = defaultdict(Check)
    for shard, overlapping in by_shard.items():
        shown = [track for track in overlapping if build in ("", track.key.build)]
        longest = max((track.prefix for track in overlapping), key=lambda prefix: prefix.frames)
        blocks += longest.blocks
        shards[shard] = longest.frames
        # Builds overlap, so the one that has come furthest speaks for the shard.
        ran = [sum(track.builds.values(), Check()) for track in shown]
        fullest += max(ran, key=lambda check: check.frames, default=Check())
        joined = Track(overlapping[0].key)
        for track in shown:
            joined = joined.joined(track)
        for checked_build, check in joined.builds.items():
            builds[checked_build] += check
    seconds = sum(track.seconds for track in tracks)
    counts = replace(Counts.sum(blocks), failures=failures)
    checked, cycles = min(fullest.checked, counts.frames), fullest.cycles if builds else None
    return Point(curve, value, counts, shards, seconds, checked, dict(builds), cycles, fullest.frames)


def read_results(store: Store, count: str | None = None) -> Results:
    """Read everything in the store, as of one moment. `count` overrides which errors the rates show."""
    with store.transaction():
        labels: dict[tuple[str, Decimal], list[Label]] = defaultdict(list)
        for label in store.labels():
            labels[label.curve, label.value].append(label)
        override: dict[str, Any] = {"count": count} if count else {}
        labelled = [
            (label.text, read_point(store, replace(curve, **{**label.shown, **override}), value, label.build))
            for curve in store.curves()
            for value in store.values(curve.id)
            for label in labels.get((curve.id, value), [Label("", curve.id, value)])
        ]
        provenance = store.provenance()
    in_order = (
        replace(s, points=sorted(s.points, key=lambda point: point.value)) for s in gather_series(labelled)
    )
    return Results(list(in_order), provenance)
