"""Today's host drives the release's rig, and the release's host drives today's."""

import subprocess
import sys

import pytest

from ldpc_rig.engines.board import SHARE_VARIABLE
from tests.support.commands import counted, document, ldpc_rig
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
