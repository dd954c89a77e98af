"""LLRs as hardware and receivers leave them."""

import tracemalloc
from pathlib import Path

import numpy as np
import pytest

import ldpc_rig
from ldpc_rig.cli import main
from ldpc_rig.frame_files import read_llrs, text, values
from tests.support.commands import words

SAMPLES = Path(__file__).parents[1] / "codes/samples"
SIGNED = np.loadtxt(SAMPLES / "a_llr_signed.txt")
CODE = ldpc_rig.load_code(SAMPLES / "a.qc")


@pytest.fixture
def decode(capsys):
    def decode(code, file, options=""):
        status = main(words("decode --decoder minsum --code", SAMPLES / code, SAMPLES / file, options))
        out, err = capsys.readouterr()
        return status, out.replace(" ", ""), err

    return decode


@pytest.mark.parametrize(
    ("file", "layout"),
    [
        ("llr_unsigned_bytes.txt", "dec8"),
        ("llr_readmemb_6bit.mem", "bin6"),
        ("llr_readmemh_bytes.mem", "hex8"),
        ("llr_capture.f32", "float32"),
    ],
)
def test_the_layout_is_named_and_then_read(decode, file, layout):
    status, out, err = decode("a.qc", file)
    assert (status, out, "--layout" in err, layout in err) == (2, "", True, True)
    assert decode("a.qc", file, f"--layout {layout}")[:2] == (0, (SAMPLES / "a_words.txt").read_text())


@pytest.mark.parametrize("layout", ["int8", "int16"])
def test_raw_whole_numbers(tmp_path, layout):
    SIGNED.astype(layout).tofile(tmp_path / "raw")
    assert read_llrs(tmp_path / "raw", CODE, layout).ravel().tolist() == SIGNED.tolist()


def test_a_memory_file_with_comments_and_addresses(tmp_path):
    listed = [f"{int(llr) % 64:02x}" for llr in SIGNED]
    content = f"// dump\n@0 {' '.join(listed[:20])} /* two\nlines */\n@14\n" + "\n".join(listed[20:])
    (file := tmp_path / "dump.mem").write_text(content)
    assert read_llrs(file, CODE, "hex6").ravel().tolist() == SIGNED.tolist()
    with pytest.raises(ldpc_rig.InputError, match="line 2: '3a' is not a word of the layout hex5"):
        read_llrs(file, CODE, "hex5")
    file.write_text(content.replace("@14", "@15"))
    with pytest.raises(ldpc_rig.InputError, match="line 4: '@15' is not the next address"):
        read_llrs(file, CODE, "hex6")


def test_frames_of_only_the_sent_bits(decode):
    expected = (0, (SAMPLES / "a_sent_words.txt").read_text())
    assert decode("a_punct.qc", "llr_sent_only_rows.txt")[:2] == expected
    status, _, err = decode("a_punct.qc", "llr_sent_only_6x40.txt")
    assert (status, "6 frames of the 40 bits that are sent, or 5 of all 48" in err) == (2, True)
    assert decode("a_punct.qc", "llr_sent_only_6x40.txt", "--frame-bits sent")[:2] == expected


def test_whole_frames_with_zeros_for_punctured_bits_need_no_option(tmp_path):
    code = ldpc_rig.load_code(SAMPLES / "a_punct.qc")
    frames = read_llrs(SAMPLES / "llr_sent_only_rows.txt", code)[:5]
    np.savetxt(tmp_path / "run.txt", frames.ravel())
    assert read_llrs(tmp_path / "run.txt", code).tolist() == frames.tolist()


def test_the_api_has_the_commands_guards():
    word = CODE.encode(np.arange(CODE.k, dtype=np.uint8)[None] % 2)
    with pytest.raises(ldpc_rig.InputError, match="only 0 and 1"):
        ldpc_rig.decode(CODE, "minsum", llrs=word)
    assert ldpc_rig.decode(CODE, "minsum", llrs=word, bits=True).bits.tolist() == word.tolist()
    with pytest.warns(ldpc_rig.RigWarning, match="no LLR is negative"):
        ldpc_rig.decode(CODE, "minsum", llrs=SIGNED[:48] % 16)
    with pytest.raises(ldpc_rig.InputError, match="unsigned"):
        ldpc_rig.decode(CODE, "minsum", llrs=(SIGNED[:48] % 256).astype(np.uint8))


def test_unsigned_words_in_an_array(tmp_path):
    np.save(tmp_path / "words.npy", (SIGNED % 256).astype(np.uint8))
    assert read_llrs(tmp_path / "words.npy", CODE, "dec8").ravel().tolist() == SIGNED.tolist()


def test_received_bits_may_be_only_those_sent(decode, tmp_path):
    code, expected = ldpc_rig.load_code(SAMPLES / "a_punct.qc"), (SAMPLES / "a_sent_words.txt").read_text()
    sent = np.array([list(word) for word in expected.split()], int)[:, code.marks == 0]
    np.savetxt(file := tmp_path / "bits.txt", sent.ravel(), "%d")
    assert "Give --frame-bits" in decode("a_punct.qc", file, "--bits")[2]
    assert decode("a_punct.qc", file, "--bits --frame-bits sent")[:2] == (0, expected)
    assert (
        ldpc_rig.decode(code, "minsum", llrs=sent, bits=True).bits[:, code.marks == 0].tolist()
        == sent.tolist()
    )


def test_a_file_on_standard_input_is_not_overwritten(tmp_path, monkeypatch, capsys):
    np.savetxt(file := tmp_path / "llrs.txt", SIGNED)
    before = file.read_text()
    with file.open() as redirected:
        monkeypatch.setattr("sys.stdin", redirected)
        assert main(words("decode - --decoder minsum --code", SAMPLES / "a.qc", "--out", file)) == 2
    assert ("is an input" in capsys.readouterr().err, file.read_text()) == (True, before)


@pytest.mark.parametrize("separator", [" ", ",", "; "])
def test_one_long_line_takes_little_more_memory_than_its_values(tmp_path, separator):
    llrs = np.tile(SIGNED, 8000)
    (tmp_path / "long.txt").write_text(separator.join(f"{llr:.0f}" for llr in llrs))
    tracemalloc.start()
    found = read_llrs(tmp_path / "long.txt", CODE)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert np.array_equal(found.ravel(), llrs)
    assert peak < 5 * llrs.nbytes


def test_too_many_values_are_refused_before_any_is_parsed(tmp_path, monkeypatch):
    for module in (text, values):
        monkeypatch.setattr(module, "MAX_VALUES", 1000)
    monkeypatch.setattr(text, "_parse_line", None)
    (tmp_path / "long.txt").write_text("-1 " * 4800)
    with pytest.raises(ldpc_rig.InputError, match="more than the limit of 1,000 values"):
        read_llrs(tmp_path / "long.txt", CODE)
