"""Today's host drives the release's rig, and the release's host drives today's."""

import subprocess
import sys

import pytest

from ldpc_rig.engines.board import SHARE_VARIABLE
from tests.support.commands import ROOT, counted, document, ldpc_rig
from tests.support.release import released_environment
from tests.support.virtual_board import virtual_board

DECODER = "--code tanner-155 --decoder pgdbf --set iterations=30"
# The long run is checked by sample, and the others in full.
RUNS = ("--bsc 0.01 --frames 100000", "--ebn0 4 --frames 300", "--bsc 0.06 --frames 100 --source host")


@pytest.fixture(scope="module")
def release():
    environment = released_environment()
    where = [sys.executable, "-c", "import ldpc_rig; print(ldpc_rig.__file__)"]
    found = subprocess.run(where, env=environment, capture_output=True, text=True, timeout=60).stdout
    assert found.startswith(environment["PYTHONPATH"])
    return environment


@pytest.mark.parametrize("released", ["rig", pytest.param("host", marks=pytest.mark.regress)])
def test_a_run_on_the_other_versions_rig_gives_the_releases_counts(release, released, tmp_path):
    rig, host = (release, {}) if released == "rig" else ({}, release)
    with virtual_board(DECODER, "--lanes", 1 if released == "rig" else 4, env=rig) as board:
        assert ldpc_rig("doctor --on", board.on, env=host).returncode == 0
        for run in RUNS:
            found = ldpc_rig(
                "run --json", DECODER, run, "--on", board.on, env=host | {SHARE_VARIABLE: "0.001"}
            )
            expected = ldpc_rig(
                "run --json --workers 1", DECODER, run.removesuffix(" --source host"), env=release
            )
            assert counted(document(found)) == counted(document(expected))

        (tmp_path / "llrs.txt").write_text("-1 " * 3 + "1 " * 152)
        decode = ("decode --json", DECODER, tmp_path / "llrs.txt")
        on_rig, in_model = (document(ldpc_rig(*decode, *on, env=host)) for on in (("--on", board.on), ()))
        assert on_rig == in_model


MIN_SUM = "run --json --workers 1 --code ccsds-128-64 --decoder minsum --ebn0 2,3"


@pytest.mark.parametrize("setting", ["bits=6", "llr_bits=5", "sum_bits=7", "llr_scale=2"])
def test_a_command_that_names_a_format_keeps_its_counts(release, setting):
    now, then = (document(ldpc_rig(MIN_SUM, "--frames 500 --set", setting, env=env)) for env in ({}, release))
    assert counted(now) == counted(then)


def test_a_store_goes_on_with_its_curve_under_the_former_default(release, tmp_path):
    old, new = tmp_path / "old.db", tmp_path / "new.db"
    document(ldpc_rig(MIN_SUM, "--frames 500 --store", old, env=release))
    # The second run meets the description that the first one wrote.
    for frames in (1000, 2000):
        went_on = ldpc_rig(MIN_SUM, "--store", old, "--frames", frames)
        assert "under the former default, llr_scale=3.0 llr_clip=none" in went_on.stderr
    former = counted(document(ldpc_rig(MIN_SUM, "--frames 2000", env=release)))
    assert counted(document(went_on)) == former

    # Today's default can have a curve beside it, under a name of its own, and does not take the command over.
    todays = (
        went_on.stderr.partition("For today's default, set ")[2].splitlines()[0].replace("llr_", "--set llr_")
    )
    document(ldpc_rig(MIN_SUM, todays, "--frames 100 --store", old))
    assert counted(document(ldpc_rig(MIN_SUM, "--frames 2000 --store", old))) == former
    labels = [series["label"] for series in document(ldpc_rig("report --json", old))["series"]]
    assert ["llr_clip=none" in label for label in labels] == [True, False]

    # Whoever names that format today has not chosen it for other commands.
    assert counted(document(ldpc_rig(MIN_SUM, "--frames 2000 --set bits=6 --store", new))) == former
    fresh = ldpc_rig(MIN_SUM, "--frames 2000 --store", new)
    assert "former" not in fresh.stderr
    assert counted(document(fresh)) != former


def test_a_new_point_of_a_channel_file_joins_the_releases_line(release, tmp_path):
    run = "run --json --workers 1 --code ccsds-128-64 --decoder minsum --frames 64 --channel"
    options = (ROOT / "examples/flash-soft.toml", "--store", tmp_path / "r.db", "--point")
    document(ldpc_rig(run, *options, "14,12", env=release))
    assert "former default" in ldpc_rig(run, *options, "10").stderr
    (series,) = document(ldpc_rig("report --json", tmp_path / "r.db"))["series"]
    assert len(series["points"]) == 3


@pytest.mark.regress
@pytest.mark.parametrize("released", ["rig", "host"])
def test_min_sum_runs_on_the_other_versions_rig(release, released):
    rig, host = (release, {}) if released == "rig" else ({}, release)
    with virtual_board("--code ccsds-128-64 --decoder minsum --set parallelism=10", env=rig) as board:
        # Today's host also adapts from an architecture that the released rig does not know.
        for extra in ("", "--set architecture=fixed")[: 2 if released == "rig" else 1]:
            on_rig = ldpc_rig(MIN_SUM.replace("--workers 1", extra), "--frames 300 --on", board.on, env=host)
            assert counted(document(on_rig)) == counted(document(ldpc_rig(MIN_SUM, "--frames 300", env=host)))


@pytest.mark.parametrize(
    "case",
    [
        "--code tanner-155 --decoder ngdbf --ebn0 3",
        "--code tanner-155 --decoder ngdbf --ebn0 3 --set mode=switching",
        "--code ccsds-128-64 --decoder minsum --set bits=float --ebn0 2",
    ],
)
def test_floating_point_keeps_its_counts_to_the_last_bit(release, case):
    run = f"run --json --workers 1 {case} --frames 5000"
    now, then = (counted(document(ldpc_rig(run, env=env))) for env in ({}, release))
    assert now == then
    assert 0 < now[0]["frame_errors"] < 5000
