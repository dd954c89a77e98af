"""A damaged store is named as such and left as it is. It never gives other counts."""

import random
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import ldpc_rig
from tests.support import commands
from tests.support.release import released_environment
from tests.support.stores import edit, run


def contents(store):
    results = ldpc_rig.load(store)
    return results.summary(), results.provenance, [point.counts for point in results.points]


def test_no_flipped_bit_changes_what_it_gives(tmp_path):
    run(store := tmp_path / "r.db", frames=3000, label="mine")
    whole, expected, refused = store.read_bytes(), contents(store), 0
    # Most of the file is empty pages, where a flip shows nothing.
    used = [place for place, byte in enumerate(whole) if byte]
    chance = random.Random(1)
    for place in chance.sample(used, 1000):
        damaged = bytearray(whole)
        damaged[place] ^= 1 << chance.randrange(8)
        store.write_bytes(damaged)
        try:
            assert contents(store) == expected, place
        except ldpc_rig.InputError as error:
            refused += 1
            assert place < 100 or "is damaged" in str(error), place
        assert store.read_bytes() == damaged
    assert refused > 400


def test_a_run_leaves_a_damaged_store_as_it_is(tmp_path):
    run(store := tmp_path / "r.db", frames=1024)
    damaged = store.read_bytes().replace(b'{"frames":1024', b'{"frames":1025')
    store.write_bytes(damaged)
    with pytest.raises(ldpc_rig.InputError, match=r"is damaged .*blocks.* left as it is"):
        run(store, frames=5000)
    assert store.read_bytes() == damaged


def test_a_store_of_the_release_gets_checksums_when_it_is_next_written(tmp_path):
    store = Path(shutil.copy(Path(__file__).with_name("fixtures") / "format-1.db", tmp_path))
    before = [point.counts for point in ldpc_rig.load(store).points]
    run(store, frames=10, seed=77)
    assert [point.counts for point in ldpc_rig.load(store).points][:-1] == before
    with closing(sqlite3.connect(store)) as sql:
        assert sql.execute("SELECT count(*) - count(checksum), count(*) > 9 FROM seals").fetchone() == (0, 1)


def test_the_release_and_a_users_own_sql_may_still_write_to_it(tmp_path):
    store, command = (
        tmp_path / "r.db",
        "run --code tanner-155 --decoder gdbf --bsc 0.03 --on reference --json",
    )
    for frames, environment in ((100, {}), (300, released_environment()), (700, {})):
        found = commands.ldpc_rig(command, f"--frames {frames} --store", store, env=environment)
        assert commands.document(found)["points"][0]["frames"] == frames
        edit(store, "DELETE FROM runs WHERE rowid = 1")
        edit(store, "VACUUM")
