"""Matrices as others published them. They are kept beside the repository, not in it."""

import csv
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from ldpc_rig.codes import load_code
from ldpc_rig.errors import InputError

FOLDER = Path(__file__).resolve().parents[4] / "shared" / "codes"
MANIFEST = FOLDER / "MANIFEST.tsv"
if not MANIFEST.exists():
    pytest.skip("the published matrices are not in ../shared/codes", allow_module_level=True)
ENTRIES = list(csv.DictReader(MANIFEST.read_text(encoding="utf-8").splitlines(), delimiter="\t"))


def refusal(entry):
    if entry["q"] != "2":
        return "non-binary code, which is not read"
    if entry["format"] == "pchk":
        return "binary file format, which is not read"
    return r"line \d+: the file is cut short" if "DAMAGED" in entry["quirk"] else None


@pytest.mark.parametrize("entry", ENTRIES, ids=lambda entry: entry["file"])
def test_each_file_gives_its_code_or_a_plain_refusal(entry):
    if refusal(entry):
        with pytest.raises(InputError, match=refusal(entry)):
            load_code(FOLDER / entry["file"])
        return
    code = load_code(FOLDER / entry["file"])
    assert [code.n, code.m, code.k, code.edges] == [int(entry[key]) for key in ("N", "M", "K", "edges")]
    if entry["file"].startswith("standards/"):
        assert code.info_positions.tolist() == list(range(code.k))
    info = np.random.default_rng(0).integers(0, 2, (2, code.k), dtype=np.uint8)
    words = code.encode(info)
    assert np.array_equal(words[:, code.info_positions], info)
    assert not code.syndrome(words).any()


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("samples/PEG_Reg_1008x504.alist", "samples/PEGReg504x1008"),
        ("samples/PEG_Reg_1008x504.alist", "samples/PEGReg504x1008_transposed.alist"),
        ("samples/PEG_Reg_1008x504.alist", "samples/PEGReg504x1008_q2_header.alist"),
        ("samples/WIFI_540_648.alist", "samples/N648_R56.qc"),
        ("samples/CCSDS_64_128.alist", "standards/ccsds_tc_n128_k64.qc"),
    ],
)
def test_files_that_hold_the_same_matrix(first, second):
    one, other = load_code(FOLDER / first), load_code(FOLDER / second)
    assert np.array_equal(one.row_starts, other.row_starts)
    assert np.array_equal(one.row_columns, other.row_columns)


def test_the_punctured_code_has_rate_one_half():
    assert load_code(FOLDER / "samples/AR4JA_4096_8192.qc").rate == Fraction(1, 2)
