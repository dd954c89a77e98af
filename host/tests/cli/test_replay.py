import json

import pytest

import ldpc_rig
from ldpc_rig.cli import main
from tests.support.codes import TANNER_QC
from tests.support.commands import words

FRAME = "replay --code tanner-155 --decoder pgdbf --set iterations=25 --bsc 0.08 --index 4000000000017"


def replay(capsys, *parts):
    assert main(words(*parts, "--json")) == 0
    return json.loads(capsys.readouterr().out)


def test_every_engine_traces_a_far_frame_alike(capsys):
    engines = ("reference", "model", "verilator", "verilator --source chip")
    found = [replay(capsys, FRAME, "--on", engine) for engine in engines]
    assert [{step.pop("model_agrees") for step in one["trace"]} for one in found] == [{None}] * 2 + [
        {True}
    ] * 2
    assert found == [found[0]] * 4
    code, trace = ldpc_rig.load_code("tanner-155"), found[0]["trace"]
    assert [step["iteration"] for step in trace] == list(range(found[0]["iterations"] + 1))
    assert len(trace) > 3
    for step in trace:
        pattern = [[column in step["errors"] for column in range(155)]]
        assert code.syndrome(pattern)[0].nonzero()[0].tolist() == step["unsatisfied"]


def test_a_store_is_all_that_a_replay_needs(capsys, tmp_path):
    code, store = tmp_path / "gone.qc", tmp_path / "r.db"
    code.write_text(TANNER_QC)
    results = ldpc_rig.run(
        code, "pgdbf", {"p0": 0.6, "iterations": 30}, bsc="0.05,0", frames=999, seed=8, shard=2, store=store
    )
    code.unlink()
    failures = results.points[0].failures
    for failure, choice in ((failures[0], ""), (failures[3], f"--index {failures[3]['index']}")):
        found = replay(capsys, "replay", store, "--bsc 0.05", choice)
        assert (found["index"], found["bit_errors"], found["iterations"]) == (
            str(failure["index"]),
            failure["bit_errors"],
            failure["iterations"],
        )
    for options, message in (
        ("", "--bsc 0.05"),
        ("--bsc 0", "no failure"),
        ("--curve zz", "no such point"),
        ("--ebn0 0.05", "no such point"),
        ("--seed 1", "cannot go"),
    ):
        assert main(words("replay", store, options)) == 2
        assert message in capsys.readouterr().err


def test_the_waveform_is_an_fst_file_with_the_decoders_signals(capsys, tmp_path):
    import pywellen

    found = replay(
        capsys,
        "replay --code tanner-155 --decoder gdbf --bsc 0.03 --index 1 --on verilator --out",
        tmp_path / "w.fst",
    )
    waves = pywellen.Waveform(str(tmp_path / "w.fst"))
    name = "u_group.u_lanes.out_iterations_o"
    variable = next(v for v in waves.all_vars() if v.full_name.endswith(name))
    values = [value for _, value in variable.signal]
    assert found["iterations"] > 0
    assert values[-found["iterations"] - 1 :] == list(range(found["iterations"] + 1))


@pytest.mark.parametrize(
    "options", ["--out w.fst", "--on verilator --out w.vcd", "--index 18446744073709551616"]
)
def test_mistakes(capsys, options):
    assert main(words(FRAME, options)) == 2
    assert capsys.readouterr().err.count("\n") == 1
