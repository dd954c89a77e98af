import numpy as np
import pytest

from ldpc_rig.codes import Code, load_code, why_not_quasi_cyclic
from ldpc_rig.codes.structure import with_circulants
from ldpc_rig.errors import InputError
from tests.codes import plain


def flat(code, order=slice(None)):
    return Code.from_dense(code.name, plain.dense(code)[order])


def sorted_rows(matrix):
    return sorted(matrix.tolist())


@pytest.mark.parametrize("name", ["tanner-155", "wifi-648-324", "ccsds-128-64", "eg-255-175", "array-3-7"])
def test_circulants_are_found_in_plain_and_in_interleaved_rows(name):
    code = load_code(name)
    interleaved = np.arange(code.m).reshape(-1, code.z).T.ravel()
    assert with_circulants(flat(code)) == with_circulants(flat(code, interleaved)) == code


def test_any_order_of_rows_gives_the_same_checks():
    rng = np.random.default_rng(0)
    for _ in range(150):
        height, width, z = rng.integers(1, [4, 5, 9]).tolist()
        code = plain.random_quasi_cyclic(rng, height, width, z, rng.uniform(0, 3))
        assert with_circulants(flat(code), z) == code
        found = with_circulants(flat(code, rng.permutation(code.m)))
        assert found.z >= z
        assert sorted_rows(plain.dense(found)) == sorted_rows(plain.dense(code))


def test_the_largest_size_wins_unless_one_is_forced():
    code = Code.from_dense("two identities", np.hstack([np.eye(12), np.eye(12)]))
    assert [with_circulants(code, z).z for z in (None, 4, 1)] == [12, 4, 1]
    with pytest.raises(
        InputError, match=r"z=8 does not fit H: it does not divide.*largest Z that fits is 12"
    ):
        with_circulants(code, 8)
    with pytest.raises(InputError, match=r"z=9 does not fit H: the blocks .* are not circulants.*is 27"):
        with_circulants(flat(load_code("wifi-648-540")), 9)


def test_a_single_moved_one_is_noticed_and_the_rows_stay_in_place():
    matrix = plain.dense(load_code("wifi-648-324"))
    matrix[-1, -1], matrix[-2, -1] = 0, 1
    code = Code.from_dense("almost", matrix)
    assert with_circulants(code) == code
    assert "some block is not a sum of circulants" in why_not_quasi_cyclic(code)


@pytest.mark.parametrize(
    ("matrix", "reason"),
    [
        ([[1, 1, 0], [0, 1, 1]], "N = 3 and M = 2 have no common factor"),
        ([[1, 1, 0, 1], [1, 0, 1, 0]], "(2), the columns of some block differ in weight"),
        ([[1, 0, 0, 1], [0, 1, 1, 0]], "given with Z = 1, though Z = 2 fits"),
    ],
)
def test_reasons(matrix, reason):
    assert reason in why_not_quasi_cyclic(Code.from_dense("small", matrix))
    assert why_not_quasi_cyclic(load_code("tanner-155")) == ""
