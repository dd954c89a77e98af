"""`threshold` on real decoders."""

import json

import pytest

import ldpc_rig
from ldpc_rig.cli import main
from tests.support.commands import words

SEARCH = "threshold --code tanner-155 --decoder minsum --fer 1e-2 --workers 1"


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def cli(*parts):
        capsys.readouterr()
        assert main(words(*parts, "--json")) == 0, capsys.readouterr().err
        return json.loads(capsys.readouterr().out)

    return cli


@pytest.mark.parametrize(("option", "ends"), [("ebn0", "0:6"), ("bsc", "0.005:0.2"), ("bec", "0.1:0.9")])
def test_plain_counting_finds_the_rate_there(cli, option, ends):
    found = cli(SEARCH, f"--{option} {ends}")
    assert found["low"] < found["value"] < found["high"] and found["crossings"][0]["is_precise"]
    point = {option: found["value"]}
    (counted,) = ldpc_rig.run("tanner-155", "minsum", **point, errors=2000, seed=5, workers=1).points
    assert counted.fer.estimate == pytest.approx(1e-2, rel=0.25)


def test_the_api_a_store_and_more_workers_give_the_same(cli):
    found = cli(SEARCH, "--ebn0 0:6 --store s.db")
    called = ldpc_rig.threshold("tanner-155", "minsum", ebn0=[0, 6], fer=1e-2, workers=3)
    assert (called.value, called.low, called.high) == (found["value"], found["low"], found["high"])
    again = cli(SEARCH, "--ebn0 0:6 --store s.db")
    assert (again["value"], again["frames"]) == (found["value"], found["frames"])
    assert sum(point["frames"] for point in cli("report s.db")["points"]) == found["frames"]


def test_a_limit_stops_it_and_a_range_without_the_crossing_gives_no_value(cli):
    stopped = cli(SEARCH, "--ebn0 0:6 --frames 5000")
    assert stopped["frames"] <= 5000 and not stopped["crossings"][0]["is_precise"]
    outside = cli(SEARCH, "--ebn0 0:1")
    assert [each["crossings"][0]["ending"] for each in (stopped, outside)] == ["frames", "range"]
    assert (outside["value"], outside["low"], outside["high"]) == (None, 1, None)


def test_a_sweep_is_ranked_with_losers_dropped_and_close_ones_paired(cli, tmp_path):
    (tmp_path / "e.toml").write_text(
        'code = "tanner-155"\ndecoder = "minsum"\nebn0 = "0:8"\nlabel = "{iterations}"\n'
        "sweep.iterations = [2, 19, 20]\n"
    )
    best, second, last = cli("threshold e.toml --fer 1e-2 --precision 0.05 --workers 1")["crossings"]
    assert [(each["label"], each["rank"]) for each in (best, second, last)] == [
        ("20", 1),
        ("19", 2),
        ("2", 3),
    ]
    assert second["paired"] and second["low"] < best["high"]
    assert last["dropped"] and last["frames"] < best["frames"] / 4


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--ebn0 2", "needs a range"),
        ("--bsc 0:0.1", "begin above 0"),
        ("--ebn0 1:4 --fer 2", "from 1e-15 to 0.5"),
    ],
)
def test_refusals(capsys, options, message):
    assert main(words(SEARCH, options)) == 2
    assert message in capsys.readouterr().err
