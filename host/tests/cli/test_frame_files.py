import io
import warnings
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from ldpc_rig import frame_files
from ldpc_rig.codes.loading import load_code
from ldpc_rig.errors import InputError, RigWarning
from ldpc_rig.frame_files import write_bits

pytestmark = pytest.mark.filterwarnings("error::ldpc_rig.errors.RigWarning")

BITS = [[0, 1, 1, 0], [1, 1, 0, 1]]
LLRS = [[1.5, -2, 0.25, np.inf], [-0.5, 3, -np.inf, 4]]
CSV = "1.5,-2,0.25,inf\n-0.5,3,-inf,4\n"


@pytest.fixture
def saved(tmp_path):
    def saved(content):
        path = tmp_path / "frames"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return saved


def read_bits(path, width):
    return frame_files.read_bits(path, load_code(np.ones((1, width), int)))


def read_llrs(path, width):
    return frame_files.read_llrs(path, load_code(np.ones((1, width), int)))


def npy(values, dtype=None):
    buffer = io.BytesIO()
    np.save(buffer, np.asarray(values, dtype))
    return buffer.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        "0 1 1 0\n1 1 0 1\n",
        "0110\r\n1101",
        "01101101",
        "01 10\n11 01\n",
        "011\n011\n01\n",
        "0,1,1,0,1,1,0,1,\n",
        "bit\n0\n1\n1\n0\n\n1\n1\n0\n1\n",
        "b0,b1,b2,b3\n0,1,1,0\n1,1,0,1\n",
        ",0,1,2,3\n0,0,1,1,0\n1,1,1,0,1\n",
        ",0\n0,0\n1,1\n2,1\n3,0\n4,1\n5,1\n6,0\n7,1\n",
        "0,0;1,0;1,0;0,0\n1,0;1,0;0,0;1,0\n",
        "0.0e+00 1.0e+00 1.0e+00 0.0e+00\n1. 1. 0. 1.\n",
        "FALSE,TRUE,TRUE,FALSE\nTrue,True,False,True\n",
        "[[0, 1, 1, 0],\n [1, 1, 0, 1]]",
        npy(BITS),
        npy(BITS, bool),
        npy(np.ravel(BITS), float),
    ],
    ids=lambda content: repr(content[:30]),
)
def test_bits(saved, content):
    bits = read_bits(saved(content), 4)
    assert (bits.dtype, bits.tolist()) == (np.uint8, BITS)


@pytest.mark.parametrize(
    "content",
    [
        CSV,
        CSV.encode("utf-8-sig"),
        CSV.replace(",", "\t").encode("utf-16"),
        CSV.replace(",", " "),
        CSV.replace(",", "\n"),
        CSV.replace("\n", ",", 1),
        CSV.replace(",", ";").replace(".", ","),
        CSV.replace(",", " ").replace(".", ","),
        CSV.replace(",", "\n").replace(".", ","),
        CSV.replace("-", "\u2212").replace("inf", "\u221e"),
        '"1,5",-2,"0,25",Inf\n"-0,5",+3,-Infinity,4\n',
        "# seed 3\nLLRs at 2.5 dB\nl0,l1,l2,l3\n" + CSV,
        '"","V1","V2","V3","V4"\n"1",1.5,-2,0.25,Inf\n"2",-0.5,3,-Inf,4\n',
        "index,llr\n" + "".join(f"{index},{llr}\n" for index, llr in enumerate(np.ravel(LLRS))),
        npy(LLRS, ">f4"),
        npy(np.asfortranarray(LLRS)),
        npy(np.reshape(LLRS, (8, 1))),
    ],
    ids=lambda content: repr(content[:30]),
)
def test_llrs(saved, content):
    llrs = read_llrs(saved(content), 4)
    assert (llrs.dtype, llrs.tolist()) == (np.float64, LLRS)


@pytest.mark.parametrize(("content", "width"), [("1,5,3,2\n4,0,7,1\n", 4), ("1,5\n3,2\n4,0\n7,1\n", 2)])
def test_commas_between_whole_numbers_are_separators(saved, content, width):
    assert read_llrs(saved(content), width).ravel().tolist() == [1, 5, 3, 2, 4, 0, 7, 1]


def test_a_numbered_header_over_llrs_is_skipped_with_a_warning(saved):
    with pytest.warns(RigWarning, match="line 1 is skipped as column numbers"):
        assert read_llrs(saved("0,1,2,3\n" + CSV), 4).tolist() == LLRS


def test_a_lone_frame_that_counts_is_still_a_frame(saved):
    assert read_llrs(saved("1 2 3 4\n"), 4).tolist() == [[1, 2, 3, 4]]


@pytest.mark.parametrize("content", [b"0110\n1101\n", npy(BITS)], ids=["text", "npy"])
def test_standard_input(monkeypatch, content):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(content)))
    assert read_bits("-", 4).tolist() == BITS


