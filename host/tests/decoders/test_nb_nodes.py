"""The check nodes of the non-binary baselines, against every configuration of a check over a small field."""

import itertools

import numpy as np
import pytest

from ldpc_rig.decoders.nb_baselines.dense import MinimumNodes, SumProductNodes
from ldpc_rig.decoders.nb_baselines.ems import CHECK_NODES, EmsNodes
from ldpc_rig.decoders.nb_baselines.lists import SATURATED

SHAPES = [(4, 2), (4, 5), (8, 4)]


def costs(q, degree, below):
    drawn = np.random.default_rng(q).integers(0, below, (30, degree, q))
    return drawn - drawn.min(axis=-1, keepdims=True)


def brute_force(incoming, join, pick):
    """For each edge and symbol, `pick` from the joined costs of the other edges' symbols that sum to it."""
    _, degree, q = incoming.shape
    others = np.array(list(itertools.product(range(q), repeat=degree - 1)))
    sums = np.bitwise_xor.reduce(others, axis=1)
    answers = np.empty(incoming.shape)
    for edge, symbol in np.ndindex(degree, q):
        chosen = np.delete(incoming, edge, axis=1)[:, np.arange(degree - 1), others[sums == symbol]]
        answers[:, edge, symbol] = pick(join(chosen, axis=-1), axis=-1)
    return answers


@pytest.mark.parametrize(("q", "degree"), SHAPES)
def test_sum_product(q, degree):
    incoming = costs(q, degree, 600) / 100
    weights = brute_force(np.exp(-incoming), np.prod, np.sum)
    found, _ = SumProductNodes()(incoming)
    np.testing.assert_allclose(np.exp(-found), weights / weights.sum(axis=-1, keepdims=True), rtol=1e-9)


@pytest.mark.parametrize(("q", "degree"), SHAPES)
@pytest.mark.parametrize("join", [np.sum, np.max])
def test_min_sum_and_min_max(q, degree, join):
    incoming = costs(q, degree, 200)
    found, _ = MinimumNodes(by_maximum=join is np.max)(incoming)
    assert np.array_equal(found, brute_force(incoming, join, np.min))


def ems(cn, nm, syndromes, skip_above=SATURATED):
    return EmsNodes(cn, nm, syndromes, offset=0, presort=False, skip_above=skip_above)


@pytest.mark.parametrize("cn", ["extended-forward", "hybrid"])
def test_ems_that_drops_nothing_is_min_sum(cn):
    incoming = costs(4, 4, 15)
    assert np.array_equal(ems(cn, 4, 256)(incoming)[0], brute_force(incoming, np.sum, np.min))


@pytest.mark.parametrize("cn", CHECK_NODES)
def test_short_lists_still_find_the_two_best_answers(cn):
    incoming = costs(8, 4, 30)
    found, exact = ems(cn, 4, 40)(incoming)[0], brute_force(incoming, np.sum, np.min)
    assert np.array_equal(np.sort(found)[..., :2], np.sort(exact)[..., :2])
    assert not np.take_along_axis(found, incoming.argmin(-1)[..., None] ^ parities(incoming), -1).any()


def parities(incoming):
    return np.bitwise_xor.reduce(incoming.argmin(-1), axis=1)[:, None, None]


def test_a_check_is_skipped_if_it_holds_and_every_input_is_sure():
    incoming = costs(4, 3, 30)
    skips = (parities(incoming).ravel() == 0) & (np.sort(incoming)[..., 1].min(axis=1) > 1)
    found, count = ems("forward-backward", 4, 0, skip_above=1)(incoming)
    assert count == skips.sum() > 0
    assert np.array_equal(found[skips], incoming[skips])
