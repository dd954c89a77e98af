import math
from decimal import Decimal, localcontext

import numpy as np
import pytest

from ldpc_rig.counts.blocks import boundary_step
from ldpc_rig.counts.intervals import bit_error_rate, frame_error_rate
from scripts.checks.interval_coverage import Case, Experiment, stop_at


def chance_of_at_most(errors, frames, rate):
    """The binomial sum itself, in 60 digits."""
    with localcontext() as context:
        context.prec = 60
        p = Decimal(rate)
        term = total = (1 - p) ** frames
        for k in range(errors):
            term *= (frames - k) * p / ((k + 1) * (1 - p))
            total += term
        return float(total)


@pytest.mark.parametrize(
    ("errors", "frames"),
    [
        (1, 2),
        (7, 10),
        (100, 50_000),
        (3, 10**5),
        (100, 10**9),
        (1, 10**14),
        (100, 10**14),
        (5, 2**63 - 1),
        (90_000, 10**8),
        (110_000, 10**6),
        (110_000, 10**14),
    ],
)
def test_each_fer_limit_leaves_a_tail_of_two_and_a_half_percent(errors, frames):
    estimate, low, high = frame_error_rate(errors, frames)
    assert estimate == errors / frames
    assert chance_of_at_most(errors, frames, high) == pytest.approx(0.025, rel=1e-4)
    assert chance_of_at_most(errors - 1, frames, low) == pytest.approx(0.975, abs=2.5e-6)


@pytest.mark.parametrize("errors", [10**8, 10**12, 5 * 10**13, 9 * 10**13])
def test_vast_counts_give_the_normal_interval(errors):
    estimate, low, high = frame_error_rate(errors, 10**14)
    half = 1.959964 * math.sqrt(estimate * (1 - estimate) / 1e14)
    assert (estimate - low, high - estimate) == pytest.approx((half, half), rel=1e-3, abs=0)


@pytest.mark.parametrize("frames", [1, 1000, 10**6, 10**14])
def test_no_error_gives_only_a_bound_and_the_same_for_bits(frames):
    bound = -math.expm1(math.log(0.025) / frames)
    assert frame_error_rate(0, frames) == pytest.approx((0, 0, bound), rel=1e-8, abs=0)
    assert bit_error_rate(0, 0, frames, 155) == frame_error_rate(0, frames)
    assert frame_error_rate(frames, frames) == pytest.approx((1, 1 - bound, 1))


def test_no_frames_say_nothing():
    assert frame_error_rate(0, 0) == bit_error_rate(0, 0, 0, 155) == (0, 0, 1)


@pytest.mark.parametrize("frames", [1000, 10**14])
def test_frames_that_fail_whole_count_as_single_trials(frames):
    assert bit_error_rate(20 * 155, 20 * 155**2, frames, 155) == pytest.approx(
        frame_error_rate(20, frames), abs=0, rel=1e-6
    )


def test_bursts_at_the_error_floor_are_as_uncertain_as_their_frames():
    fer, ber = frame_error_rate(100, 10**14), bit_error_rate(800, 6400, 10**14, 1296)
    assert ber.estimate == 800 / 1296e14
    assert ber.low / ber.estimate == pytest.approx(fer.low / fer.estimate, rel=1e-4)
    assert 1 < (ber.high / ber.estimate) / (fer.high / fer.estimate) < 1.02


@pytest.mark.parametrize(
    "weights", [[1], [155], [155, 155], [0, 155], [77] * 5, [154, 155, 155], [0] * 9 + [1]]
)
def test_the_ber_lies_inside_its_interval_in_corner_cases(weights):
    estimate, low, high = bit_error_rate(sum(weights), sum(w * w for w in weights), len(weights), 155)
    assert 0 <= low < estimate <= high <= 1


def test_the_ber_interval_holds_with_ten_failures_of_very_unequal_weight():
    random, frames, held = np.random.default_rng(0), 10**9, 0
    truth = 10 * 20 / (frames * 1296)
    for _ in range(4000):
        weights = random.geometric(1 / 20, random.poisson(10)).tolist()
        _, low, high = bit_error_rate(sum(weights), sum(w * w for w in weights), frames, 1296)
        held += low <= truth <= high
    assert 0.94 < held / 4000 < 0.98


def test_the_experiment_stops_where_a_run_does():
    boundary = 0
    while boundary < 10**6:
        following = boundary + boundary_step(boundary)
        assert stop_at(boundary) == stop_at(following - 1) == following
        boundary = following


@pytest.mark.parametrize(
    "case", [Case("gdbf", "tanner-155", "0.0005", iterations=0), Case("gdbf", "tanner-155", "0.04")]
)
def test_intervals_hold_the_truth_on_real_frames(case):
    # 93% is three standard errors below 95%. With ten errors, whole counts make any interval cautious.
    for (target, rule, rate), share in Experiment(case).coverage(seeds=1000).items():
        assert 0.93 <= share <= (0.985 if target == 100 else 0.997), (target, rule, rate)
