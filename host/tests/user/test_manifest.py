import re

import numpy as np
import pytest

from ldpc_rig.codes import load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.errors import InputError, RigWarning
from ldpc_rig.rig import rig_design
from tests.support.own_decoders import edit, foreign, template

TANNER = load_code("tanner-155")


def refusal(folder, settings=None, *, decoding=False):
    with pytest.raises(InputError) as raised:
        decoder = make_decoder(folder, TANNER, settings)
        decoder.reference(*_one_frame(), 1) if decoding else decoder.manifest()
    return str(raised.value).replace(f"{folder}/", "")


def _one_frame():
    return np.zeros((1, TANNER.n), np.int8), np.zeros(1, np.uint64)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"rtl": {"top": "kore"}}, r"decoder.toml, line 8: no source has a module kore; they have core"),
        ({"rtl": {"source": "x"}}, r"line 13: unknown key 'source'; did you mean sources"),
        ({"rtl": {"sources": ["rtl/none.v"]}}, r"line 9: there is no rtl/none.v"),
        ({"rtl": {"sources": ["*.sv"]}}, r"line 9: nothing in .* matches \*.sv"),
        ({"rtl": {"sources": ["$NO_SUCH_VARIABLE/a.v"]}}, r"needs the environment variable NO_SUCH_VARIABLE"),
        ({"rtl": {"sources": ["rtl/core.v"]}}, r"(?s)rtl/core.v:3:.*sizes.vh.*include_dirs"),
        (
            {"rtl": {"sources": ["rtl/core.v"], "include_dirs": "rtl/include", "defines": {"LLR_BITS": 5}}},
            r"(?s)rtl/core.v:49:.*fifo.*library_dirs",
        ),
        ({"rtl": {"defines": {"X": "1\nmodule y;"}}}, "on one line"),
        ({"rtl": {"ties": {"spoil": 0}}}, r"rtl/core.v:10: nothing drives the input lift; add ties"),
        ({"rtl": {"ties": {"spoil": 2, "lift": 0}}}, r"line 11: spoil must be from -1 to 1, not 2"),
        ({"rtl": {"ties": {"spoil": 0, "lift": "base_graph"}}}, r"line 11: the code has no base_graph"),
        (
            {"rtl": {"ties": {"spoil": 0, "lift": "__import__('os')"}}},
            r"line 11: lift must be an integer, or",
        ),
        ({"rtl": {"ties": {"spoil": 0, "lift": "1 << (1 << 40)"}}}, r"more than 4096 bits"),
        ({"rtl": {"ties": {"spoil": 0, "lift": "n // 0"}}}, r"cannot be worked out"),
        ({"rtl": {"ties": {"spoil": 0, "lift": 0, "aclk": 0}}}, r"the rig drives aclk"),
        ({"rtl": {"parameters": {"WIDTH": 3}}}, r"(?s)not found in the design: WIDTH.*manifest's parameters"),
        (
            {"axi_stream": {"lane_bits": None}},
            r"rtl/core.v:11: s_axis_tdata has 48 bits, and must have 30 or 32",
        ),
        ({"axi_stream": {"bits_out": 8}}, r"rtl/core.v:18: m_axis_tdata has 4 bits, and must have 8"),
        ({"axi_stream": {"input": "llr"}}, r"core has no port llr_tdata; set input to the prefix"),
        (
            {"axi_stream": {"input": "m_axis"}},
            r"rtl/core.v:18: m_axis_tdata is an output, and must be an input",
        ),
        ({"axi_stream": {"clock": "clk"}}, r"no port clk; name it with clock; did you mean aclk"),
        ({"axi_stream": {"iterations": "m_axis_tuser[9:1]"}}, r"m_axis_tuser has bits 8 to 0"),
        ({"axi_stream": {"converged": "m_axis_tuser"}}, r"converged is one bit"),
        ({"axi_stream": {"output_omits": ["punctured"]}}, r"output_omits cannot be 'punctured'"),
        ({"axi_stream": None}, r"\[contract\] or \[axi_stream\]"),
        ({"llr": {"bits": 9}}, r"line 6: bits must be from 1 to 8, not 9"),
        ({"llr": {"scale": "big"}}, r"line 7: scale must be a number"),
        ({"settings": {"z": 3}}, r"z is a fact of the code"),
        ({"settings": {"beta": "half"}}, r"beta must be a whole number"),
        ({"settings": {"spoil": 0.5}}, r"there is no whole-number setting or fact spoil"),
        ({"llr": {"bits": "float"}}, r"for floating point, leave \[rtl\] out"),
        ({"reference": {"c": "reference.c"}}, r"names one of python, c and library"),
    ],
)
def test_a_mistake_is_named_in_the_users_terms(tmp_path, changes, message):
    assert re.search(message, refusal(foreign(tmp_path, **changes)))


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("rtl/core.v", "reg sending;", "reg sending", r"rtl/core.v:30:\d+: syntax error"),
        (
            "rtl/cells/fifo.v",
            "in >> 1",
            "inn >> 1",
            r"rtl/cells/fifo.v:3:\d+: Can't find definition of .*inn",
        ),
        (
            "rtl/cells/fifo.v",
            "// It",
            "`pragma protect begin_protected\n//",
            r"fifo.v, line 1: this is encrypted",
        ),
        ("rtl/core.f", "\ncore.v", "\ncore.v\ncore.f", r"lists itself"),
        ("rtl/core.f", "\ncore.v", "\ncore.vhd", r"no source has an entity core"),
        ("rtl/core.f", "-y cells", "-y cell", r"core.f, line 4: there is no rtl/cell"),
    ],
)
def test_a_mistake_in_a_source_has_its_file_and_line(tmp_path, file, old, new, message):
    edit(foreign(tmp_path) / file, old, new)
    (tmp_path / "rtl" / "core.vhd").touch()
    assert re.search(message, refusal(tmp_path))


