import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ldpc_rig.codes import Code, load_code
from ldpc_rig.codes.graph import diameter, girth
from tests.codes import plain


def measured(code):
    return girth(code).value, diameter(code).value


@pytest.mark.parametrize(
    ("name", "expected"), [("tanner-155", (8, 6)), ("dv3-1296", (8, 10)), ("dv4-1296", (8, 8))]
)
def test_built_in_codes_with_and_without_their_symmetry(name, expected):
    code = load_code(name)
    assert measured(code) == expected
    assert measured(Code.from_dense(name, plain.dense(code))) == expected


def test_an_array_code():
    circulants = [(row, column, row * column % 23) for row in range(3) for column in range(23)]
    code = Code.from_circulants("array", 3, 23, 23, circulants)
    assert (code.k, *measured(code)) == (462, 6, 4)


@settings(derandomize=True, deadline=None, max_examples=300, database=None)
@given(
    seed=st.integers(0, 2**32),
    block_rows=st.integers(1, 5),
    block_columns=st.integers(1, 8),
    z=st.sampled_from([1, 2, 5, 11]),
    density=st.sampled_from([0.3, 0.6, 0.9, 1.5]),
)
def test_agrees_with_a_plain_search(seed, block_rows, block_columns, z, density):
    code = plain.random_quasi_cyclic(np.random.default_rng(seed), block_rows, block_columns, z, density)
    assert measured(code) == plain.girth_and_diameter(code)


def test_a_shorter_cycle_among_the_last_nodes_is_found():
    matrix = np.zeros((310, 310), np.uint8)
    for start, size in [*((start, 4) for start in range(0, 304, 4)), (304, 3), (307, 3)]:
        ring = np.eye(size, dtype=np.uint8)
        matrix[start : start + size, start : start + size] = ring + np.roll(ring, 1, axis=1)
    assert girth(Code.from_dense("rings", matrix)).value == 6


def test_a_missing_number_has_a_reason():
    assert girth(Code.from_dense("tree", [[1, 1]])) == (None, "none: the graph has no cycle")
    assert diameter(Code.from_dense("apart", [[1, 0]])) == (None, "none: the graph is not connected")


@pytest.mark.parametrize("search", [girth, diameter])
def test_a_search_past_its_work_limit_is_skipped(search):
    value, reason = search(load_code("dv3-1296"), work_limit=10_000)
    assert value is None
    assert reason.startswith("skipped")
