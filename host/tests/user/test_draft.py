import pytest
import tomli

from ldpc_rig.codes import load_code
from ldpc_rig.decoders import make_decoder
from tests.support.commands import ROOT, ldpc_rig
from tests.support.ghdl import ghdl_program
from tests.support.own_decoders import core, foreign, template


def drafted(folder, *options, **keywords):
    done = ldpc_rig("new-decoder drafted --from", *options, cwd=folder, **keywords)
    assert done.returncode == 0, done.stderr
    text = (folder / "drafted" / "decoder.toml").read_text()
    guessed = {line.partition(" =")[0] for line in text.splitlines() if "# GUESS" in line}
    return tomli.loads(text), guessed


def test_a_plain_core_is_drafted_whole_with_its_guesses_marked(tmp_path):
    core(tmp_path / "rtl", "slicer")
    manifest, guessed = drafted(tmp_path, "rtl/slicer.sv")
    assert (
        manifest["llr"]["bits"],
        manifest["axi_stream"]["values_in"],
        manifest["axi_stream"]["converged"],
    ) == (4, 4, "!fail")
    assert {"bits", "converged", "positive_means"} <= guessed and not {"top", "sources"} & guessed
    assert make_decoder(tmp_path / "drafted", load_code("ccsds-128-64")).manifest().beat_values == 4


def test_every_kind_of_port_finds_its_key(tmp_path):
    core(tmp_path / "rtl", "dressed")
    manifest, _ = drafted(tmp_path, "rtl/dressed.sv")
    stream = manifest["axi_stream"]
    assert stream["clock"] == ["aclk", "core_clk"]
    assert stream["input"] == {"data": "in_llrs", "valid": "in_valid", "first": "in_sop", "last": "in_eop"}
    assert (stream["lite"], stream["control"], stream["status"]) == ("s_axi", "s_axis_ctrl", "m_axis_status")
    assert make_decoder(tmp_path / "drafted", load_code("ccsds-128-64")).manifest().core.streams.has_status


def test_a_list_gives_its_top_and_its_ties(tmp_path):
    foreign(tmp_path)
    manifest, guessed = drafted(tmp_path, "rtl/core.f --parameter IN_VALUES=4")
    assert manifest["rtl"] == {
        "top": "core",
        "sources": ["../rtl/core.f"],
        "parameters": {"IN_VALUES": 4},
        "ties": {"spoil": 0, "lift": 0},
    }
    assert "ties" in guessed


def test_a_core_with_the_contracts_ports_gets_a_contract(tmp_path):
    source = template(tmp_path) / "mine_decoder.sv"
    decoder = make_decoder(source.parent, load_code("tanner-155"))
    (source.parent / "code.sv").write_text(decoder.manifest().core.files["rig_user_code.sv"])
    manifest, _ = drafted(tmp_path, "mine")
    assert manifest["rtl"]["sources"] == ["../mine/code.sv", "../mine/mine_decoder.sv"]
    assert manifest["contract"] == {
        "beat_values": 155,
        "ports": ["config", "converged", "iterations"],
        "config": {"0": "iterations"},
    }


def test_vhdl_is_drafted_too(tmp_path):
    source = ROOT / "host/tests/doubles/cores/operators.vhd"
    manifest, guessed = drafted(tmp_path, source, "--parameter Stores=1", env={"GHDL": str(ghdl_program())})
    assert (manifest["rtl"]["top"], manifest["axi_stream"]["input"]["data"], "top" in guessed) == (
        "operators",
        "Beat_data",
        True,
    )


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--from rtl/slicer.sv rtl/dressed.sv", "The candidates are dressed, slicer"),
        ("--from none.sv", "there is no none.sv"),
        ("--top x", "--from"),
    ],
)
def test_what_cannot_be_drafted_leaves_no_folder(tmp_path, options, cause):
    core(tmp_path / "rtl", "slicer")
    done = ldpc_rig("new-decoder drafted", options, cwd=tmp_path)
    assert (done.returncode, cause in done.stderr, (tmp_path / "drafted").exists()) == (2, True, False)