@pytest.mark.parametrize(
    ("read", "content", "message"),
    [
        (read_llrs, "\n" + CSV.replace("3", "nan"), "line 3, value 2: NaN is not an LLR"),
        (read_llrs, npy([[1, 2, 3, 4], [1, 2, np.nan, 4]]), "row 2, value 3: NaN is not an LLR"),
        (read_llrs, CSV.replace("1.5", "#N/A"), "line 1, value 1: '#N/A' is not a number"),
        (read_llrs, CSV.replace("3", ""), "line 2, value 2: the cell is empty"),
        (read_llrs, CSV + "total,1,2,3\n", "line 3, value 1: 'total' is not a number"),
        (read_llrs, "1.234,5;1;2;3\n", "line 1, value 1: '1.234,5' is not a number"),
        (read_llrs, CSV + "1,2,3\n", "line 3: there are 3 values, but a frame has 4"),
        (read_llrs, "1 2\n3 4\n", "line 1: there are 2 values, but a frame has 4"),
        (read_llrs, "5\n2\n3\n4\n5\n", "line 1: the 5 values from here on are not a whole number of frames"),
        (read_llrs, "1 2\n3 4\n5 6\n7 8\n", "4 rows of 2 values.*transpose"),
        (read_llrs, npy(np.transpose(LLRS)), "4 rows of 2 values.*transpose"),
        (read_llrs, "3,5\n7,2\n4,4\n6,1\n", "line 1: '3,5' may be one value or two"),
        (read_llrs, "a,b,c,d\n", "holds no row of numbers"),
        (read_llrs, npy(np.zeros((0, 4))), "holds no row of numbers"),
        (read_llrs, npy([1j, 0, 0, 0]), "complex128"),
        (read_llrs, npy([1, 2, 3, 4], object), "type object"),
        (read_llrs, npy(np.zeros((1, 1, 4))), r"shape \(1, 1, 4\)"),
        (read_llrs, npy(LLRS)[:-1], "cut short"),
        (read_llrs, npy(LLRS)[:20], "damaged header"),
        (read_llrs, npy(LLRS).replace(b"(2, 4), }        ", b"(2, 400000000), }"), "damaged or cut short"),
        (read_llrs, b"PK\x03\x04", "binary format that is not read"),
        (read_bits, "0 1 1 0\n1 2 0 1\n", "line 2, value 2: 2 is not a bit"),
        (read_bits, "0110\n1121\n", "line 2, value 3: 2 is not a bit"),
        (read_bits, npy([[0, 1, 256, 0]]), "row 1, value 3: 256 is not a bit"),
        (read_bits, "1 -1 -1 1\n", "line 1, value 2: -1 is not a bit"),
        (read_bits, "0110\n110\n", "line 2: there are 3 values"),
        (read_bits, "01101101\n01101101\n", "line 1: there are 8 values"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals_name_file_position_and_cause(saved, read, content, message):
    with pytest.raises(InputError, match=f"frames.*{message}"):
        read(saved(content), 4)


def test_a_missing_file_and_too_many_values_are_refused(tmp_path, saved, monkeypatch):
    with pytest.raises(InputError, match=r"Cannot read .*absent"):
        read_bits(tmp_path / "absent", 4)
    monkeypatch.setattr("ldpc_rig.frame_files.values.MAX_VALUES", 7)
    with pytest.raises(InputError, match="limit of 7 values"):
        read_llrs(saved(CSV), 4)


@settings(
    derandomize=True,
    deadline=None,
    max_examples=400,
    database=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(content=st.text('0011,,;\n\n \t.-e"#x[', max_size=24), width=st.integers(2, 4))
def test_no_text_gives_a_traceback(saved, content, width):
    for read in (read_bits, read_llrs):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RigWarning)
            try:
                assert read(saved(content), width).shape[1] == width
            except InputError as error:
                assert "frames" in str(error)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.txt", b"0 1 1 0\n1 1 0 1\n"),
        ("a.CSV", b"0,1,1,0\n1,1,0,1\n"),
        ("a.tsv", b"0\t1\t1\t0\n1\t1\t0\t1\n"),
        ("a.npy", npy(BITS, np.uint8)),
    ],
    ids=["txt", "csv", "tsv", "npy"],
)
def test_the_suffix_chooses_the_output_format(tmp_path, name, content):
    write_bits(tmp_path / name, np.array(BITS, np.uint8))
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {name: content}
    assert read_bits(tmp_path / name, 4).tolist() == BITS


def test_standard_output(capsys):
    write_bits(None, np.array(BITS, np.uint8))
    assert capsys.readouterr().out == "0 1 1 0\n1 1 0 1\n"


def test_a_failed_write_leaves_the_old_file(saved, monkeypatch):
    path = saved("old")

    def fill_the_disk(self, content):
        self.touch()
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", fill_the_disk)
    with pytest.raises(InputError, match="No space left"):
        write_bits(path, np.array(BITS, np.uint8))
    assert [(file, file.read_text()) for file in path.parent.iterdir()] == [(path, "old")]


@pytest.mark.parametrize(("name", "message"), [("absent/a.txt", "No such file"), ("a.mat", "Use .npy")])
def test_impossible_outputs_are_refused(tmp_path, name, message):
    with pytest.raises(InputError, match=message):
        write_bits(tmp_path / name, np.array(BITS, np.uint8))
