"""A checksum for each row of a store, since SQLite does not notice damage to a value.

Triggers void the checksum of a row that is written, and this module fills it in before the commit. So a row
that an older ldpc-rig or a user's own SQL has written is unchecked, and not taken for damaged.
"""

import sqlite3
import zlib
from collections.abc import Sequence

# The columns that name a row. Its rowid would not outlast a VACUUM.
_KEYS = {
    "codes": ("fingerprint",),
    "curves": ("id",),
    "points": ("curve", "value"),
    "labels": ("label", "curve", "value"),
    "tracks": ("id",),
    "blocks": ("track", "start"),
    "runs": ("started", "command", "versions"),
}


def _key(table: str, row: str) -> str:
    return " || ',' || ".join(f"quote({row}.{column})" for column in _KEYS[table])


def _checksum(row: Sequence[object]) -> int:
    checksum = 0
    for value in row:
        checksum = zlib.crc32(value if isinstance(value, bytes) else ascii(value).encode(), checksum)
    return checksum


def has_seals(sql: sqlite3.Connection) -> bool:
    return bool(sql.execute("SELECT count(*) FROM sqlite_master WHERE name = 'seals'").fetchone()[0])


def add_seals(sql: sqlite3.Connection) -> None:
    """Give a store that has none the table and its triggers. `renew_seals` then fills it."""
    sql.execute(
        "CREATE TABLE seals (name TEXT NOT NULL, key TEXT NOT NULL, checksum INTEGER, place INTEGER, "
        "PRIMARY KEY (name, key)) WITHOUT ROWID"
    )
    sql.execute("CREATE INDEX void_seals ON seals (name) WHERE checksum IS NULL")
    for table in _KEYS:
        forget = f"DELETE FROM seals WHERE name = '{table}' AND key = {_key(table, 'old')};"
        void = (
            f"DELETE FROM seals WHERE name = '{table}' AND key = {_key(table, 'new')}; "
            f"INSERT INTO seals VALUES ('{table}', {_key(table, 'new')}, NULL, new.rowid);"
        )
        for event, action in (("INSERT", void), ("UPDATE", forget + void), ("DELETE", forget)):
            sql.execute(f"CREATE TRIGGER {table}_{event.lower()} AFTER {event} ON {table} BEGIN {action} END")
        sql.execute(f"INSERT INTO seals SELECT '{table}', {_key(table, table)}, NULL, rowid FROM {table}")


def renew_seals(sql: sqlite3.Connection) -> None:
    for table, key, place in sql.execute(
        "SELECT name, key, place FROM seals WHERE checksum IS NULL"
    ).fetchall():
        if table not in _KEYS:
            continue
        # The rowid is a short cut, which fails only if the store was rebuilt since the row was written.
        query = f"SELECT * FROM {table} WHERE {_key(table, table)} = ?"
        row = (
            sql.execute(f"{query} AND rowid = ?", (key, place)).fetchone()
            or sql.execute(query, (key,)).fetchone()
        )
        if row:
            sql.execute(
                "UPDATE seals SET checksum = ? WHERE name = ? AND key = ?", (_checksum(row), table, key)
            )


def find_damage(sql: sqlite3.Connection) -> str | None:
    """Return what is wrong with the store, if anything."""
    (verdict,) = sql.execute("PRAGMA integrity_check(1)").fetchone()
    if verdict != "ok":
        return " ".join(str(verdict).split())
    if not has_seals(sql):
        return None
    for table in _KEYS:
        seals = dict(sql.execute("SELECT key, checksum FROM seals WHERE name = ?", (table,)))
        for key, *row in sql.execute(f"SELECT {_key(table, table)}, * FROM {table}"):
            if seals.pop(key, -1) not in (None, _checksum(row)):
                return f"a row of its table {table} does not match its checksum"
        if seals:
            return f"a row of its table {table} is missing"
    return None