def test_a_contract_port_of_the_wrong_width_is_named(tmp_path):
    folder = template(tmp_path, "[  7:0] in_tag_i", "[  3:0] in_tag_i")
    assert refusal(folder) == "mine_decoder.sv:19: in_tag_i has 4 bits, and must have 8 in the port contract"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("code = code.binary", "code = code.binery", "reference.py, line 9: AttributeError"),
        ("code = code.binary", "code = = 1", "reference.py, line 9: invalid syntax"),
        ("def decode(", "def dekode(", "must define decode(llrs, code, settings, seeds)"),
        ("return bits,", "return bits[:, 1:],", "its bits have the shape (1, 154), not (1, 155)"),
        ("return bits,", "return 1 - 2 * bits.astype(int) - 2,", "its bits run from -1 to -1"),
        ("return bits,", "return bits  #", "its iterations are missing"),
    ],
)
def test_a_mistake_in_a_reference_is_named(tmp_path, old, new, message):
    edit((folder := template(tmp_path)) / "reference.py", old, new)
    assert message in refusal(folder, decoding=True)


def test_an_iteration_limit_that_reaches_nothing_cannot_be_set(tmp_path):
    assert "among the [settings]" in refusal(foreign(tmp_path), {"iterations": 5})


def test_a_build_is_the_same_wherever_the_folder_lies_and_however_windows_saved_it(tmp_path):
    here, there = foreign(tmp_path / "a"), foreign(tmp_path / "with space" / "b")
    for file in filter(lambda path: path.is_file(), there.rglob("*")):
        file.write_bytes(b"\xef\xbb\xbf" + file.read_bytes().replace(b"\n", b"\r\n"))
    first, second = (make_decoder(folder, TANNER) for folder in (here, there))
    assert (rig_design(first).build_id, first.model_revision) == (
        rig_design(second).build_id,
        second.model_revision,
    )


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("rtl/include/sizes.vh", "!sign", "~sign"),
        ("rtl/sizes.mem", "5", "6"),
        ("rtl/cells/fifo.v", ">> 1", ">> 2"),
        ("rtl/core.f", "=5", "=4"),
        ("decoder.toml", "LANE = 8", "LANE = 9"),
    ],
)
def test_whatever_the_rtl_is_built_from_is_part_of_its_identity(tmp_path, file, old, new):
    before = make_decoder(foreign(tmp_path), TANNER).behaviour
    edit(tmp_path / file, old, new)
    assert make_decoder(tmp_path, TANNER).behaviour != before


def test_waivers_silence_verilators_warnings(tmp_path, caplog):
    noisy = foreign(tmp_path / "noisy")
    quiet = foreign(tmp_path / "quiet", rtl={"waivers": ["WIDTHEXPAND", "w.vlt"]})
    (quiet / "w.vlt").write_text('`verilator_config\nlint_off -rule WIDTHTRUNC -file "*fifo.v"\n')
    for folder in (quiet, noisy):
        assert "warning" not in caplog.text
        edit(folder / "rtl/cells/fifo.v", "in >> 1;", f"{{in, in}}; // {tmp_path}")
        make_decoder(folder, TANNER).manifest()
    assert f"{noisy}/rtl/cells/fifo.v:3" in caplog.text


def test_a_library_has_the_module_that_only_a_define_names(tmp_path):
    edit(foreign(tmp_path, rtl={"defines": {"HALVER": "fifo"}}) / "rtl/core.v", "fifo halve", "`HALVER halve")
    assert make_decoder(tmp_path, TANNER).manifest().beat_values == 2


def test_a_memory_file_that_is_missing_draws_a_warning(tmp_path):
    (foreign(tmp_path) / "rtl/sizes.mem").unlink()
    with pytest.warns(RigWarning, match='core.v, line 34: there is no "sizes.mem"'):
        make_decoder(tmp_path, TANNER)
