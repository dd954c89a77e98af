import shutil

import pytest

import ldpc_rig
from ldpc_rig.errors import DecoderFault, InputError
from tests.support import commands
from tests.support.stores import edit, run


def merged(tmp_path, *names):
    ldpc_rig.merge([tmp_path / name for name in names], tmp_path / "all.db")
    return ldpc_rig.load(tmp_path / "all.db").points[0]


def test_shards_add(tmp_path):
    points = [run(tmp_path / f"{shard}.db", frames=1000 + shard, shard=shard) for shard in (0, 1, 32767)]
    done = commands.ldpc_rig("merge", *sorted(tmp_path.iterdir()), "--store", tmp_path / "all.db")
    assert (done.returncode, done.stdout.splitlines()[-1].split()[1]) == (0, "35768")
    total = ldpc_rig.load(tmp_path / "all.db").points[0]
    assert total.counts == points[0].counts + points[1].counts + points[2].counts
    assert total.shards == {0: 1000, 1: 1001, 32767: 33767}
    assert 2**48 <= int(points[1].summary()["failed"][0]) < 2**48 + 1001


def test_a_store_with_itself_or_a_copy_counts_once(tmp_path):
    point = run(tmp_path / "a.db", frames=1500, on="verilator")
    shutil.copy(tmp_path / "a.db", tmp_path / "copy.db")
    assert merged(tmp_path, "a.db", "a.db", "copy.db").summary() == point.summary()
    assert merged(tmp_path, "all.db", "a.db").summary() == point.summary()


@pytest.mark.parametrize("names", [("short.db", "long.db"), ("long.db", "short.db")])
def test_overlapping_runs_count_each_frame_once(tmp_path, names):
    run(tmp_path / "short.db", frames=2500)
    longer = run(tmp_path / "long.db", frames=3333)
    assert merged(tmp_path, *names).counts == longer.counts


@pytest.mark.parametrize(
    ("statement", "where"),
    [
        (
            "UPDATE blocks SET counts = json_set(counts, '$.iterations', 1) WHERE start = 0",
            "frames 0 to 2047",
        ),
        ("UPDATE points SET failures = substr(failures, 25)", "frame {first},"),
    ],
)
def test_results_that_disagree_are_not_joined(tmp_path, statement, where):
    first = run(tmp_path / "all.db", frames=2500).summary()["failed"][0]
    run(tmp_path / "innocent.db", frames=10, seed=5)
    run(tmp_path / "bad.db", frames=3333)
    edit(tmp_path / "bad.db", statement)
    before = (tmp_path / "all.db").read_bytes()
    with pytest.raises(DecoderFault, match=f"differ in {where.format(first=first)}"):
        merged(tmp_path, "innocent.db", "bad.db")
    assert (tmp_path / "all.db").read_bytes() == before


def test_a_missing_source_makes_no_target(tmp_path):
    with pytest.raises(InputError, match="there is no store"):
        merged(tmp_path, "none.db")
    assert not list(tmp_path.iterdir())
