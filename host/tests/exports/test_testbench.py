"""The exported testbench, run by its own README in a simulator that knows nothing of ldpc-rig."""

import re

import pytest

import ldpc_rig as api
from ldpc_rig.toolchain.design import Design
from scripts.checks.strict_rtl import objections
from tests.support.commands import ROOT, document, ldpc_rig
from tests.support.ghdl import ghdl_program
from tests.support.own_decoders import core, edit, foreign, template
from tests.support.simulator import build_testbench, run_testbench


def exported(folder, *options, **keywords):
    done = ldpc_rig("vectors --out", folder, *options, **keywords)
    assert done.returncode == 0, done.stderr
    return folder


def test_a_stored_failure_fails_in_the_same_bits_and_a_planted_fault_is_caught(tmp_path):
    """The fault is planted behind a plusarg, so that one build shows both."""
    store = tmp_path / "r.db"
    api.run("tanner-155", "gdbf", bsc=0.02, errors=5, store=store, workers=1)
    replayed = document(ldpc_rig("replay --json", store))
    folder = exported(tmp_path / "v", store, "--frames 3")
    edit(
        folder / "testbench.sv",
        "from_data = out_bits_o;",
        'from_data = out_bits_o ^ ($test$plusargs("fault") ? 4 : 0);',
    )
    build_testbench(folder)

    done = run_testbench(folder, "+pauses=30")
    bits = replayed["trace"][-1]["errors"]
    assert f"frame {replayed['index']} fails, in the bits {' '.join(map(str, bits))}\n" in done.stdout
    assert (done.returncode, "PASS: all 3 frames equal the model, and 3 of them fail" in done.stdout) == (
        0,
        True,
    )
    assert document(ldpc_rig("vectors --json --check", folder / "decisions.mem"))["failed"][0]["bits"] == bits

    done = run_testbench(folder, "+fault")
    assert (done.returncode != 0, "DIFFERS from the model, in the bits 2\n" in done.stdout) == (True, True)
    assert ldpc_rig("vectors --check", folder / "decisions.mem").returncode == 3


def test_the_model_behind_dpi_follows_any_llrs_and_catches_a_planted_fault(tmp_path):
    folder = exported(
        tmp_path / "v", "--code ccsds-128-64 --ebn0 8 --frames 6 --decoder", core(tmp_path, "dressed")
    )
    edit(
        folder / "rtl/rig_user_core.sv",
        "in_llrs[i+1] < 0;",
        'in_llrs[i+1] < ($test$plusargs("fault") ? 1 : 0);',
    )
    build_testbench(folder, dpi=True)
    edit(folder / "input.mem", "// frame 2\nf003\n", "// frame 2\nf003\n0a1f //")
    assert "PASS: all 6 frames" in run_testbench(folder, "+pauses=30").stdout
    assert "frame 2 DIFFERS from the model, in the bits 3" in run_testbench(folder, "+fault").stdout


def test_both_forms_of_it_are_strictly_valid(tmp_path):
    for name, options in (("a", ["--decoder", core(tmp_path, "dressed")]), ("b", ["--decoder pgdbf"])):
        folder = exported(tmp_path / name, "--code ccsds-128-64 --bsc 0.01", *options)
        names = ["model/ldpc_model_pkg.sv", *(folder / "files.f").read_text().split()]
        files = {name: "`define DPI_MODEL\n" + (folder / name).read_text() for name in names}
        assert objections(Design("testbench", files), for_a_board=False) == []


DECODERS = {
    "a kernel with randomness": lambda _: "--code tanner-155 --decoder pgdbf --bsc 0.07",
    "min-sum": lambda _: "--code 5g-150-44 --decoder minsum --ebn0 1",
    "frames out of order": lambda _: (
        "--code wifi-648-540 --decoder minsum --set architecture=fixed --set parallelism=9 --ebn0 3.25"
    ),
    "ngdbf": lambda _: "--code tanner-155 --decoder ngdbf --set bits=4 --ebn0 3",
    "a reference in C": lambda folder: f"--code 5g-150-44 --ebn0 3 --decoder {foreign(folder, '5g')}",
    "no ready": lambda folder: f"--code ccsds-128-64 --ebn0 3 --decoder {foreign(folder, 'never waits')}",
    "the template": lambda folder: f"--code tanner-155 --bsc 0.02 --decoder {template(folder)}",
    "VHDL": lambda _: f"--code tanner-155 --ebn0 2 --decoder {ROOT}/examples/vhdl-decoder",
}


@pytest.mark.regress
@pytest.mark.parametrize("dpi", [False, True])
@pytest.mark.parametrize("name", DECODERS)
def test_each_kind_of_decoder_passes_in_it(tmp_path, name, dpi):
    folder = exported(
        tmp_path / "v", DECODERS[name](tmp_path), "--frames 20", env={"GHDL": str(ghdl_program())}
    )
    build_testbench(folder, dpi=dpi)
    failing = re.search(
        r"PASS: all 20 frames equal the model, and (\d+) of them", run_testbench(folder, "+pauses=20").stdout
    )
    assert (
        int(failing[1])
        == document(ldpc_rig("vectors --json --check", folder / "decisions.mem"))["frame_errors"]
        > 0
    )
