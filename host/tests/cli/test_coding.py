import json

import numpy as np
import pytest

import ldpc_rig
from ldpc_rig.cli import main
from tests.support.commands import edited_checkout, words
from tests.support.commands import ldpc_rig as command

CODE = ldpc_rig.load_code("tanner-155")
INFO = np.random.default_rng(0).integers(0, 2, (20, CODE.k), np.uint8)
DECODE = "decode --code tanner-155 --decoder pgdbf"


def noisy_llrs():
    llrs = 2.5 - 5.0 * CODE.encode(INFO)
    llrs[np.arange(20), np.arange(20)] *= -1
    llrs[:, 100] *= np.inf
    return llrs


@pytest.mark.parametrize(
    ("engine", "suffix"), [("model", ".npy"), ("reference", ".csv"), ("verilator", ".txt")]
)
def test_encode_then_decode_gives_the_bits_back(tmp_path, capsys, engine, suffix):
    np.savetxt(tmp_path / "info.txt", INFO, "%d")
    assert (
        main(words("encode --code tanner-155", tmp_path / "info.txt", "--out", tmp_path / "words.npy")) == 0
    )
    assert np.array_equal(np.load(tmp_path / "words.npy")[:, CODE.info_positions], INFO)
    llrs = tmp_path / f"llrs{suffix}"
    if suffix == ".npy":
        np.save(llrs, noisy_llrs())
    else:
        np.savetxt(llrs, noisy_llrs(), delimiter="," if suffix == ".csv" else " ")
    assert main(words(DECODE, llrs, "--info --on", engine)) == 0
    out, err = capsys.readouterr()
    assert out == (tmp_path / "info.txt").read_text()
    assert "20 of 20 frames converged; 1.00 iterations" in err


def test_bits_are_not_mistaken_for_llrs(tmp_path, capsys):
    np.savetxt(tmp_path / "bits.txt", noisy_llrs() < 0, "%d")
    assert main(words(DECODE, tmp_path / "bits.txt")) == 2
    assert "add --bits" in capsys.readouterr().err
    assert main(words(DECODE, tmp_path / "bits.txt", "--bits --json")) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["bits"] == ["".join(map(str, word)) for word in CODE.encode(INFO)]
    assert (found["iterations"], found["converged"]) == ([1] * 20, [True] * 20)


def test_an_input_is_never_overwritten(tmp_path, capsys):
    np.save(tmp_path / "llrs.npy", noisy_llrs())
    assert main(words(DECODE, tmp_path / "llrs.npy", "--out", tmp_path / "llrs.npy")) == 2
    assert np.array_equal(np.load(tmp_path / "llrs.npy"), noisy_llrs())


def test_the_opposite_sign_gets_a_hint():
    with pytest.warns(ldpc_rig.RigWarning, match="0 of 20 frames converged.*negate"):
        ldpc_rig.decode(CODE, "gdbf", llrs=-noisy_llrs())


def test_zero_means_bit_zero_and_nan_is_refused_with_its_place():
    assert not ldpc_rig.decode(CODE, "gdbf", llrs=np.zeros(155)).bits.any()
    llrs = noisy_llrs()
    llrs[3, 7] = np.nan
    with pytest.raises(ldpc_rig.InputError, match=r"\[3, 7\] is NaN"):
        ldpc_rig.decode(CODE, "gdbf", llrs=llrs)
    with pytest.raises(ldpc_rig.InputError, match="155 values a row"):
        ldpc_rig.decode(CODE, "gdbf", llrs=np.zeros(154))


def test_rtl_that_decodes_wrongly_exits_3(tmp_path):
    faulty = edited_checkout(
        tmp_path / "copy",
        "rtl/decoders/flip/flip_decoder.sv",
        "out_iterations_o == limit_q",
        "out_iterations_o == limit_q - 16'(limit_q > 9)",
    )
    np.save(tmp_path / "llrs.npy", np.vstack([noisy_llrs()[:2], np.random.default_rng(0).normal(size=155)]))
    done = command(
        "decode --code tanner-155 --decoder gdbf --on verilator", tmp_path / "llrs.npy", env=faulty
    )
    assert (done.returncode, done.stdout) == (3, "")
    assert "differs from the model at frame 2" in done.stderr
