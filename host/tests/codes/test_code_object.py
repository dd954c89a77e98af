import dataclasses
import hashlib
import pickle
import struct
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from ldpc_rig.codes import MAX_COLUMNS, MAX_ROWS, Code, Mark, load_code
from ldpc_rig.errors import InputError

HAMMING = [[1, 1, 0, 1, 1, 0, 0], [1, 0, 1, 1, 0, 1, 0], [0, 1, 1, 1, 0, 0, 1]]


def marked_hamming(marks):
    return Code.from_circulants("marked", 3, 7, 1, Code.from_dense("", HAMMING).circulants, marks)


def test_views_of_a_sum_of_circulants_with_an_empty_block_row_and_column():
    code = Code.from_circulants("sum", 2, 2, 3, [(0, 1, 2), (0, 1, 0)])
    assert (code.n, code.m, code.z, code.edges) == (6, 6, 3, 6)
    assert code.circulants.tolist() == [[0, 1, 0], [0, 1, 2]]
    assert code.row_starts.tolist() == [0, 2, 4, 6, 6, 6, 6]
    assert code.row_columns.tolist() == [3, 5, 3, 4, 4, 5]
    assert code.column_starts.tolist() == [0, 0, 0, 0, 2, 4, 6]
    assert code.column_rows.tolist() == [0, 1, 1, 2, 0, 2]
    assert code.row_degrees.tolist() == [2, 2, 2, 0, 0, 0]
    assert code.column_degrees.tolist() == [0, 0, 0, 2, 2, 2]
    assert code.syndrome([[1, 1, 1, 1, 0, 0]]).tolist() == [[1, 1, 0, 0, 0, 0]]
    assert (code.rank, code.k) == (2, 4)


def test_the_rate_counts_only_bits_that_are_sent():
    code = marked_hamming([Mark.PUNCTURED, Mark.KNOWN, 0, 0, 0, 0, 0])
    assert code.info_positions.tolist() == [0, 2, 3]
    assert code.rate == Fraction(3, 5)


@pytest.mark.parametrize("copy", [lambda code: code, lambda code: pickle.loads(pickle.dumps(code))])
def test_a_code_cannot_be_changed(copy):
    code = copy(load_code("tanner-155"))
    with pytest.raises(dataclasses.FrozenInstanceError):
        code.z = 1
    for view in ("circulants", "row_starts", "row_columns", "column_rows", "row_degrees", "info_positions"):
        assert getattr(code, view).dtype == np.int32
        assert not getattr(code, view).flags.writeable
    assert not code.marks.flags.writeable


def test_a_code_does_not_share_its_callers_arrays():
    circulants, marks = np.array([[0, 0, 1]], np.int32), np.zeros(2, np.uint8)
    code = Code.from_circulants("own", 1, 1, 2, circulants, marks)
    circulants[0, 2], marks[0] = 0, 1
    assert (code.circulants.tolist(), code.marks.tolist()) == ([[0, 0, 1]], [0, 0])


def test_a_pickle_carries_the_information_positions_but_not_the_solver(monkeypatch):
    code = load_code("dv3-1296")
    info = np.ones((1, code.k), np.uint8)
    words = code.encode(info)
    data = pickle.dumps(code)
    assert len(data) < 6000
    monkeypatch.delattr("ldpc_rig.codes.code.parity_positions")
    copy = pickle.loads(data)
    assert copy == code
    assert np.array_equal(copy.encode(info), words)


def test_the_fingerprint_is_pinned():
    assert {name: load_code(name).fingerprint for name in ("tanner-155", "dv3-1296", "dv4-1296")} == {
        "tanner-155": "7fd35a5486dfb0a9c6d3b63347683d2830f2beab14efa276a8ca7dbf21ed75de",
        "dv3-1296": "6040719b9266c1dd64bba301bb2f36f51e512344ffeb0933dd6ae6a0c6afc934",
        "dv4-1296": "bffdf3eba8d2d4bca41e39a58f6bf1560312b1b1ee85d2293d28e095ae293474",
    }


def test_the_fingerprint_follows_its_documented_layout():
    code = Code.from_circulants("any", 1, 2, 3, [(0, 1, 2), (0, 0, 1)], [1, 1, 1, 0, 0, 2])
    content = struct.pack("<11I", 2, 6, 3, 3, 2, 0, 0, 0, 1, 1, 2) + bytes([1, 1, 1, 0, 0, 2])
    assert code.fingerprint == hashlib.sha256(content).hexdigest()


def test_the_fingerprint_covers_z_and_marks_but_not_the_name():
    assert Code.from_dense("a", HAMMING).fingerprint == marked_hamming(None).fingerprint
    assert marked_hamming([1, 0, 0, 0, 0, 0, 0]).fingerprint != marked_hamming(None).fingerprint
    lifted = Code.from_circulants("a", 1, 1, 2, [(0, 0, 0)])
    assert lifted.fingerprint != Code.from_dense("a", np.eye(2)).fingerprint


@pytest.mark.parametrize(
    "code", [load_code("dv4-1296"), marked_hamming([1, 2, 0, 0, 0, 0, 0]), Code.from_dense("leer ä", [[0]])]
)
def test_bytes_round_trip(code):
    data = code.to_bytes()
    assert len(data) < 400
    assert Code.from_bytes(data) == code


def test_damaged_bytes_are_refused():
    data = load_code("tanner-155").to_bytes()
    for damaged in [data[:size] for size in range(len(data))] + [b"X" + data[1:], data[:-1] + b"\0"]:
        with pytest.raises(InputError, match="damaged"):
            Code.from_bytes(damaged)
    with pytest.raises(InputError, match=r"format 9.*Upgrade"):
        Code.from_bytes(data[:4] + b"\x09" + data[5:])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((1, 2, 0, []), "Z must be at least 1"),
        ((0, 2, 3, []), "at least one row"),
        ((1, MAX_COLUMNS + 1, 1, []), "131,073 columns; the limit is 131,072"),
        ((MAX_ROWS + 1, 1, 1, []), "131,073 rows"),
        ((1, 1, 100_000, [(0, 0, shift) for shift in range(21)]), "2,100,000 ones"),
        ((1, 2, 3, [(0, 0, 3)]), r"\[0, 0, 3\] lies outside"),
        ((1, 2, 3, [(0, -1, 0)]), "lies outside"),
        ((1, 2, 3, [(0, 0, 1), (0, 0, 1)]), "given twice"),
        ((1, 2, 3, [(0, 0, 0.5)]), "three integers"),
        ((1, 2, 1, [], [0]), "marks must be 2 values"),
        ((1, 2, 1, [], [0, 3]), "marks must be 2 values"),
        ((1, 2, 1, [], [1, 2]), "no bit is sent"),
    ],
)
def test_impossible_codes_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        Code.from_circulants("bad", *arguments)


@pytest.mark.parametrize("matrix", [[1, 0], [[2, 0]], [["1"]]])
def test_a_dense_matrix_must_be_bits(matrix):
    with pytest.raises(InputError, match="H must be"):
        Code.from_dense("bad", matrix)


def test_loading_and_encoding_leave_scipy_alone():
    script = (
        "import sys; from ldpc_rig.codes import load_code; "
        "load_code('tanner-155').encode([[1] * 64]); assert 'scipy' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True, cwd=Path(__file__).parents[2])
