"""The arrays, the memories and the scoring of `vectors`."""

import re

import numpy as np
import pytest
from scipy.io import loadmat

import ldpc_rig as api
from ldpc_rig.cli import main
from tests.support.commands import document, ldpc_rig
from tests.support.own_decoders import foreign

GDBF = "vectors --code tanner-155 --decoder gdbf --bsc 0.05"


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_files_and_the_api_hold_the_frames_that_a_run_counts():
    assert main(f"{GDBF} --frames 200 --seed 3 --out v.npz --out v.mat".split()) == 0
    vectors = api.vectors("tanner-155", "gdbf", bsc=0.05, frames=200, seed=3)
    for name in ("index", "llrs", "sent", "bits", "iterations", "converged"):
        assert np.array_equal(np.load("v.npz")[name], getattr(vectors, name))
        assert np.array_equal(loadmat("v.mat")[name].squeeze(), vectors[name])
    (point,) = api.run("tanner-155", "gdbf", bsc=0.05, frames=200, seed=3, workers=1).points
    wrong = (vectors.bits != vectors.sent).sum(axis=1)
    assert vectors.index[wrong > 0].tolist() == point.failures["index"].tolist() != []
    assert (wrong.sum(), vectors.iterations.sum()) == (point.counts.bit_errors, point.counts.iterations)


def test_any_index_can_be_named():
    far = 2**64 - 1
    assert main([*GDBF.split(), "--index", f"7, 3:5,{far}", "--out", "v.mat"]) == 0
    assert loadmat("v.mat")["index"].ravel().tolist() == [7, 3, 4, 5, far]
    listed, ranged = (
        api.vectors("tanner-155", "gdbf", bsc=0.05, index=i) for i in (np.array([4, 3]), range(3, 5))
    )
    assert np.array_equal(listed.llrs[::-1], ranged.llrs)


def test_the_memories_have_the_cores_own_encoding_and_packing(tmp_path):
    """This core takes 8 sent LLRs of 5 bits, in sign-magnitude with the first highest, and gives 16 bits."""
    manifest = foreign(tmp_path / "core", "5g")
    assert main(f"vectors --code 5g-150-44 --ebn0 3 --frames 2 --out v --decoder {manifest}".split()) == 0
    arrays = np.load("v/vectors.npz")
    assert (arrays["llrs"].shape, arrays["bits"].shape) == ((2, 150), (2, 44))
    inputs, expected = (
        [w for w in (tmp_path / "v" / name).read_text().split("\n")[:-1] if "/" not in w]
        for name in ("input.mem", "expected.mem")
    )
    lanes = "".join(f"{llr < 0:b}{abs(llr):04b}" for llr in arrays["llrs"][1].tolist()) + "00000" * 2
    assert "".join(f"{int(word, 16):040b}" for word in inputs[19:]) == lanes
    assert (
        "".join(f"{int(word, 16):016b}" for word in expected[3:])
        == "".join(map(str, arrays["bits"][1])) + "0000"
    )


@pytest.fixture
def folder(tmp_path):
    assert main(f"{GDBF} --frames 30 --out v".split()) == 0
    return tmp_path / "v"


def test_decisions_are_scored_against_what_was_sent_and_against_the_model(folder):
    vectors = api.vectors("tanner-155", "gdbf", bsc=0.05, frames=30)
    np.savetxt("bits.csv", vectors.bits, "%d", ",")
    (folder / "d.mem").write_bytes(
        b"\xef\xbb\xbf@0\r\n" + (folder / "expected.mem").read_bytes().upper().replace(b"\n", b"\r\n")
    )
    found = document(ldpc_rig("vectors --json --check v/d.mem"))
    assert found == document(ldpc_rig(GDBF, "--frames 30 --json --check bits.csv"))
    for name in ("bits.npz", "bits.mat"):
        assert main(f"{GDBF} --frames 30 --out {name}".split()) == 0
        assert found == document(ldpc_rig(GDBF, "--frames 30 --json --check", name))
    failed = np.flatnonzero((vectors.bits != vectors.sent).any(axis=1))
    assert [(int(f["index"]), f["bits"]) for f in found["failed"]] == [
        (i, np.flatnonzero(vectors.bits[i] != vectors.sent[i]).tolist()) for i in failed
    ]
    assert (found["mismatches"], len(failed) > 0) == (0, True)


@pytest.mark.parametrize(
    ("change", "status", "cause"),
    [
        (
            lambda lines: [lines[0], lines[1][:-1] + "x", *lines[2:]],
            3,
            "frame 0: 4 bits differ, from bit 0 on",
        ),
        (lambda lines: ["// frame 0 iterations 999", *lines[1:]], 3, "iterations is 999"),
        (lambda lines: ["// frame 5", *lines[1:]], 2, "it is of other vectors"),
        (lambda lines: lines[:-1], 2, "has 29 words, and 30 frames take 1 each"),
        (lambda lines: [lines[0], "f" + lines[1], *lines[2:]], 2, "line 2: f.* has more than the 155 bits"),
        (lambda lines: ["PASS", *lines], 2, "line 1: 'pass' is not a word"),
    ],
)
def test_a_file_that_differs_or_is_damaged_is_told_apart(folder, capsys, change, status, cause):
    (folder / "d.mem").write_text("\n".join(change((folder / "expected.mem").read_text().splitlines())))
    assert main(["vectors", "--check", "v/d.mem"]) == status
    assert re.search(cause, capsys.readouterr().err)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--out v", "v exists already"),
        ("--out v.txt", ".npz, .mat"),
        ("--frames 1e9 --out w", "past the limit"),
        ("--index 5:3 --out w", "names no frame"),
        ("--index 1 --frames 2 --out w", "keep one"),
        ("--bsc 0.01 --out w", "one point"),
        ("", "give --out"),
    ],
)
def test_a_wrong_option_is_refused_and_nothing_is_written(tmp_path, capsys, options, cause):
    (tmp_path / "v").mkdir()
    (tmp_path / "v" / "mine.txt").touch()
    assert main(f"{GDBF} {options}".split()) == 2
    assert cause in capsys.readouterr().err
    assert [path.name for path in tmp_path.rglob("*")] == ["v", "mine.txt"]
