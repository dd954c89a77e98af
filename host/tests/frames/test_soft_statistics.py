"""Soft channels against theory. Measured shares must lie within five standard deviations."""

import math
from decimal import Decimal
from fractions import Fraction
from statistics import NormalDist

import numpy as np
import pytest

from ldpc_rig.codes import Mark, load_code
from ldpc_rig.errors import InputError
from ldpc_rig.frames import Awgn, Bsc, FrameSource, ValueFormat
from tests.support.channels import channel_for, table_of

CODE = load_code("wifi-648-324")
FLOAT = ValueFormat(None)
HALF = Fraction(1, 2)


def received(name, value_format, code=CODE, seed=0):
    """The values of the sent bits, as if each had been a 0."""
    frames = FrameSource.create(code, channel_for(code, name), value_format, seed).frames(range(400))
    return value_format.for_words(frames.values, frames.words)[:, code.marks == Mark.SENT]


def assert_share(events, probability):
    assert abs(events.mean() - probability) <= 5 * math.sqrt(probability * (1 - probability) / events.size)


def test_rate_one_half_at_1_db_has_variance_0_794_with_punctured_bits():
    code = load_code("5g-600-300")
    assert (code.marks == Mark.PUNCTURED).any()
    assert code.rate == HALF != Fraction(code.k, code.n)
    assert 2 / channel_for(code, "ebn0 1").mean_llr == pytest.approx(0.794, abs=0.0005)
    samples = received("ebn0 1", FLOAT, code).astype(float) * 0.7943 / 2
    assert (samples.mean(), samples.var()) == pytest.approx((1, 0.794), abs=0.01)


@pytest.mark.parametrize("ebn0", [-3, 2, 6])
def test_every_value_is_as_frequent_as_theory_says(ebn0):
    mean = 2 * 10 ** (ebn0 / 10)
    llr, values = NormalDist(mean, math.sqrt(2 * mean)), received(f"ebn0 {ebn0}", ValueFormat(4, 1.25))
    assert (values.min() >= -7, values.max()) == (True, 7)
    for value in range(-7, 7):
        assert_share(values <= value, llr.cdf((value + 0.5) / 1.25))
    assert_share(received(f"ebn0 {ebn0}", ValueFormat()) < 0, llr.cdf(0))
    assert Awgn(Decimal(ebn0), HALF).raw_error_rate == pytest.approx(llr.cdf(0))


def test_columns_frames_points_and_seeds_share_no_noise():
    noise = received("ebn0 1", FLOAT)
    others = [np.roll(noise, step, axis) for step in (1, 4) for axis in (0, 1)]
    for other in (*others, received("ebn0 1.001", FLOAT), received("ebn0 1", FLOAT, seed=1)):
        assert abs(np.corrcoef(noise.ravel(), other.ravel())[0, 1]) < 5 / math.sqrt(noise.size)


@pytest.mark.parametrize("name", ["ebn0 1.5", "table 1 5 14 30 150 800", "bsc 0.05"])
@pytest.mark.parametrize(
    "value_format", [ValueFormat(), *map(ValueFormat, (2, 4, 6, 8), (0.5, 1, 3, 8))], ids=str
)
def test_every_word_length_quantises_the_float_decoders_noise(name, value_format):
    llrs, values = received(name, FLOAT).astype(float), received(name, value_format)
    # A 32-bit float may land on the other side of an edge.
    assert (value_format.from_llrs(llrs - 1e-5) <= values).all()
    assert (values <= value_format.from_llrs(llrs + 1e-5)).all()


@pytest.mark.parametrize("name", ["ebn0 0", "ebn0 4", "table 1 5 24 30 140 800"])
@pytest.mark.parametrize("value_format", [ValueFormat(3, 0.25), ValueFormat(4, 2)], ids=str)
def test_the_reported_shares_are_the_measured_ones(name, value_format):
    shares, values = channel_for(CODE, name).shares(value_format), received(name, value_format)
    assert_share(values < 0, shares.negative)
    assert_share(values == 0, shares.zero)
    assert_share(
        abs(received(name, ValueFormat(8, value_format.scale))) > value_format.largest, shares.saturated
    )


@pytest.mark.parametrize(
    ("name", "value_format", "expected"),
    [
        ("ebn0 2", ValueFormat(6, 3), []),
        ("ebn0 2", FLOAT, []),
        ("ebn0 2", ValueFormat(4, 10), ["at ebn0 2, 89% of the samples saturate; lower llr_scale"]),
        ("ebn0 2", ValueFormat(4, 0.1), ["at ebn0 2, 77% of the samples round to zero; raise llr_scale"]),
        ("table 1 9 20 70", ValueFormat(3, 1), ["at point 1, 71% of the samples saturate; lower llr_scale"]),
        ("bsc 0.001", ValueFormat(3, 10), []),
    ],
)
def test_a_quantiser_that_loses_most_samples_has_a_caveat(name, value_format, expected):
    assert channel_for(CODE, name).caveats(value_format) == expected


def test_probabilities_near_the_generators_step_have_a_caveat():
    for channel in (Awgn(Decimal(16), HALF), table_of(1, 10**8, 10**9, 10**10)):
        (caveat,) = channel.caveats(FLOAT)
        assert "2^-32" in caveat


@pytest.mark.parametrize("name", ["ebn0 40", "bsc 0", "table 0 1"])
@pytest.mark.parametrize("value_format", [ValueFormat(), ValueFormat(6, 3), FLOAT], ids=str)
def test_certainty_is_the_largest_value(name, value_format):
    assert np.unique(received(name, value_format)).tolist() == [value_format.largest]


def test_a_bsc_gives_its_llr_and_in_fixed_point_never_zero():
    assert Bsc(Decimal("0.1")).noise(FLOAT).magnitude == pytest.approx(math.log(9))
    assert [Bsc(Decimal(p)).noise(ValueFormat(5, 3)).magnitude for p in ("0.001", "0.1", "0.5")] == [15, 7, 1]
    assert not received("bsc 0.5", FLOAT).any()


def test_an_erasure_is_zero_and_as_a_hard_decision_wrong_half_of_the_time():
    assert_share(received("table 0 3 7", ValueFormat(4, 1)) == 0, 0.3)
    assert_share(received("table 0 3 7", FLOAT) == 0, 0.3)
    assert_share(received("table 0 3 7", ValueFormat()) < 0, 0.15)


@pytest.mark.parametrize(
    ("value", "rate", "reason"),
    [
        ("61", HALF, "between -30 and 60"),
        ("-31", HALF, "between -30 and 60"),
        ("1", 0, "no information bits"),
    ],
)
def test_a_point_that_has_no_meaning_is_refused(value, rate, reason):
    with pytest.raises(InputError, match=reason):
        Awgn(Decimal(value), rate)
