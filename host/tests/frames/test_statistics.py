"""The BSC against theory. Seeds are fixed, and each bound would fail a true BSC about once in 10,000."""

from decimal import Decimal

import numpy as np
import pytest
from scipy import stats

from ldpc_rig.codes import load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.engines.software import open_model
from ldpc_rig.frames import Bsc, FrameSource
from ldpc_rig.frames.draws import decoder_seeds, derive_key
from ldpc_rig.frames.source import codeword_pool

N = 1296
LEVEL = 1e-4


def errors(point, seed=0, first=0, frames=20_000):
    channel = Bsc(Decimal(point))
    return channel.errors(
        derive_key(seed, str(channel)), np.uint64(first) + np.arange(frames, dtype=np.uint64), N
    )


def assert_plausible(hits, trials, probability):
    assert stats.binomtest(int(hits), trials, probability).pvalue > LEVEL


@pytest.mark.parametrize("point", ["0.002", "0.02", "0.5"])
def test_every_position_has_the_same_error_rate(point):
    by_position, alpha = errors(point).sum(axis=0, dtype=np.int64), float(point)
    scores = (by_position - 20_000 * alpha) / np.sqrt(20_000 * alpha * (1 - alpha))
    assert LEVEL < stats.chi2.sf((scores**2).sum(), N) < 1 - LEVEL
    assert_plausible(by_position.sum(), 20_000 * N, alpha)
    for segment_edge in (by_position[::256], by_position[255::256]):
        assert_plausible(segment_edge.sum(), 20_000 * len(segment_edge), alpha)


def test_weights_are_binomial_far_into_the_tail():
    # With no iterations a failure's weight is the channel's, so the kernel lists 4 million weights quickly.
    decoder = make_decoder("gdbf", load_code("dv3-1296"), {"iterations": 0})
    model, source = (
        open_model(decoder),
        FrameSource.create(decoder.code, Bsc(Decimal("0.01")), decoder.value_format),
    )
    frames, seen = 4_000_000, np.zeros(60, np.int64)
    for first in range(0, frames, 10_000):
        seen += np.bincount(
            model.count(source, range(first, first + 10_000)).counts.failures["bit_errors"], minlength=60
        )
    seen[0] = frames - seen.sum()
    weight = stats.binom(N, 0.01)
    expected = frames * np.append(weight.pmf(range(33)), weight.sf(32))
    assert stats.chisquare(np.append(seen[:33], seen[33:].sum()), expected).pvalue > LEVEL
    assert weight.sf(29) < 1e-4
    for at_least in (26, 28, 30, 32):
        assert_plausible(seen[at_least:].sum(), frames, weight.sf(at_least - 1))


@pytest.mark.parametrize("distance", [1, 2, 4, 255, 256, 257])
def test_bits_of_a_frame_are_independent(distance):
    pattern = errors("0.05")
    assert_plausible((pattern[:, distance:] & pattern[:, :-distance]).sum(), 20_000 * (N - distance), 0.05**2)


@pytest.mark.parametrize(
    "other",
    [
        {"first": 2**15},
        {"first": 2**32},
        {"first": 2**48},
        {"seed": 1},
        {"seed": 2**32},
        {"point": "0.0500001"},
    ],
    ids=str,
)
def test_other_frames_seeds_and_points_share_no_noise(other):
    one, two = errors("0.05"), errors(**{"point": "0.05", **other})
    assert_plausible((one & two).sum(), one.size, 0.05**2)
    assert stats.pearsonr(one.sum(axis=1), two.sum(axis=1))[1] > LEVEL


def test_neighbouring_frames_share_no_noise():
    pattern = errors("0.05")
    assert_plausible((pattern[::2] & pattern[1::2]).sum(), pattern.size // 2, 0.05**2)
    assert stats.pearsonr(pattern[:-1].sum(axis=1), pattern[1:].sum(axis=1))[1] > LEVEL


def test_decoder_seeds_are_uniform_and_apart_from_the_noise():
    seeds = decoder_seeds(derive_key(0, "bsc 0.05"), np.arange(20_000, dtype=np.uint64))
    assert len(set(seeds.tolist())) == 20_000
    assert stats.kstest(seeds / 2**64, "uniform").pvalue > LEVEL
    assert stats.spearmanr(seeds.astype(np.uint32), errors("0.05").argmax(axis=1))[1] > LEVEL


def test_the_pool_is_sixteen_balanced_codewords_that_follow_the_seed():
    code = load_code("dv3-1296")
    pool = codeword_pool(code, 0, "random")
    assert len({word.tobytes() for word in (*pool, *codeword_pool(code, 1, "random"))}) == 32
    assert_plausible(pool[:, code.info_positions].sum(), 16 * code.k, 0.5)
