import shutil

import pytest

from ldpc_rig.check.regression import Regression
from ldpc_rig.codes import load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.decoders.user import vhdl
from ldpc_rig.errors import DecoderFault, InputError
from ldpc_rig.fpga.board import load_board
from ldpc_rig.fpga.target import Target
from ldpc_rig.fpga.vivado import project_files
from tests.support.commands import ROOT, document, ldpc_rig
from tests.support.ghdl import ghdl_program
from tests.support.own_decoders import core, edit

CODE = "ccsds-128-64"


@pytest.fixture(autouse=True)
def _ghdl(monkeypatch):
    monkeypatch.setenv("GHDL", str(ghdl_program()))


@pytest.fixture
def example(tmp_path):
    return shutil.copytree(ROOT / "examples" / "vhdl-decoder", tmp_path / "example")


def step(manifest, name):
    return dict(Regression(make_decoder(manifest, load_code(CODE)), shrinking=False).steps(0))[name]()


def test_the_example_equals_its_reference_and_ghdls_own_simulation(example):
    check = (
        f"check --code {CODE} --frames 8 --steps back-to-back,extreme-llrs,vhdl-simulation --json --decoder"
    )
    steps = document(ldpc_rig(check, example))["steps"]
    assert "with the same outputs" in steps[2]["found"]


def test_a_fault_in_it_exits_3(example):
    edit(example / "serial_minsum.vhd", "shift_right(message, 2)", "shift_right(message, 3)")
    done = ldpc_rig(f"run --code {CODE} --ebn0 2 --frames 20 --workers 1 --on verilator --decoder", example)
    assert (done.returncode, "differs from the model" in done.stderr) == (3, True)


def test_what_ghdl_writes_wrongly_is_mended(tmp_path):
    assert "with the same outputs" in step(core(tmp_path, "operators"), "VHDL simulation")


@pytest.mark.parametrize("repair", ["smod", pytest.param("srem", marks=pytest.mark.regress)])
def test_a_wrong_conversion_is_caught_by_ghdls_own_simulation(tmp_path, monkeypatch, repair):
    monkeypatch.setattr(vhdl, "_REPAIRS", [each for each in vhdl._REPAIRS if repair not in each[0]])
    with pytest.raises(DecoderFault, match=r"in clock \d+, \w+\[\d+\] differs between GHDL's simulation"):
        step(core(tmp_path, "operators"), "VHDL simulation")


@pytest.mark.regress
def test_a_signed_resize_would_lose_its_sign(tmp_path, monkeypatch):
    monkeypatch.setattr(vhdl, "_with_signs_kept", lambda verilog, *_: verilog)
    manifest = core(tmp_path, "operators", ("operators.vhd", "-- Puts", "-- Unmended, it puts"))
    with pytest.raises(DecoderFault, match="differs between GHDL's simulation"):
        step(manifest, "VHDL simulation")


def test_a_choice_that_ghdl_ignores_is_refused(tmp_path):
    choice = 'with a select In_Ready <= Out_Ready when "1-----", Out_Ready when others;'
    manifest = core(tmp_path, "operators", ("operators.vhd", "In_Ready <= Out_Ready;", choice))
    with pytest.raises(InputError, match=r"(?s)would leave out a choice.*operators.vhd:\d+"):
        make_decoder(manifest, load_code(CODE)).manifest()


def test_a_vivado_project_gets_the_vhdl_itself(example):
    files = project_files(Target.of(load_board("arty-a7"), make_decoder(example, load_code(CODE))))
    assert files["src/decoder/serial_minsum.vhd"] == (example / "serial_minsum.vhd").read_text()
    assert "generic map (LLR_BITS => 5)" in files["src/decoder/rig_vhdl_core.vhd"]
    assert "src/decoder/rig_user_core.sv" not in files
    assert (
        "src/decoder/serial_minsum.vhd \\\n    xil_defaultlib \\\n    VHDL\\u00202008"
        in files["settings.tcl"]
    )


def test_an_old_ghdl_is_refused(example, tmp_path):
    (old := tmp_path / "ghdl").write_text(
        "#!/bin/sh\necho 'GHDL 2.0.0 (Debian 2.0.0+dfsg-6.2) [Dunoon edition]'\n"
    )
    old.chmod(0o755)
    done = ldpc_rig(f"check --code {CODE} --decoder", example, env={"GHDL": str(old)})
    assert done.returncode == 4
    assert "is GHDL 2.0.0" in done.stderr and "install GHDL 5.0 or later" in done.stderr


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        (
            "serial_minsum.vhd",
            "rounds        <= round;",
            "rounds <= rund;",
            r'example/serial_minsum.vhd:54:\d+:.*"rund"',
        ),
        ("decoder.toml", "parameters = { LLR_BITS = 5 }", "", "(?s)LLR_BITS.*manifest's parameters"),
        ("decoder.toml", "LLR_BITS = 5", "LLR_BITS = 4", r"serial_minsum.vhd:11: s_axis_tdata has 4 bits"),
        (
            "decoder.toml",
            '"serial_minsum.vhd"',
            '"serial_minsum.vhd", "reference.py"',
            "cannot convert a mixed core",
        ),
        ("decoder.toml", 'top = "serial_minsum"', 'top = "other"', "no source has an entity other"),
        (
            "serial_minsum.vhd",
            "begin\n  s_axis_tready",
            "component fdre is port (c : in std_logic); end component;\n"
            "begin\n  u : fdre port map (aclk);\n  s_axis_tready",
            "no source has an entity for the component fdre",
        ),
    ],
)
def test_a_mistake_is_named_in_the_users_terms(example, file, old, new, message):
    edit(example / file, old, new)
    with pytest.raises(InputError, match=message):
        make_decoder(example, load_code(CODE)).manifest()
