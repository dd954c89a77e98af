"""Merge stores. Shards add, and a frame that several hold counts once."""

from collections.abc import Sequence
from pathlib import Path

from ldpc_rig.store.store import Store


def merge_stores(sources: Sequence[Path], target: Path) -> None:
    """Add the sources to `target`, which may exist and may be one of them. It gets all of them or nothing."""
    with Store(None, writing=True) as gathered:
        for path in sources:
            with Store(path) as source:
                _copy(source, gathered)
        with Store(target, writing=True) as store:
            _copy(gathered, store)


def _copy(source: Store, target: Store) -> None:
    with source.transaction(), target.transaction(write=True):
        for curve in source.curves():
            target.add_curve(curve, source.matrix(curve.code_fingerprint))
            for value in source.values(curve.id):
                target.add_tracks(source.tracks(curve.id, value), source.failures(curve.id, value))
        target.add_labels(source.labels())
        for run in source.provenance():
            target.add_provenance(run)
