"""Cores whose ports are more than two plain streams."""

import re

import pytest

from ldpc_rig.check.regression import Regression
from ldpc_rig.codes import load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.errors import DecoderFault, InputError
from ldpc_rig.rig.design import bare_design
from scripts.checks.strict_rtl import objections
from tests.support.commands import document, ldpc_rig
from tests.support.own_decoders import core, edit, slicer

CODE = "ccsds-128-64"


def step(manifest, name, **options):
    return dict(Regression(make_decoder(manifest, load_code(CODE)), **options).steps(0))[name]()


def test_a_core_with_every_kind_of_port_needs_no_wrapper(tmp_path):
    found = document(
        ldpc_rig(f"check --code {CODE} --no-coverage --workers 2 --json --decoder", core(tmp_path, "dressed"))
    )
    steps = {each["name"]: each["found"] for each in found["steps"]}
    assert len(steps) == 11
    assert steps["frames that fail"] == "28 frames"
    # One control word, 33 transfers in and 35 out, and a status word, with the adapter's register.
    assert {(s["least_clocks"], s["mean_clocks"], s["most_clocks"]) for s in found["speed"]} == {(72, 72, 72)}
    assert found["speed"][0]["bits_per_clock"] == pytest.approx(128 / 70, rel=0.01)
    assert found["speed"][0]["info_bits_per_clock"] == pytest.approx(64 / 70, rel=0.01)


def test_a_status_may_come_only_after_the_last_word_of_bits(tmp_path):
    manifest = core(
        tmp_path,
        "dressed",
        ("dressed.sv", "place == Headers + Words;", "place == Headers + Words - 1;"),
        ("dressed.sv", "m_axis_tlast ? negatives : ", ""),
        ("dressed.toml", "trailer_words = 1", ""),
    )
    assert step(manifest, "stalls") == "36 frames"


def test_its_wrapper_is_strictly_valid(tmp_path):
    assert (
        objections(bare_design(make_decoder(core(tmp_path, "dressed"), load_code(CODE))), for_a_board=False)
        == []
    )


@pytest.mark.regress
@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("setup = [[0, 0], ", "setup = ["),
        ("n << 30", "n << 29"),
        ("0xF003", "0xF002"),
        ("!header[1][0]", "!header[0][0]"),
        ("[15:8]", "[14:7]"),
    ],
)
def test_each_part_of_its_manifest_reaches_the_core(tmp_path, old, new):
    with pytest.raises(DecoderFault, match="differs from the model"):
        step(core(tmp_path, "dressed", ("dressed.toml", old, new)), "back to back", shrinking=False)


def test_a_framing_error_counts_the_cores_own_transfers(tmp_path):
    manifest = slicer(tmp_path, rtl="parameters = { HEADER = 1 }", stream='converged = "!fail"', reference="")
    with pytest.raises(
        DecoderFault, match=r"the core sent 33 transfers where 32 were expected .*header_words"
    ):
        step(manifest, "back to back")
    done = ldpc_rig(f"run --code {CODE} --bsc 0.01 --frames 5 --workers 1 --on verilator --decoder", manifest)
    assert (done.returncode, "the core sent 33 transfers where 32 were expected" in done.stderr) == (3, True)


@pytest.mark.regress
def test_a_last_that_never_comes_is_named(tmp_path):
    manifest = slicer(tmp_path)
    edit(tmp_path / "slicer.sv", "m_axis_tlast = s_axis_tlast && !head", "m_axis_tlast = 0")
    with pytest.raises(DecoderFault, match="the 32 transfers that were expected, and no `last`"):
        step(manifest, "back to back")


def refusal(manifest):
    with pytest.raises(InputError) as raised:
        make_decoder(manifest, load_code(CODE)).manifest()
    return str(raised.value)


def test_every_undriven_input_is_named_with_what_drives_its_kind(tmp_path):
    removed = [
        'clock = ["aclk", "core_clk"]\n',
        'setup = [[0, 0], [0x10, "iterations"], [0, 1]]\n',
        'status = "m_axis_status"\n',
    ]
    message = refusal(core(tmp_path, "dressed", *(("dressed.toml", line, "") for line in removed)))
    assert re.search("inputs core_clk, s_axi_awvalid, .*s_axi_wstrb, m_axis_status_tready;", message)
    assert 'core_clk seems to be a clock: add clock = ["aclk", "core_clk"]' in message
    assert 'lite = "s_axi"' in message
    assert "ties = { m_axis_status_tready = 0 }" in message


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("header[1][0]", "header[2][0]", "one of the 2 header_words"),
        ("!header[1][0]", "header[1]", r"converged is one bit; choose one, as in header\[1\]\[0\]"),
        ("!header[1][0]", "trailer[0][4]", "m_axis_tdata has bits 3 to 0"),
        ('"m_axis_status_tdata[15:8]"', '"!m_axis_status_tdata"', "cannot be inverted"),
        ("0xF003", "0x1F003", "input_header must be from -32768 to 65535"),
        ('control = "s_axis_ctrl"', "", "give both"),
        ("[0x10, ", "[0x100, ", "setup must be from 0 to 255"),
        ("[0, 1]]", "1]", "setup lists its writes in order"),
        ('"in_llrs"', '"!in_llrs"', "set positive_means"),
    ],
)
def test_a_mistake_in_those_keys_is_named(tmp_path, old, new, message):
    assert re.search(message, refusal(core(tmp_path, "dressed", ("dressed.toml", old, new))))
