"""The search for sets, held against trying every subset."""

import itertools
from collections import Counter

import numpy as np
import pytest

from ldpc_rig.codes import Code, load_code
from ldpc_rig.floor import search as search_module
from ldpc_rig.floor.predicting import search_sets
from ldpc_rig.floor.search import Search
from tests.codes import plain


def by_trying_all(code, largest):
    h, found = plain.dense(code).astype(int), Counter()
    degrees = h.sum(axis=0)
    for size in range(2, largest + 1):
        subsets = np.array(list(itertools.combinations(range(code.n), size)))
        meetings = h.T[subsets].sum(axis=1)
        for columns, met in zip(*(x[meetings.max(axis=1) == 2] for x in (subsets, meetings)), strict=True):
            odd, own = h[met == 1][:, columns].sum(axis=0), degrees[columns]
            reach = np.linalg.matrix_power(h[:, columns].T @ h[:, columns], size)
            if (odd <= np.maximum(own - 2, 0)).all() and reach.all():
                found[size, odd.sum(), (2 * odd < own).all(), odd.max()] += 1
    return found


def counted(search):
    return {(f.a, f.b, f.absorbing, f.column_odd): f.sets for f in search.families()}


def small_code(seed):
    """It is irregular, has cycles of length 4, and has sets that are their own shifts."""
    random = np.random.default_rng(seed)
    blocks = [(r, c, int(random.integers(4))) for r in range(5) for c in range(6) if (r + c) % 5 <= c % 4 + 1]
    return Code.from_circulants("small", 5, 6, 4, blocks)


@pytest.mark.parametrize(
    "code", [small_code(0), small_code(1), load_code("array-3-5"), load_code("array-4-5")]
)
@pytest.mark.parametrize("split_depth", [0, 2])
def test_it_finds_what_trying_every_subset_finds(code, split_depth):
    search = Search(code, 5)
    for each in search.passes:
        each.split_depth = min(split_depth, each.size - 1)
    while search.advance():
        pass
    assert len(expected := by_trying_all(code, 5)) >= 3
    assert counted(search) == expected
    assert all(family.is_complete and family.missing == 0 for family in search.families())


def test_a_part_of_the_search_estimates_the_rest_and_another_run_finishes_it(monkeypatch):
    monkeypatch.setattr(search_module, "_USUAL_STEPS", 100_000)
    monkeypatch.setattr(search_module, "_FIRST_STEPS", 100_000)
    code, passes = load_code("dv3-1296"), {}
    whole = search_sets(code, 8, seconds=600, workers=1, fresh=True)
    first = Search(code, 8, earlier=passes)
    first.passes = first.passes[-1:]
    first.passes[0].split_depth = 2
    while first.passes[0].done < 0.25 * first.passes[0].tasks:
        first.advance()
    part = first.families()[-1]
    total = counted(whole)[8, 8, True, 1]
    assert ((part.a, part.b), part.is_complete) == ((8, 8), False)
    assert part.sets < total / 2
    assert part.sets + part.missing == pytest.approx(total, rel=0.25)

    second = Search(code, 8, earlier=passes)
    assert second.families()[-1].sets == part.sets
    while second.advance():
        pass
    assert counted(second) == counted(whole)
