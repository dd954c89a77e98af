"""Open a store's file safely, and say what is wrong when SQLite fails."""

import re
import sqlite3
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ldpc_rig.errors import InputError, ToolError
from ldpc_rig.files.writing import SQLITE_MAGIC
from ldpc_rig.store import seals

FORMAT_VERSION = 1
APPLICATION_ID = 0x4C445043
BUSY_TIMEOUT_S = 60

_SIGNS_OF_DAMAGE = (
    "no such",
    "Could not decode",
    "already exists",
    "unsupported file format",
    "has no column",
)
_MOUNTS = Path("/proc/mounts")
# Mount options under which a lock on one machine is not seen on another.
_LOCAL_LOCKS = {"nolock", "nobrl", "noflock", "localflock", "local_lock=all", "local_lock=posix"}
_WITHOUT_LOCKS = {"fuse.sshfs", "fuse.s3fs", "fuse.rclone", "fuse.gcsfuse", "davfs"}

_SCHEMA = (
    "CREATE TABLE codes (fingerprint TEXT PRIMARY KEY, matrix BLOB NOT NULL)",
    "CREATE TABLE curves (id TEXT PRIMARY KEY, description TEXT NOT NULL, sample TEXT)",
    """CREATE TABLE points (
        curve TEXT NOT NULL, value TEXT NOT NULL, failures BLOB NOT NULL, PRIMARY KEY (curve, value))""",
    """CREATE TABLE labels (
        label TEXT NOT NULL, curve TEXT NOT NULL, value TEXT NOT NULL, view TEXT NOT NULL,
        PRIMARY KEY (label, curve, value))""",
    """CREATE TABLE tracks (
        id INTEGER PRIMARY KEY, curve TEXT NOT NULL, value TEXT NOT NULL, shard INTEGER NOT NULL,
        build TEXT NOT NULL, seconds REAL NOT NULL, checks TEXT NOT NULL,
        UNIQUE (curve, value, shard, build))""",
    """CREATE TABLE blocks (
        track INTEGER NOT NULL, start INTEGER NOT NULL, frames INTEGER NOT NULL, counts TEXT NOT NULL,
        PRIMARY KEY (track, start))""",
    """CREATE TABLE runs (
        started TEXT NOT NULL, command TEXT NOT NULL, versions TEXT NOT NULL,
        UNIQUE (started, command, versions))""",
    f"PRAGMA application_id = {APPLICATION_ID}",
    f"PRAGMA user_version = {FORMAT_VERSION}",
)


class Database:
    """The SQLite file of a store.

    It keeps SQLite's rollback journal, not a write-ahead log: the store stays one file that can be copied,
    and it works on network file systems that have locks.
    """

    def __init__(self, path: Path | None, *, writing: bool) -> None:
        self.name = "the store in memory" if path is None else str(path)
        self._writing = writing
        if path is not None:
            _check_file(path, writing)
        # Even a reader opens for writing where it may, to roll back what a killed writer left half done.
        address = (
            "file::memory:"
            if path is None
            else f"{path.absolute().as_uri()}?mode={'rwc' if writing else 'rw'}"
        )
        with self._explained():
            self._connection = sqlite3.connect(address, uri=True, isolation_level=None, timeout=0.1)
        try:
            with self.transaction(write=writing) as sql:
                if not sql.execute("PRAGMA application_id").fetchone()[0]:
                    if not writing:
                        raise InputError(f"{path} is empty: no run has written to it yet")
                    for statement in _SCHEMA:
                        sql.execute(statement)
                if damage := seals.find_damage(sql):
                    raise self.damaged(damage)
                if writing and not seals.has_seals(sql):
                    seals.add_seals(sql)
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self._connection.close()

    @contextmanager
    def transaction(self, *, write: bool = False) -> Iterator[sqlite3.Connection]:
        """Open a transaction. One inside another joins it."""
        sql = self._connection
        if sql.in_transaction:
            yield sql
            return
        with self._explained():
            try:
                self._patiently("BEGIN IMMEDIATE" if write else "BEGIN")
                self._patiently("SELECT count(*) FROM sqlite_master")
                yield sql
                if write:
                    seals.renew_seals(sql)
                self._patiently("COMMIT")
            finally:
                sql.rollback()

    def _patiently(self, statement: str) -> None:
        """Wait for a lock in short steps, since Ctrl-C cannot interrupt SQLite's own wait."""
        for tries_left in reversed(range(BUSY_TIMEOUT_S * 10)):
            try:
                self._connection.execute(statement).fetchall()
                return
            except sqlite3.OperationalError as error:
                if "locked" not in str(error) or not tries_left:
                    raise

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.OperationalError as error:
            cause = str(error)
            if any(sign in cause for sign in _SIGNS_OF_DAMAGE):
                raise self.damaged(cause) from None
            if "locked" in cause:
                raise ToolError(
                    f"another program has kept {self.name} locked for {BUSY_TIMEOUT_S} s; close it"
                ) from None
            if not self._writing:
                raise InputError(
                    f"cannot read {self.name} ({cause}); check its permissions and its folder's"
                ) from None
            raise ToolError(
                f"cannot write to {self.name} ({cause}). It holds all that was saved before. "
                "Make room on the disk or check the permissions, then repeat the command to resume"
            ) from None
        except (sqlite3.DatabaseError, UnicodeDecodeError) as error:
            raise self.damaged(str(error)) from None

    def damaged(self, cause: str) -> InputError:
        return InputError(f"{self.name} is damaged ({cause}), and was left as it is; restore it from a copy")


def _check_file(path: Path, writing: bool) -> None:
    """Look at the header before SQLite does, so that a file that isn't ours is never touched."""
    try:
        with path.open("rb") as file:
            header = file.read(100)
    except FileNotFoundError:
        if not writing:
            raise InputError(f"there is no store {path}; `ldpc-rig run --store` makes one") from None
        if not path.parent.is_dir():
            raise InputError(f"cannot make the store {path}: there is no folder {path.parent}") from None
        header = b""
    except OSError as error:
        raise InputError(f"cannot open the store {path}: {error.strerror}") from None
    if header:
        version, _, application = struct.unpack(">III", header.ljust(72, b"\0")[60:72])
        if not header.startswith(SQLITE_MAGIC) or application != APPLICATION_ID:
            raise InputError(f"{path} is not an ldpc-rig store, and was left as it is; name another file")
        if version > FORMAT_VERSION:
            raise InputError(
                f"{path} has store format {version}, and this version reads up to {FORMAT_VERSION}; "
                "upgrade ldpc-rig"
            )
    if writing and (reason := _unsafe_mount(path)):
        raise InputError(
            f"{path} lies on a network file system whose locks other machines do not see ({reason}), "
            "so it could be corrupted; keep the store on a local disk, and copy or merge it afterwards"
        )


def _unsafe_mount(path: Path) -> str | None:
    try:
        mounts = [line.split() for line in _MOUNTS.read_text(errors="replace").splitlines()]
    except OSError:
        return None
    by_folder = {Path(re.sub(r"\\([0-7]{3})", lambda octal: chr(int(octal[1], 8)), m[1])): m for m in mounts}
    mount = next((by_folder[folder] for folder in path.resolve().parents if folder in by_folder), None)
    if mount is None:
        return None
    if mount[2] in _WITHOUT_LOCKS:
        return mount[2]
    return next(
        (f"{mount[2]} with {option}" for option in mount[3].split(",") if option in _LOCAL_LOCKS), None
    )
