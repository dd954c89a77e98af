"""The projects for Vivado, and their Tcl under a stand-in for it."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from ldpc_rig.cli import main
from ldpc_rig.fpga import build as building
from ldpc_rig.fpga.area import Area
from ldpc_rig.fpga.synthesis import ModuleArea, Synthesis
from ldpc_rig.fpga.timing import SlowestPath
from ldpc_rig.fpga.vivado import write_estimate
from ldpc_rig.links.bitstream import BitstreamRecord
from ldpc_rig.toolchain.verilator import find_verilator
from tests.support.commands import ROOT, words

STAND_IN = ROOT / "host/tests/doubles/vivado.tcl"
BUILD = "build --code tanner-155 --decoder gdbf --board"
BOARDS = ["pynq-z2", "kv260", "arty-a7"]
needs_tcl = pytest.mark.skipif(not shutil.which("tclsh"), reason="tclsh is not installed")


def project(board, folder):
    assert main(words(BUILD, board, "--project-only --out", folder)) == 0
    return folder


def vivado(folder, **variables):
    command = ["tclsh", STAND_IN, "-mode", "batch", "-source", folder / "build.tcl"]
    return subprocess.run(command, env=os.environ | variables, capture_output=True, text=True, timeout=60)


@needs_tcl
@pytest.mark.parametrize("board", BOARDS)
def test_a_moved_project_builds_and_gathers_its_results(tmp_path, board):
    folder = project(board, tmp_path / "first").rename(tmp_path / "my [rig] $x")
    done = vivado(folder)
    assert done.returncode == 0, done.stdout
    record = BitstreamRecord.beside(folder / "rig.bit")
    assert (record.board, (folder / "rig.hwh").exists()) == (board, record.link == "pynq")
    added = re.findall(r"add_files (src/.*)", (folder / "commands.log").read_text())
    assert sorted(added) == sorted(p.relative_to(folder).as_posix() for p in (folder / "src").rglob("*.*"))


@needs_tcl
@pytest.mark.parametrize(
    ("variables", "cause"),
    [
        ({"FAKE_SLACK": "-5"}, "reaches 40.00 MHz and misses 50"),
        ({"FAKE_SLACK": ""}, "no path is timed"),
        ({"FAKE_PERCENT": "131.50"}, "needs 131.5% of the Slice LUTs"),
        ({"FAKE_PLATFORM": "windows"}, "too long for Vivado on Windows"),
    ],
)
def test_a_build_that_fails_leaves_no_bitstream(tmp_path, variables, cause):
    folder = project("pynq-z2", tmp_path / ("deep" * 25))
    done = vivado(folder, **variables)
    assert (done.returncode, cause in done.stdout) == (1, True), done.stdout
    assert not list(folder.glob("rig.*"))


@needs_tcl
@pytest.mark.parametrize(
    ("registers", "tiles", "warnings"),
    [
        ("24000", "54.5", []),
        ("591000", "50", ["591000 registers, where Yosys counted 20000"]),
        ("20000", "2.5", ["5 block RAMs of 18 kbit, where Yosys counted 100"]),
    ],
)
def test_a_count_far_from_the_estimate_draws_a_warning(tmp_path, registers, tiles, warnings):
    folder = project("pynq-z2", tmp_path / "p")
    write_estimate(folder, Area(registers=20_000, block_rams=100))
    done = vivado(folder, FAKE_REGISTERS=registers, FAKE_TILES=tiles)
    assert (done.returncode, re.findall("WARNING: ldpc-rig: Vivado takes (.*); look", done.stdout)) == (
        0,
        warnings,
    )
    assert not (project("pynq-z2", folder) / "estimate.tcl").exists()


@needs_tcl
def test_build_runs_vivado_and_fails_if_the_clock_is_missed(tmp_path, monkeypatch, capsys):
    program = tmp_path / "vivado"
    program.write_text(f'#!/bin/sh\nexec tclsh "{STAND_IN}" "$@"\n')
    program.chmod(0o755)
    monkeypatch.setenv("VIVADO", str(program))
    for name, luts, delay_ns in (("synthesise_decoder", 900, 5.0), ("synthesise_around_decoder", 9000, 4.0)):
        counted = Synthesis([ModuleArea("top", 1, Area(luts))], SlowestPath(delay_ns, "a", "b"))
        monkeypatch.setattr(building, name, lambda *_, counted=counted: counted)
    monkeypatch.setattr(building, "_speed", lambda *_: None)
    build = words(BUILD, "arty-a7 --clock 100 --out", tmp_path / "arty")
    assert main(build) == 0
    out, err = capsys.readouterr()
    assert "100 MHz, met; the design reaches 166.7" in out
    assert "9,900 LUTs of 63,400" in out
    # Before routing, the period is taken as three times the decoder's 5 ns.
    assert re.search(r"suggests --clock 6[56]", err)
    assert re.search(r"--clock 15[78].*, estimated from the routed design", out)
    monkeypatch.setenv("FAKE_SLACK", "-2.5")
    monkeypatch.setenv("FAKE_REGISTERS", "90000")
    assert main(build) == 4
    err = capsys.readouterr().err
    assert "reaches 80.00 MHz and misses 100" in err
    assert "warning: Vivado takes 90000 registers" in err
    assert [path.parent.name for path in (tmp_path / "arty").rglob("rig.json")] == ["previous"]


@pytest.mark.parametrize("board", [*BOARDS, "ulx3s"])
def test_paths_are_short_and_relative(tmp_path, board):
    for path in project(board, tmp_path / "p").rglob("*.*"):
        assert len(path.relative_to(tmp_path).as_posix()) < 50
        assert not re.search(f"{re.escape(str(tmp_path))}|{re.escape(str(ROOT))}", path.read_text())


def test_the_block_designs_cell_is_verilog_2001(tmp_path):
    folder = project("kv260", tmp_path / "p")
    sources = re.findall(r"src/\S+\.s?v\b", (folder / "settings.tcl").read_text())
    assert "src/board/rig_wrapper.v" in sources
    flags = ["--lint-only", "-Wno-fatal", "-Werror-PINMISSING", "-Werror-WIDTH", "+1364-2001ext+v"]
    find_verilator().run([*flags, "--top-module", "rig_wrapper", *sources], doing="linting", cwd=Path(folder))
