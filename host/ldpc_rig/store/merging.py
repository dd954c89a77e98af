"""Merge stores. Shards add, and a frame that several hold counts once."""

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from ldpc_rig.errors import DecoderFault
from ldpc_rig.store.store import Store


def gathered(paths: Sequence[Path]) -> AbstractContextManager[Store]:
    """The stores as one, for reading."""
    return Store(paths[0]) if len(paths) == 1 else _merged(paths)


@contextmanager
def _merged(paths: Sequence[Path]) -> Iterator[Store]:
    with Store(None, writing=True) as merged:
        for path in paths:
            with Store(path) as source:
                _copy(source, merged)
        yield merged


def merge_stores(sources: Sequence[Path], target: Path) -> None:
    """Add the sources to `target`, which may exist and may be one of them. It gets all of them or nothing."""
    with _merged(sources) as merged, Store(target, writing=True) as store:
        _copy(merged, store)


def _copy(source: Store, target: Store) -> None:
    with source.transaction(), target.transaction(write=True):
        for curve in source.curves():
            target.add_curve(curve, source.matrix(curve.code_fingerprint))
            sample = source.sample(curve.id)
            if sample and not target.agrees_with_sample(curve.id, sample):
                raise DecoderFault(
                    f"the stores hold curve {curve.id} from two versions of {curve.decoder} that decide "
                    "differently, so their counts cannot add; report them one at a time"
                )
            for value in source.values(curve.id):
                target.add_tracks(source.tracks(curve.id, value), source.failures(curve.id, value))
        target.add_labels(source.labels())
        for run in source.provenance():
            target.add_provenance(run)
