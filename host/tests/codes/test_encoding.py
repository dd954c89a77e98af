import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ldpc_rig.codes import Code, Mark, limits, load_code
from ldpc_rig.errors import InputError
from tests.codes import plain


def assert_encodes(code, frames=5):
    info = np.random.default_rng(1).integers(0, 2, (frames, code.k), dtype=np.uint8)
    words = code.encode(info)
    assert (words.dtype, words.shape) == (np.uint8, (frames, code.n))
    assert np.array_equal(words[:, code.info_positions], info)
    assert not words[:, code.marks == Mark.KNOWN].any()
    assert not code.syndrome(words).any()


@settings(derandomize=True, deadline=None, max_examples=400, database=None)
@given(
    seed=st.integers(0, 2**32),
    block_rows=st.integers(1, 24),
    block_columns=st.integers(1, 40),
    z=st.sampled_from([1, 1, 2, 3, 8]),
    density=st.sampled_from([0, 0.03, 0.1, 0.2, 0.5, 1]),
    known=st.sampled_from([0, 0, 0.2, 0.9]),
)
def test_any_matrix_follows_the_pivot_rule(seed, block_rows, block_columns, z, density, known):
    rng = np.random.default_rng(seed)
    marks = np.where(rng.random(block_columns * z) < known, Mark.KNOWN, rng.integers(0, 2, block_columns * z))
    marks[rng.integers(len(marks))] = Mark.SENT
    code = plain.random_quasi_cyclic(rng, block_rows, block_columns, z, density, marks)
    assert code.info_positions.tolist() == plain.info_positions(code)
    assert code.rank + code.k + np.count_nonzero(marks == Mark.KNOWN) == code.n
    assert_encodes(code)
    words = rng.integers(0, 2, (3, code.n), dtype=np.uint8)
    assert np.array_equal(code.syndrome(words), words.astype(int) @ plain.dense(code).T % 2)


def low_rank(rng):
    return rng.integers(0, 2, (700, 90)) @ rng.integers(0, 2, (90, 900)) % 2


def banded(rng):
    offset = np.arange(2400) // 2 - np.arange(1200)[:, None]
    return (abs(offset) < 20) & (rng.random(offset.shape) < 0.08)


def tall(rng):
    return np.tile(rng.random((300, 400)) < 0.02, (3, 1))


@pytest.mark.parametrize("make", [low_rank, banded, tall])
def test_large_null_spaces_follow_the_pivot_rule(make):
    code = Code.from_dense("awkward", make(np.random.default_rng(2)))
    assert code.info_positions.tolist() == plain.info_positions(code)
    assert_encodes(code)


@pytest.mark.parametrize("degrees", [(2, 4), (3, 6), (4, 8), (6, 30)])
def test_regular_codes_follow_the_pivot_rule(degrees):
    code = plain.random_regular(2400, *degrees, seed=3)
    assert code.info_positions.tolist() == plain.info_positions(code)
    assert_encodes(code)


@pytest.mark.parametrize(("name", "k"), [("tanner-155", 64), ("dv3-1296", 650), ("dv4-1296", 651)])
def test_built_in_codes_have_their_published_dimension(name, k):
    code = load_code(name)
    assert code.k == k
    assert code.info_positions.tolist() == plain.info_positions(code)
    assert_encodes(code)


@pytest.mark.parametrize("frames", [0, 1, 64, 65, 14_000])
def test_any_number_of_frames(frames):
    assert_encodes(load_code("dv3-1296"), frames)


def test_singular_last_columns_become_information():
    code = Code.from_dense("twins", [[1, 0, 1, 1], [0, 1, 1, 1]])
    assert code.info_positions.tolist() == [0, 2]
    assert code.encode([[1, 0], [0, 1]]).tolist() == [[1, 1, 0, 1], [0, 0, 1, 1]]


def test_a_long_random_code():
    code = plain.random_regular(30_000, 3, 6, seed=4)
    assert code.k == 15_000
    assert_encodes(code)


def test_a_remainder_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_REMAINDER", 10)
    with pytest.raises(InputError, match=r"regular: .* more than 10 columns"):
        _ = plain.random_regular(2400, 4, 8, seed=5).k


@pytest.mark.parametrize(
    ("info", "message"),
    [
        (np.zeros(64, np.uint8), r"shape \(frames, 64\), not \(64,\)"),
        (np.zeros((2, 63), np.uint8), r"shape \(frames, 64\)"),
        (np.full((1, 64), 2, np.uint8), "zeros and ones"),
        (np.full((1, 64), -1), "zeros and ones"),
        (np.full((1, 64), 0.5), "zeros and ones"),
        ("0101", "array of numbers"),
    ],
)
def test_wrong_information_words_are_refused(info, message):
    with pytest.raises(InputError, match=message):
        load_code("tanner-155").encode(info)
