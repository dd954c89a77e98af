"""Turn a store's tracks into points and series."""

from collections import defaultdict
from dataclasses import replace
from decimal import Decimal

from ldpc_rig.counts import Counts
from ldpc_rig.results import Check, Curve, Point, Results, gather_series
from ldpc_rig.store.store import Store
from ldpc_rig.store.track import Track


def read_point(store: Store, curve: Curve, value: Decimal, build: str = "") -> Point:
    """Shards add. With a `build`, only its checks are shown."""
    with store.transaction():
        tracks, failures = store.tracks(curve.id, value), store.failures(curve.id, value)
    by_shard: dict[int, list[Track]] = defaultdict(list)
    for track in tracks:
        by_shard[track.key.shard].append(track)

    blocks: list[Counts] = []
    shards, checked = {}, 0
    builds: dict[str, Check] = defaultdict(Check)
    for shard, overlapping in by_shard.items():
        shown = [track for track in overlapping if build in ("", track.key.build)]
        longest = max((track.prefix for track in overlapping), key=lambda prefix: prefix.frames)
        blocks += longest.blocks
        shards[shard] = longest.frames
        checked += min(max((track.checked for track in shown), default=0), longest.frames)
        joined = Track(overlapping[0].key)
        for track in shown:
            joined = joined.joined(track)
        for checked_build, check in joined.builds.items():
            builds[checked_build] += check
    seconds = sum(track.seconds for track in tracks)
    return Point(
        curve, value, replace(Counts.sum(blocks), failures=failures), shards, seconds, checked, dict(builds)
    )


def read_results(store: Store, count: str | None = None) -> Results:
    """Everything in the store, as of one moment. `count` overrides which errors the rates show."""
    with store.transaction():
        labels: dict[tuple[str, Decimal], list[str | None]] = defaultdict(list)
        for label, curve_id, value in store.labels():
            labels[curve_id, value].append(label)
        curves = [replace(curve, count=count or curve.count) for curve in store.curves()]
        points = [read_point(store, curve, value) for curve in curves for value in store.values(curve.id)]
        provenance = store.provenance()
    labelled = [
        (label, point) for point in points for label in labels.get((point.curve.id, point.value), [None])
    ]
    in_order = (
        replace(s, points=sorted(s.points, key=lambda point: point.value)) for s in gather_series(labelled)
    )
    return Results(list(in_order), provenance)
