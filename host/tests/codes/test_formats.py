import io
import struct
import warnings
import zipfile

import numpy as np
import pytest
import scipy.io
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from scipy import sparse

from ldpc_rig.codes import Code, Mark, load_code
from ldpc_rig.codes.formats.writing import SUFFIXES, write_code
from ldpc_rig.errors import InputError, RigWarning
from tests.codes import plain

pytestmark = pytest.mark.filterwarnings("error::ldpc_rig.errors.RigWarning")
seeded = settings(
    derandomize=True,
    deadline=None,
    max_examples=40,
    database=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)

H = np.array([[1, 1, 0, 1, 0], [0, 1, 1, 0, 0], [1, 0, 0, 1, 1]])
MTX = "%%MatrixMarket matrix coordinate integer general\n% a note\n2 3 3\n1 1 1\n1 3 1\n2 2 1\n"


@pytest.fixture
def load(tmp_path):
    def load(content, **options):
        path = tmp_path / "my code"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_code(path, options)

    return load


@st.composite
def codes(draw):
    height, width, z = draw(st.integers(1, 5)), draw(st.integers(1, 6)), draw(st.integers(1, 7))
    rng = np.random.default_rng(draw(st.integers(0, 999)))
    marks = draw(
        st.sampled_from(
            [np.zeros(width * z), rng.integers(0, 2, width).repeat(z), rng.integers(0, 3, width * z)]
        )
    )
    marks[:z] = Mark.SENT
    return plain.random_quasi_cyclic(rng, height, width, z, draw(st.sampled_from([0, 0.5, 1, 3])), marks)


def saved(save, *arguments, **keywords):
    buffer = io.BytesIO()
    save(buffer, *arguments, **keywords)
    return buffer.getvalue()


def words(*numbers):
    return struct.pack(f"<{len(numbers) + 1}i", 0x5080, *numbers)


def pchk(matrix):
    rows = [[-row, *(np.flatnonzero(bits) + 1)] for row, bits in enumerate(matrix, 1) if bits.any()]
    return words(*matrix.shape, *(number for row in rows for number in row), 0)


def csr(**changes):
    arrays = {"format": b"csr", "shape": [2, 3], "data": [1, 1], "indices": [0, 2], "indptr": [0, 1, 2]}
    return saved(
        np.savez, **{key: value for key, value in {**arrays, **changes}.items() if value is not None}
    )


def zipped(name, content):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr(name, content)
    return buffer.getvalue()


FOREIGN = {
    "pchk": pchk,
    "npy": lambda matrix: saved(np.save, np.asfortranarray(matrix, bool)),
    "dense npz": lambda matrix: saved(np.savez_compressed, H=matrix, z=3),
    "text": lambda matrix: saved(np.savetxt, matrix),
    "csv": lambda matrix: saved(np.savetxt, matrix, fmt="%d", delimiter=","),
    "bit strings": lambda matrix: saved(np.savetxt, matrix, fmt="%d", delimiter=""),
    "list": lambda matrix: f"H = {matrix.tolist()}".encode(),
    "mtx": lambda matrix: saved(scipy.io.mmwrite, sparse.coo_matrix(matrix.astype(float))),
    "mtx array": lambda matrix: saved(scipy.io.mmwrite, matrix.astype(int)),
    **{
        layout: lambda matrix, layout=layout: saved(
            sparse.save_npz, sparse.coo_matrix(matrix).asformat(layout)
        )
        for layout in ("csr", "csc", "coo", "bsr", "dia")
    },
}


@pytest.mark.parametrize("suffix", SUFFIXES)
@seeded
@given(code=codes())
def test_what_is_written_reads_back(tmp_path, suffix, code):
    path = tmp_path / f"code{suffix}"
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RigWarning)
        write_code(code, path)
    again = load_code(path, {"z": str(code.z)} if suffix == ".alist" else {})
    assert (again.n, again.m, again.z) == (code.n, code.m, code.z)
    assert np.array_equal(again.circulants, code.circulants)
    assert (again.fingerprint != code.fingerprint) == any("marks are lost" in str(w.message) for w in caught)
    assert not caught or suffix in (".alist", ".qc")


@settings(seeded, max_examples=25)
@given(code=codes())
def test_what_others_write_is_read(load, code):
    for save in FOREIGN.values():
        again = load(save(plain.dense(code)), z=str(code.z), transposed="false")
        assert (again.n, again.m, again.circulants.tolist()) == (code.n, code.m, code.circulants.tolist())


@pytest.mark.parametrize("save", FOREIGN.values(), ids=FOREIGN)
def test_circulants_orientation_and_marks_in_every_format(load, save):
    code = load_code("array-3-5", {"punctured": "0-4"})
    matrix = plain.dense(code)
    assert load(save(matrix), punctured="0-4").fingerprint == code.fingerprint
    assert load(save(matrix.T), punctured="0-4", transposed="true").fingerprint == code.fingerprint
    assert load(save(matrix), z="1").z == 1
    with pytest.warns(RigWarning, match="25 checks on only 15 bits"):
        load(save(matrix.T))


