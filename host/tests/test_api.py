"""The API takes what the command line takes, and names its mistakes in the same way."""

import shlex

import pytest

import ldpc_rig
from ldpc_rig.channel_kinds import KINDS
from ldpc_rig.cli import main
from ldpc_rig.frames.choice import channel_class
from ldpc_rig.report.page import repeat_commands
from tests.codes import plain
from tests.support import commands, stores

QUICK = {"frames": 30, "on": "reference", "workers": 1}
TANNER = ldpc_rig.load_code("tanner-155")
PUNCTURED = ldpc_rig.load_code("tanner-155", {"punctured": "0-3"})


@pytest.mark.parametrize(
    ("code", "code_set"),
    [(PUNCTURED, None), (TANNER.with_marks(PUNCTURED.marks), None), ("tanner-155", {"punctured": "0-3"})],
)
def test_the_command_that_repeats_a_run_names_its_code(code, code_set):
    (point,) = ldpc_rig.run(code, "minsum", bsc=0.05, code_set=code_set, **QUICK).points
    assert point.curve.code_fingerprint == PUNCTURED.fingerprint
    again = commands.ldpc_rig(shlex.split(repeat_commands(point)[0])[1:], "--on reference --json")
    assert commands.counted(commands.document(again)) == commands.counted({"points": [point.summary()]})


def test_a_code_from_python_never_takes_a_built_in_ones_name(capsys):
    other = ldpc_rig.Code.from_dense("tanner-155", plain.dense(TANNER)[1:])
    (point,) = ldpc_rig.run(other, "gdbf", bsc=0.05, **QUICK).points
    assert main(shlex.split(repeat_commands(point)[0])[1:]) == 2
    assert "'./tanner-155' is neither a file" in capsys.readouterr().err


def test_a_matrix_is_a_code():
    (point,) = ldpc_rig.run(plain.dense(TANNER), "gdbf", bsc=0.05, **QUICK).points
    assert point.curve.code_fingerprint == TANNER.fingerprint
    with pytest.raises(ldpc_rig.InputError, match="two-dimensional array"):
        ldpc_rig.run([1, 0, 1], "gdbf", bsc=0.05)


def test_point_picks_a_table():
    file = commands.ROOT / "examples/flash-hard.toml"
    everything = ldpc_rig.run("tanner-155", "gdbf", channel=file, **QUICK).points
    (picked,) = ldpc_rig.run("tanner-155", "gdbf", channel=file, point=everything[1].value, **QUICK).points
    assert picked.counts == everything[1].counts


def test_stores_by_path_and_in_lists(tmp_path):
    stores.run(store := tmp_path / "r.db", **QUICK)
    assert ldpc_rig.load([store]).summary() == ldpc_rig.load(store).summary()
    assert ldpc_rig.plot(str(store)).axes[0].lines
    assert ldpc_rig.plot([store]).axes[0].lines
    for wrong in (
        lambda: ldpc_rig.load(5),
        lambda: ldpc_rig.plot([5]),
        lambda: ldpc_rig.run("tanner-155", None, bsc=0.1),
    ):
        with pytest.raises(ldpc_rig.InputError):
            wrong()


def test_a_stored_channel_that_is_unknown_is_refused(tmp_path, capsys):
    stores.run(store := tmp_path / "r.db", **QUICK)
    stores.edit(store, "UPDATE curves SET description = json_set(description, '$.channel', 'rayleigh')")
    for command in ("report --json", "replay --index 0"):
        assert main(commands.words(command, store)) == 2
        assert "knows no channel 'rayleigh'" in capsys.readouterr().err


@pytest.mark.parametrize("name", KINDS)
def test_each_kind_of_channel_has_its_class(name):
    assert channel_class(name).kind == name
