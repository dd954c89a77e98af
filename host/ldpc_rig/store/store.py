"""Read and write what a store holds. Every write joins what is there, so several writers are safe."""

import json
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, fields, replace
from decimal import Decimal
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.codes import Code
from ldpc_rig.counts import FAILURE, TOTALS, Counts
from ldpc_rig.counts.blocks import SHARD_FRAMES, Prefix, block_at, frame_count
from ldpc_rig.counts.tally import first_disagreement, lowest_failures
from ldpc_rig.errors import DecoderFault
from ldpc_rig.frames.points import point_text
from ldpc_rig.results import Check, Curve, Provenance
from ldpc_rig.store.database import Database
from ldpc_rig.store.track import Label, Track, TrackKey


class Store:
    def __init__(self, path: Path | None, *, writing: bool = False) -> None:
        """Open a store, in memory if there is no path."""
        self._database = Database(path, writing=writing)
        self.name = self._database.name

    def __enter__(self) -> "Store":
        return self

    def __exit__(self, *_: object) -> None:
        self._database.close()

    @contextmanager
    def transaction(self, *, write: bool = False) -> Iterator[sqlite3.Connection]:
        with self._database.transaction(write=write) as sql:
            yield sql

    @contextmanager
    def _reading(self) -> Iterator[sqlite3.Connection]:
        try:
            with self.transaction() as sql:
                yield sql
        except (ValueError, LookupError, TypeError, ArithmeticError, AttributeError) as error:
            raise self._database.damaged(f"an entry cannot be read: {error}") from None

    def curves(self) -> list[Curve]:
        with self._reading() as sql:
            found = [
                json.loads(text) for (text,) in sql.execute("SELECT description FROM curves ORDER BY rowid")
            ]
            names = [field.name for field in fields(Curve)]
            return [_upgraded(Curve(**{n: curve[n] for n in names if n in curve})) for curve in found]

    def matrix(self, fingerprint: str) -> bytes:
        with self._reading() as sql:
            return bytes(
                sql.execute("SELECT matrix FROM codes WHERE fingerprint = ?", (fingerprint,)).fetchone()[0]
            )

    def code(self, curve: Curve) -> Code:
        return Code.from_bytes(self.matrix(curve.code_fingerprint))

    def values(self, curve: str) -> list[Decimal]:
        with self._reading() as sql:
            return sorted(
                Decimal(text) for (text,) in sql.execute("SELECT value FROM points WHERE curve = ?", (curve,))
            )

    def labels(self) -> list[Label]:
        with self._reading() as sql:
            rows = sql.execute("SELECT label, curve, value, view FROM labels ORDER BY rowid")
            return [
                Label(text, curve, Decimal(value), **json.loads(view)) for text, curve, value, view in rows
            ]

    def provenance(self) -> list[Provenance]:
        with self._reading() as sql:
            rows = sql.execute("SELECT started, command, versions FROM runs ORDER BY started, rowid")
            return [Provenance(started, command, json.loads(versions)) for started, command, versions in rows]

    def failures(self, curve: str, value: Decimal) -> NDArray[np.void]:
        with self._reading() as sql:
            query = "SELECT failures FROM points WHERE curve = ? AND value = ?"
            row = sql.execute(query, (curve, point_text(value))).fetchone()
            return np.frombuffer(row[0] if row else b"", FAILURE)

    def tracks(self, curve: str, value: Decimal, shard: int | None = None) -> list[Track]:
        with self._reading() as sql:
            rows = sql.execute(
                "SELECT id, shard, build, seconds, checks FROM tracks "
                "WHERE curve = ? AND value = ? AND shard = coalesce(?, shard) ORDER BY shard, id",
                (curve, point_text(value), shard),
            )
            return [
                Track(
                    TrackKey(curve, value, found_shard, build),
                    _read_prefix(sql, track_id),
                    float(seconds),
                    {checked_build: Check(**check) for checked_build, check in json.loads(checks).items()},
                )
                for track_id, found_shard, build, seconds, checks in rows.fetchall()
            ]

    def add_curve(self, curve: Curve, matrix: bytes) -> None:
        """A curve that is already there takes the newer description, such as which errors to show."""
        with self.transaction(write=True) as sql:
            for (text,) in sql.execute("SELECT description FROM curves WHERE id = ?", (curve.id,)).fetchall():
                first = json.loads(text).get("defaults_version", Curve.defaults_version)
                curve = replace(curve, defaults_version=min(first, curve.defaults_version))
            sql.execute("INSERT OR IGNORE INTO codes VALUES (?, ?)", (curve.code_fingerprint, matrix))
            sql.execute(
                "INSERT INTO curves VALUES (?, ?, NULL) "
                "ON CONFLICT (id) DO UPDATE SET description = excluded.description",
                (curve.id, json.dumps(asdict(curve))),
            )

    def sample(self, curve: str) -> str | None:
        """A hash of how the decoder that made this curve's counts treats a few noisy frames."""
        with self._reading() as sql:
            sample: str | None = sql.execute("SELECT sample FROM curves WHERE id = ?", (curve,)).fetchone()[0]
            return sample

    def agrees_with_sample(self, curve: str, sample: str) -> bool:
        """The first sample of a curve is kept, and later ones are held against it."""
        if self.sample(curve) is None:
            with self.transaction(write=True) as sql:
                sql.execute("UPDATE curves SET sample = ? WHERE id = ? AND sample IS NULL", (sample, curve))
        return self.sample(curve) == sample

    def add_labels(self, labels: Sequence[Label]) -> None:
        """Store labels, in place of those that these points had."""
        rows = [
            (text, curve, point_text(value), json.dumps({"build": build, "shown": dict(shown)}))
            for text, curve, value, build, shown in labels
        ]
        with self.transaction(write=True) as sql:
            sql.executemany("DELETE FROM labels WHERE curve = ? AND value = ?", [row[1:3] for row in rows])
            sql.executemany("INSERT OR IGNORE INTO labels VALUES (?, ?, ?, ?)", rows)

    def add_provenance(self, run: Provenance) -> None:
        with self.transaction(write=True) as sql:
            row = (run.started, run.command, json.dumps(dict(run.versions)))
            sql.execute("INSERT OR IGNORE INTO runs VALUES (?, ?, ?)", row)

    def add_tracks(self, tracks: Sequence[Track], failures: NDArray[np.void]) -> None:
        """Join tracks of one point, and the list of their failures, with what the store has."""
        curve, value = tracks[0].key[:2]
        with self.transaction(write=True) as sql:
            stored_failures = self.failures(curve, value)
            query = "SELECT description FROM curves WHERE id = ?"
            exact = json.loads(sql.execute(query, (curve,)).fetchone()[0])["value_bits"] is not None
            updates = []
            for track in tracks:
                stored = {other.key: other for other in self.tracks(curve, value, track.key.shard)}
                if exact:
                    for other in stored.values():
                        self._refuse_conflict(track, failures, other, stored_failures)
                # In floating point two results may differ a little. The longer stands, or else the first.
                elif all(track.prefix.frames > other.prefix.frames for other in stored.values()):
                    stored_failures = stored_failures[
                        stored_failures["index"] // SHARD_FRAMES != track.key.shard
                    ]
                else:
                    failures = failures[failures["index"] // SHARD_FRAMES != track.key.shard]
                updates.append(stored.get(track.key, track).joined(track))
            for track in updates:
                _write_track(sql, track)
            both = np.concatenate([stored_failures, failures])
            listed = lowest_failures(both[np.unique(both["index"], return_index=True)[1]])
            sql.execute(
                "INSERT INTO points VALUES (?, ?, ?) ON CONFLICT (curve, value) "
                "DO UPDATE SET failures = excluded.failures WHERE failures != excluded.failures",
                (curve, point_text(value), listed.tobytes()),
            )

    def _refuse_conflict(
        self, track: Track, failures: NDArray[np.void], stored: Track, stored_failures: NDArray[np.void]
    ) -> None:
        first = track.key.first_index
        shared = range(first, first + min(track.prefix.frames, stored.prefix.frames))
        if (index := first_disagreement(failures, stored_failures, shared)) is not None:
            where = f"frame {index}"
        elif block := track.prefix.conflict(stored.prefix):
            where = f"frames {first + block[0]} to {first + block[-1]}"
        else:
            return
        raise DecoderFault(
            f"two results for curve {track.key.curve} at {track.key.value} differ in {where}, "
            "so one comes from an edited decoder or a faulty machine. "
            "They were not joined; `ldpc-rig replay` shows which is right"
        )


def _upgraded(curve: Curve) -> Curve:
    """A curve from before `llr_clip` had none. Saying so tells it from a curve that differs only in that."""
    if curve.decoder in ("minsum", "sumproduct") and "llr_scale" in curve.settings and not curve.decoder_path:
        return replace(curve, settings={**curve.settings, "llr_clip": curve.settings.get("llr_clip", "none")})
    return curve


def _read_prefix(sql: sqlite3.Connection, track_id: int) -> Prefix:
    blocks, frames = [], 0
    for start, text in sql.execute(
        "SELECT start, counts FROM blocks WHERE track = ? ORDER BY start", (track_id,)
    ):
        found = json.loads(text)
        totals = {name: found[name] for name in TOTALS} | {"skipped_checks": found.get("skipped_checks", 0)}
        blocks.append(Counts(**totals, histogram=tuple(found["histogram"])))
        if start != frames or frame_count(block_at(start, blocks[-1].frames)) != blocks[-1].frames:
            raise ValueError(f"no block starts at frame {frames}")
        frames += blocks[-1].frames
    return Prefix(tuple(blocks))


def _write_track(sql: sqlite3.Connection, track: Track) -> None:
    key = (track.key.curve, point_text(track.key.value), track.key.shard, track.key.build)
    sql.execute(
        "INSERT INTO tracks (curve, value, shard, build, seconds, checks) VALUES (?, ?, ?, ?, ?, ?) "
        "ON CONFLICT (curve, value, shard, build) "
        "DO UPDATE SET seconds = excluded.seconds, checks = excluded.checks",
        (*key, track.seconds, json.dumps({build: asdict(check) for build, check in track.builds.items()})),
    )
    query = "SELECT id FROM tracks WHERE curve = ? AND value = ? AND shard = ? AND build = ?"
    (track_id,) = sql.execute(query, key).fetchone()
    sql.execute("DELETE FROM blocks WHERE track = ?", (track_id,))
    for span, counts in track.prefix:
        document = {name: getattr(counts, name) for name in (*TOTALS, "histogram")}
        if counts.skipped_checks:
            document["skipped_checks"] = counts.skipped_checks
        row = (track_id, span.start, frame_count(span), json.dumps(document, separators=(",", ":")))
        sql.execute("INSERT INTO blocks VALUES (?, ?, ?, ?)", row)
