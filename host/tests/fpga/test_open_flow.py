"""Yosys and nextpnr, for real."""

from pathlib import Path

import pytest

from ldpc_rig.codes import load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.fpga import synthesis
from ldpc_rig.fpga.tools import require_tool
from ldpc_rig.links.bitstream import BitstreamRecord
from ldpc_rig.links.verilator import VerilatorLink
from ldpc_rig.links.verilator_build import build_simulation
from ldpc_rig.rig import Rig, rig_design
from ldpc_rig.rig.sizing import sized_for_board
from ldpc_rig.toolchain.design import Design
from tests.rig.benches import SOURCES, checked_counts, point
from tests.support.commands import document, finish, ldpc_rig, start

HOURS = 4 * 3600
HANS_LIMITS = (
    "--set max_n=16384 --set max_z=2048 --set max_blocks=128 --set max_edges=98304 --set max_degree=32 "
    "--set max_rows=2048"
)


def test_synth_counts_a_decoder_and_build_refuses_too_many_of_them(tmp_path):
    decoder = "--code tanner-155 --decoder gdbf"
    area = document(ldpc_rig("synth --fpga ecp5 --json", decoder))
    # Two registers a bit, and a few dozen for control.
    assert 310 < area["registers"] < 400
    assert 600 < area["luts"] == sum(module["luts"] for module in area["modules"]) < 3000
    assert not any("flip_wires" in module["name"] for module in area["modules"])
    assert 4 < area["delay_ns"] < 10
    assert ".u_flipped.bits_o[" in area["slowest_path"]["end"]
    done = ldpc_rig("build --board ulx3s --lanes 200", decoder, "--out", tmp_path / "p")
    assert done.returncode == 2
    assert f"200 lanes would take {200 * area['luts']:,} LUTs of 83,640" in done.stderr


@pytest.mark.regress
@pytest.mark.timeout(HOURS)
@pytest.mark.parametrize(
    "decoder",
    [
        "--code tanner-155 --decoder pgdbf",
        "--code dv3-1296 --decoder minsum --set bits=4 --set parallelism=8",
    ],
)
def test_the_whole_rig_routes_on_the_ulx3s_at_25_mhz(tmp_path, decoder):
    built = document(finish(start("build --board ulx3s --json", decoder, "--out", tmp_path), HOURS))
    assert built["fmax_mhz"] >= built["clock_mhz"] == 25
    assert b"LFE5U-85F" in Path(built["bitstream"]).read_bytes()[:100]
    assert BitstreamRecord.beside(Path(built["bitstream"])).build_id == built["build_id"]


@pytest.mark.regress
@pytest.mark.timeout(HOURS)
@pytest.mark.parametrize(
    ("options", "most_luts"),
    [
        ("--fpga xc7 --code dv3-1296 --decoder pgdbf --only bsc", 14_000),
        ("--fpga xc7 --code nb-144-gf64 --decoder nb-hybrid --only soft", 8000),
        (f"--fpga ecp5 --code wifi-648-324 --decoder minsum --only soft {HANS_LIMITS}", 10_000),
    ],
    ids=["pgdbf", "nb-hybrid", "minsum"],
)
def test_the_rig_is_small_and_does_not_set_the_clock(options, most_luts):
    decoder = document(finish(start("synth --rig --json", options), HOURS))
    assert decoder["rig"]["luts"] <= most_luts
    assert decoder["rig"]["delay_ns"] <= max(decoder["delay_ns"], 4)


@pytest.mark.regress
@pytest.mark.timeout(HOURS)
@pytest.mark.parametrize(
    ("options", "most_luts", "most_block_rams"),
    [
        ("--fpga xc7 --code dv3-1296 --decoder ngdbf --set bits=4 --set architecture=fixed", 62_000, 0),
        (f"--fpga ecp5 --code wifi-648-324 --decoder minsum {HANS_LIMITS}", 14_448, 114),
    ],
    ids=["ngdbf", "minsum"],
)
def test_a_decoder_is_small(options, most_luts, most_block_rams):
    decoder = document(finish(start("synth --json", options), HOURS))
    assert decoder["luts"] <= most_luts
    assert decoder["block_rams"] <= most_block_rams


@pytest.mark.regress
@pytest.mark.timeout(HOURS)
def test_a_clock_that_is_missed_leaves_no_bitstream(tmp_path):
    build = "build --board ulx3s --code tanner-155 --decoder gdbf --clock 200 --out"
    done = finish(start(build, tmp_path), HOURS)
    assert (done.returncode, "misses 200" in done.stderr) == (4, True)
    assert not list(tmp_path.glob("rig.*"))


@pytest.mark.regress
@pytest.mark.timeout(HOURS)
def test_the_synthesised_netlist_gives_the_models_counts(tmp_path):
    """In ECP5 cells. Yosys has no model of the block RAM or the multiplier, so those are kept out."""
    decoder = make_decoder("pgdbf", load_code("tanner-155"))
    design = rig_design(decoder, stream_width=32, sizing=sized_for_board(decoder, lane_beat=96, only="bsc"))
    # The cells' own models are then flattened into the netlist, which so needs no library.
    then = [
        "delete =$paramod*",
        "read_verilog -sv -overwrite +/lattice/cells_sim_ecp5.v",
        "hierarchy -top rig",
        "proc",
    ]
    then += ["flatten -wb", "opt_expr -keepdc", "opt_clean -purge", "write_verilog -noattr netlist.v"]
    scripts = synthesis.yosys_files("rig", list(design.files), "ecp5", then=then)
    scripts[synthesis.SCRIPT] = scripts[synthesis.SCRIPT].replace("-nowidelut", "-nowidelut -nobram -nodsp")
    Design("rig", design.files | scripts).write(tmp_path)
    require_tool("Yosys").run(
        ["-s", synthesis.SCRIPT], tmp_path / "log", doing="synthesis", timeout_s=HOURS, cwd=tmp_path
    )
    assert synthesis.read_statistics(tmp_path / synthesis.STATISTICS, "rig").total.luts > 10_000
    netlist = Design("rig", {"netlist.v": (tmp_path / "netlist.v").read_text()})
    rig = Rig(VerilatorLink(build_simulation(netlist, optimised=False)), decoder)
    for origin in SOURCES:
        assert 0 < checked_counts(rig, origin, point(decoder, "0.07"), range(24)).frame_errors < 24
