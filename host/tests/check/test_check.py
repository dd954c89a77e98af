import shlex
from xml.etree import ElementTree

import pytest
import pywellen

import ldpc_rig as api
from ldpc_rig.check.cases import Case
from ldpc_rig.check.regression import CaseFault, Regression
from ldpc_rig.codes import load_code
from ldpc_rig.decoders import make_decoder
from tests.support.commands import document, ldpc_rig
from tests.support.own_decoders import edit, template

CHECK = "check --code tanner-155 --decoder"
TAKEN = "if (out_ready_i) busy_q <= 1'b0;"


def first_fault(folder):
    for name, step in Regression(make_decoder(folder, load_code("tanner-155"))).steps(0):
        try:
            step()
        except CaseFault as fault:
            return name, fault
    pytest.fail("every step passed")


@pytest.mark.parametrize(
    ("old", "new", "step", "seen"),
    [
        (TAKEN, "busy_q <= 1'b0;", "stalls", "valid fell before a beat"),
        (
            TAKEN,
            TAKEN + " else out_bits_o[0] <= out_converged_o ~^ out_bits_o[0];",
            "stalls",
            "changed while it waited",
        ),
        ("if (rst_i) busy_q", "if (rst_i && out_iterations_o > 30) busy_q", "resets", "valid is high|tag"),
        ("<= in_values_i;", "<= &in_values_i ? '0 : in_values_i;", "extreme LLRs", "differs from the model"),
        ("cfg_valid_i && cfg", "cfg", "back to back", "differs from the model|not come back"),
        ("<= in_tag_i;", "<= in_tag_i % 16;", "back to back", "tag that is not in flight"),
    ],
)
def test_each_kind_of_fault_is_caught_by_its_step_and_shrunk(tmp_path, old, new, step, seen):
    name, fault = first_fault(template(tmp_path, old, new))
    assert (name, len(fault.case.frames) <= 2) == (step, True)
    assert any(part in str(fault) for part in seen.split("|"))
    assert Case.read(str(fault.case)) == fault.case


def test_a_valid_that_waits_for_ready_is_caught(tmp_path):
    folder = template(tmp_path, "out_valid_o = busy_q &&", "out_valid_o = out_ready_i && busy_q &&")
    edit(
        folder / "mine_decoder.sv",
        "if (busy_q)",
        "if (busy_q && !out_converged_o && out_iterations_o != limit_q)",
    )
    name, fault = first_fault(folder)
    assert (name, "did not come back" in str(fault)) == ("ready waits for valid", True)


def test_a_register_that_leans_on_its_initial_value_is_caught(tmp_path):
    folder = template(tmp_path, "<= in_values_i;", "<= in_values_i ^ N'(&never_set);")
    edit(folder / "mine_decoder.sv", "logic busy_q;", "logic busy_q;\n  logic [31:0] never_set;")
    name, fault = first_fault(folder)
    assert (name, fault.case.start) == ("initial state", "ones")


def test_a_mismatch_comes_with_a_short_replay_a_waveform_and_junit(tmp_path):
    folder = template(tmp_path, "votes > 8", "votes >= 8")
    done = ldpc_rig(CHECK, folder, "--out j.xml", cwd=tmp_path)
    assert done.returncode == 3
    replay = shlex.split(done.stderr.split("replay it with: ")[1])
    case = Case.read(replay[-1])
    assert (len(case.frames), case.limit, case.gap, case.stall) == (1, 1, 0, 0)
    assert ldpc_rig(replay[1:], cwd=tmp_path).returncode == 3
    waves = pywellen.Waveform(str(tmp_path / "check-mine.fst"))
    assert any(variable.full_name.endswith("u_core.flips") for variable in waves.all_vars())
    suite = ElementTree.parse(tmp_path / "j.xml").find("testsuite")
    assert int(suite.get("failures")) == len(suite.findall("testcase/failure")) > 5
    edit(folder / "mine_decoder.sv", "votes >= 8", "votes > 8")
    assert ldpc_rig(replay[1:], cwd=tmp_path).returncode == 0


@pytest.mark.regress
def test_coverage_names_the_line_that_never_runs(tmp_path):
    folder = template(
        tmp_path,
        "    if (rst_i) busy_q",
        "if (out_iterations_o == 999 && !rst_i && busy_q) begin\n limit_q <= 0;\n end\n if (rst_i) busy_q",
    )
    coverage = document(ldpc_rig(CHECK, folder, "--json"))["coverage"]
    assert "mine_decoder.sv:72" in coverage["missed"]
    assert coverage["lines"] - 2 <= coverage["lines_covered"] < coverage["lines"]
    assert coverage["toggles"] / 2 < coverage["toggles_covered"] < coverage["toggles"]


def test_a_nightly_run_takes_new_seeds_for_as_long_as_it_is_told(tmp_path):
    folder = template(tmp_path)
    first, second = (
        document(ldpc_rig(CHECK, folder, "--seed random --time 1 --no-coverage --json")) for _ in range(2)
    )
    assert first["seed"] != second["seed"]
    assert first["rounds"] > 1


def test_it_replays_an_earlier_revisions_failures_and_holds_its_error_rate(tmp_path):
    folder, store = template(tmp_path), tmp_path / "r.db"
    (point,) = api.run("tanner-155", folder, bsc=0.01, errors=100, store=store, workers=1).points
    edit(folder / "reference.py", '"""The bit', '"""Now the bit')
    check = [CHECK, folder, "--no-coverage --store", store, "--against", store]
    steps = {step["name"]: step["found"] for step in document(ldpc_rig(*check, "--json"))["steps"]}
    assert (
        steps["stored failures"] == f"{point.errors} frames that had failed, of which {point.errors} still do"
    )
    assert steps["error rate"] == "no worse at 1 point"
    worse = ldpc_rig(*check, "--set iterations=1")
    assert (worse.returncode, '"error rate" failed' in worse.stderr) == (3, True)
    assert "has no curve of gdbf" in ldpc_rig(CHECK, "gdbf --store", store).stderr


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--case frames=x", "frames must be a whole number"),
        ("--case gap=0.5", "needs its frames"),
        ("--case frames=1 --time 5", "--time cannot go with --case"),
        ("--out r.txt", ".xml"),
        ("--seed maybe", "seed must be"),
    ],
)
def test_a_wrong_option_is_refused(options, cause):
    done = ldpc_rig(CHECK, "gdbf", options)
    assert (done.returncode, cause in done.stderr) == (2, True)
