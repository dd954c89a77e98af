from decimal import Decimal

import numpy as np
import pytest

from ldpc_rig.errors import InputError
from ldpc_rig.frames import Bsc, ValueFormat
from ldpc_rig.frames.points import parse_points, point_text


@pytest.mark.parametrize(
    ("points", "expected"),
    [
        ("0.01,0.02", "0.01 0.02"),
        ("1:2:0.1", "1 1.1 1.2 1.3 1.4 1.5 1.6 1.7 1.8 1.9 2"),
        ("0.03:0.01:-0.01, 1e-3", "0.03 0.02 0.01 0.001"),
        ("0:1:0.4", "0 0.4 0.8"),
        ("0.010,1e-2,-0,100", "0.01 0 100"),
        (0.1, "0.1"),
        (np.array(0.03), "0.03"),
        (np.arange(-0.3, 0.15, 0.1), "-0.3 -0.2 -0.1 0 0.1"),
        (np.arange(-2, 0.3, 0.2)[8:].tolist(), "-0.4 -0.2 0 0.2"),
        ([0.1, 1e-18], "0.1 0.000000000000000001"),
        (np.array([0.1, 1e-5]), "0.1 0.00001"),
        (np.arange(0.1, 0.35, 0.1), "0.1 0.2 0.3"),
    ],
)
def test_points_are_exact_decimals(points, expected):
    assert " ".join(map(point_text, parse_points(points))) == expected


@pytest.mark.parametrize(
    ("points", "cause"),
    [
        ("", "not a number"),
        ("nan", "not a number"),
        ("1%", "not a number"),
        ("1:2", "three parts"),
        ("1:2:0", "never reaches"),
        ("1:0.5:2", "never reaches"),
        ("0:1:1e-9", "more than 1000 points"),
        ("1e-999999999", "more than 30 digits"),
        ([], "empty"),
    ],
)
def test_bad_points_are_refused(points, cause):
    with pytest.raises(InputError, match=cause):
        parse_points(points)


@pytest.mark.parametrize("value", ["-0.1", "0.51", "3"])
def test_a_crossover_probability_lies_between_zero_and_a_half(value):
    with pytest.raises(InputError, match=r"between 0 and 0\.5"):
        Bsc(Decimal(value))


def test_only_a_point_near_the_generators_step_has_a_caveat():
    (caveat,) = Bsc(Decimal("1e-9")).caveats(ValueFormat())
    assert "2^-32" in caveat
    assert Bsc(Decimal("1e-7")).caveats(ValueFormat()) == Bsc(Decimal(0)).caveats(ValueFormat()) == []


def test_quantising_is_symmetric_and_leaves_the_most_negative_code_unused():
    llrs = np.array([0, 0.49, 0.5, 1.5, 2.5, 7.4, 8, np.inf])
    assert ValueFormat(4, 1).from_llrs(llrs).tolist() == [0, 0, 1, 2, 3, 7, 7, 7]
    assert ValueFormat(4, 1).from_llrs(-llrs).tolist() == [0, 0, -1, -2, -3, -7, -7, -7]
    assert ValueFormat().from_llrs(np.array([-np.inf, -1e-9, -0.0, 0, 3])).tolist() == [-1, -1, 0, 0, 0]
