import json
import shlex
import shutil
import subprocess
import sys

import pytest

import ldpc_rig as api
from tests.support.commands import counted, document, ldpc_rig
from tests.support.own_decoders import edit, template
from tests.support.virtual_board import virtual_board

POINT = "--code tanner-155 --bsc 0.02"


def test_a_new_decoder_runs_alike_on_its_reference_and_its_rtl(tmp_path):
    assert ldpc_rig("new-decoder mine", cwd=tmp_path).returncode == 0
    run = f"run --decoder mine {POINT} --frames 2000 --json"
    model, rtl = (document(ldpc_rig(run, "--on", on, cwd=tmp_path)) for on in ("model", "verilator"))
    assert counted(model) == counted(rtl)
    assert rtl["points"][0]["checked"] == 2000
    assert 0 < rtl["points"][0]["frame_errors"] < 1000


def test_its_own_test_passes(tmp_path):
    assert subprocess.run([sys.executable, template(tmp_path) / "test_mine.py"], timeout=800).returncode == 0


@pytest.mark.parametrize(("name", "cause"), [("mine", "exists already"), ("3d", "begins with a letter")])
def test_it_overwrites_nothing(tmp_path, name, cause):
    kept = template(tmp_path, "votes > 8", "votes >= 8") / "mine_decoder.sv"
    done = ldpc_rig("new-decoder", name, cwd=tmp_path)
    assert (done.returncode, cause in done.stderr, "votes >= 8" in kept.read_text()) == (2, True, True)


def test_a_fault_in_its_rtl_exits_3_and_the_printed_replay_shows_it(tmp_path):
    folder = template(tmp_path, "votes > 8", "votes >= 8")
    done = ldpc_rig(f"run {POINT} --on verilator --decoder", folder)
    assert done.returncode == 3
    replay = shlex.split(done.stderr.split("replay it with: ")[1])[1:-2]
    again = ldpc_rig(replay)
    assert (again.returncode, "DIFFERS" in again.stdout) == (3, True)


def test_a_store_finds_the_decoder_again_until_it_is_edited(tmp_path):
    folder, store = template(tmp_path), tmp_path / "r.db"
    api.run("tanner-155", folder, bsc=0.01, errors=30, store=store, workers=1)
    replayed = document(ldpc_rig("replay --json", store))
    assert (replayed["traced"], len(replayed["trace"])) == (True, 31)
    (sorted_out,) = document(ldpc_rig("floor --json", store))["points"]
    assert sorted_out["failures"] == sorted_out["all_failures"] >= 30

    moved = shutil.move(folder, tmp_path / "moved")
    assert "name its folder with --decoder" in ldpc_rig("replay", store).stderr
    assert document(ldpc_rig("replay --json --decoder", moved, store)) == replayed
    for file in ("reference.py", "mine_decoder.sv"):
        (moved / file).write_text((moved / file).read_text() + "\n")
        assert (
            "another revision"
            in ldpc_rig(f"replay --curve {replayed['curve']} --decoder", moved, store).stderr
        )
        api.run("tanner-155", moved, bsc=0.01, frames=10, store=store, workers=1)
    assert len(api.load(store).curves) == 3


def test_a_report_does_not_run_the_reference_that_a_store_names(tmp_path):
    folder, store, sign = template(tmp_path), tmp_path / "r.db", tmp_path / "ran"
    edit(
        folder / "reference.py",
        "    code = code.binary",
        f"    open({str(sign)!r}, 'w')\n    code = code.binary",
    )
    api.run("tanner-155", folder, bsc=0.02, errors=5, store=store, workers=1)
    sign.unlink()
    assert ldpc_rig("report", store, "--out", tmp_path / "r.html").returncode == 0
    assert not sign.exists()


def test_without_a_trace_only_the_final_word_is_used(tmp_path):
    folder, store = template(tmp_path), tmp_path / "r.db"
    edit(folder / "decoder.toml", "trace = true", "trace = false")
    api.run("tanner-155", folder, bsc=0.01, errors=5, store=store, workers=1)
    assert "only its final word" in ldpc_rig("replay", store).stdout
    assert "only final words" in ldpc_rig("floor", store).stdout


@pytest.mark.regress
def test_without_a_reference_it_measures_the_same_and_says_that_nothing_was_checked(tmp_path):
    folder = template(tmp_path)
    run = [f"run {POINT} --frames 500 --decoder", folder]
    (expected,) = counted(document(ldpc_rig(*run, "--json")))
    manifest = folder / "decoder.toml"
    manifest.write_text(manifest.read_text().partition("[reference]")[0])
    done = ldpc_rig(*run, "--on verilator --out", tmp_path / "r.json")
    assert "nothing was cross-checked" in done.stdout
    measured = json.loads((tmp_path / "r.json").read_text())
    assert counted(measured)[0] | {"curve": ""} == expected | {"curve": ""}
    assert measured["points"][0]["checked"] == 0
    assert counted(document(ldpc_rig(*run, "--json"))) == counted(measured)
    assert "has no [reference]" in ldpc_rig(*run, "--on reference").stderr
    refused = ldpc_rig("check --code tanner-155 --decoder", folder)
    assert (refused.returncode, "--no-reference" in refused.stderr) == (2, True)
    accepted = document(
        ldpc_rig("check --code tanner-155 --no-reference --no-coverage --json --decoder", folder)
    )
    assert (accepted["ok"], accepted["cross_checked"]) == (True, False)


@pytest.mark.regress
def test_floor_predicts_what_a_run_counts(tmp_path):
    folder = template(tmp_path)
    edit(folder / "decoder.toml", "iterations = 30", "iterations = 3")
    point = ["--code ccsds-512-256 --bsc 0.01 --json --decoder", folder]
    (predicted,) = document(ldpc_rig("floor --time 20", *point))["points"]
    (found,) = document(ldpc_rig("run --errors 200", *point))["points"]
    assert predicted["fer"] == pytest.approx(found["fer"], rel=0.4)


@pytest.mark.regress
def test_a_served_rig_takes_it_and_refuses_another_revision(tmp_path):
    folder = template(tmp_path)
    with virtual_board("--code tanner-155 --decoder", folder) as board:
        run = [f"run {POINT} --frames 300 --json --on {board.on} --decoder", folder]
        assert document(ldpc_rig(*run))["points"][0]["checked"] == 300
        edit(folder / "mine_decoder.sv", "votes > 8", "votes >= 8")
        assert "built from other sources" in ldpc_rig(*run).stderr


def test_an_experiment_names_it_from_its_own_folder(tmp_path):
    template(tmp_path)
    file = tmp_path / "e.toml"
    file.write_text('[[curve]]\ncode = "tanner-155"\ndecoder = "mine"\nbsc = 0.02\nstop.frames = 50\n')
    assert api.run_experiment(file, workers=1).curves[0].decoder == "mine"
