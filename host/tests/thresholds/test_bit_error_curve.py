"""The search behind the comparisons of codes, held against a BER that is known exactly."""

import math

import pytest
from scipy.special import erfcinv

from ldpc_rig.codes import load_code
from ldpc_rig.decoders import make_decoder
from scripts.papers.bit_error_curve import crossing, follow

UNCODED = make_decoder("bf", load_code("tanner-155"), {"iterations": 0})


@pytest.mark.parametrize("ber", [1e-3, 1e-5])
def test_it_finds_where_uncoded_bits_cross(ber):
    found = crossing(follow(UNCODED, ber, 1e8), ber)
    exact = 10 * math.log10(erfcinv(2 * ber) ** 2 / UNCODED.code.rate)
    assert abs(found.ebn0 - exact) <= found.margin < 0.4


def test_a_rate_beyond_the_work_has_no_crossing():
    samples = follow(UNCODED, 1e-6, 1e5)
    assert 1e-6 < samples[-1].ber.estimate < 1e-3
    assert crossing(samples, 1e-6) is None