def test_scipy_reads_what_is_written(tmp_path):
    code = load_code("5g-100-40")
    for name, read in (("h.npz", sparse.load_npz), ("h.mtx", scipy.io.mmread)):
        write_code(code, tmp_path / name)
        assert np.array_equal(read(tmp_path / name).toarray(), plain.dense(code))


@pytest.mark.parametrize("make", [np.array, sparse.coo_matrix])
def test_a_symmetric_matrix_market_file(load, make):
    matrix = np.array([[1, 1, 0], [1, 0, 1], [0, 1, 0]])
    content = saved(scipy.io.mmwrite, make(matrix), symmetry="symmetric")
    assert load(content) == Code.from_dense("my code", matrix)


def test_an_untidy_matrix_market_file(load):
    untidy = "Title\n" + MTX.replace("1 3 1\n", "\n1,3,1.0 % two\n").replace("\n", "\r\n")
    assert plain.dense(load(untidy.encode("utf-16"))).tolist() == [[1, 0, 1], [0, 1, 0]]


def test_a_huge_base_matrix_is_not_written(tmp_path):
    with pytest.raises(InputError, match="8,000,000 blocks"):
        write_code(plain.random_regular(4000, 3, 6, 0), tmp_path / "code.qc")
    assert not list(tmp_path.iterdir())


DAMAGED = [
    (pchk(H)[:-5], "byte 55: the file is cut short"),
    (words(3, 10**9, 0), "the limit is 131,072"),
    (words(2, 3, -1, 4, 0), "byte 16: there is a column 4, but the columns go from 1 to 3"),
    (words(2, 3, -(2**31), 1, 0), "there is a row 2147483648"),
    (words(2, 3, 1, 0), "byte 12: a column comes before the first row"),
    (words(2, 3, -1, 2, 2, 0), "byte 20: row 1, column 2 is given twice"),
    (words(2, 3, -1, 0, 2, 0), "byte 16: a 0 closes the matrix here"),
    (MTX[:-6], "line 5: the file is cut short: it has 2 of the 3 entries"),
    (MTX + "2 3 1\n", "line 7: line 3 promises only 3 entries"),
    (MTX.replace("1 3 1", "0 3 1"), "line 5: there is a row 0"),
    (MTX.replace("1 3 1", "1 3 7"), "line 5: row 1, column 3 holds 7"),
    (MTX.replace("1 3 1", "1 1 1"), "line 5: row 1, column 1 is given twice"),
    (MTX.replace("1 3 1", "1 3"), "line 5: an entry takes 3 numbers, not 2"),
    (MTX.replace("1 3 1", "1 2.5 1"), "line 5: '2.5' is not a whole number"),
    (MTX.replace("2 3 3", "2 3 1000000000"), "line 3: .*the limit is 2,097,152"),
    (MTX.replace("2 3 3", "2 3"), "line 3: the numbers of rows, columns and entries"),
    (MTX.replace("integer", "complex"), "line 1: .*complex general' is not read"),
    (csr()[:-30], "damaged or cut short"),
    (csr(indptr=None), "no array 'indptr'"),
    (csr(indptr=[0, 10**6, 0]), "offsets do not rise"),
    (csr(indices=[0, 3]), "damaged"),
    (csr(shape=[2, 10**9]), "the limit is 131,072"),
    (csr(data=[1, 2]), "row 1, column 2 holds 2"),
    (csr(data=np.array([1, None])), "type object, which are never loaded"),
    (saved(np.savez, H=H, G=H), "holds 2 matrices"),
    (
        zipped("H.npy", saved(np.save, H).replace(b"(3, 5), }" + b" " * 9, b"(3, 5000000000), }")),
        "damaged or cut short",
    ),
    (zipped("xl/workbook.xml", ""), "Save the sheet as CSV"),
]


@pytest.mark.parametrize(("content", "message"), DAMAGED, ids=[message for _, message in DAMAGED])
def test_damage_is_named(load, content, message):
    with pytest.raises(InputError, match=f"my code.*{message}"):
        load(content)


def test_an_archive_is_measured_before_it_is_unpacked(load, monkeypatch):
    monkeypatch.setattr("ldpc_rig.codes.formats.arrays.MAX_UNPACKED_BYTES", 1 << 20)
    with pytest.raises(InputError, match="the limit is 1 MiB"):
        load(saved(np.savez_compressed, H=np.zeros((400, 400))))


@pytest.mark.parametrize("save", FOREIGN.values(), ids=FOREIGN)
def test_no_damage_gives_a_traceback(load, save):
    rng, sound = np.random.default_rng(0), save(H)
    slips = [b"", b"\0", b"\xff", b"9" * 20, b"-", b"\n", b" ", b"0", b"2", b"|", b"]", b";", b"e99", b"nan"]
    for trial in range(50):
        start, length = rng.integers([len(sound), 3])
        content = sound[:start] + (
            slips[rng.integers(len(slips))] + sound[start + length :] if trial % 8 else b""
        )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RigWarning)
            try:
                assert load(content).k >= 0
            except InputError as error:
                assert "my code" in str(error)
