"""The result store: one SQLite file. `docs/store.md` gives its format."""

from ldpc_rig.store.merging import merge_stores
from ldpc_rig.store.reading import read_results
from ldpc_rig.store.store import Store
from ldpc_rig.store.track import Label, Track, TrackKey

__all__ = ["Label", "Store", "Track", "TrackKey", "merge_stores", "read_results"]
