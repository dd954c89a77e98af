"""The search against made-up curves, whose crossings are known."""

import math
from decimal import Decimal

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import ndtr

from ldpc_rig.thresholds.search import Axis, Search

CURVES = {
    "short code": lambda x: ndtr(2.6 - 2.1 * x),
    "steep": lambda x: ndtr(40 * (2.43 - x)),
    "bending down": lambda x: min(math.exp(-(x**2)), 1),
    "at the knee of a floor": lambda x: min(ndtr(6 - 4 * x) + 6e-5 * math.exp(-2 * (x - 2.5)), 1),
    "in a floor": lambda x: min(ndtr(6 - 4 * x) + 3e-4 * math.exp(-2 * (x - 2.5)), 1),
}


def searched(curve, seed, ends=(1, 5), precision=0.02, fer=1e-4):
    search, random = (
        Search(fer, Axis(False), tuple(Decimal(str(end)) for end in ends)),
        np.random.default_rng(seed),
    )
    for _ in range(1000):
        if not (request := search.request(precision)):
            return search
        _, frames, errors = search.counts.get(request.value, (0, 0, 0))
        while frames < request.frames and errors < (request.errors or math.inf):
            more = min(request.frames - frames, max(frames // 8, 64) if request.errors else math.inf)
            frames, errors = frames + more, errors + random.binomial(more, curve(float(request.value)))
        search.tell(request.value, frames, errors)
    pytest.fail("the search does not end")


@pytest.mark.parametrize("seeds", [20, pytest.param(400, marks=pytest.mark.regress)])
@pytest.mark.parametrize("name", CURVES)
def test_its_interval_is_as_narrow_as_asked_and_covers_the_crossing(name, seeds):
    true = brentq(lambda x: CURVES[name](x) - 1e-4, 1, 5)
    searches = [searched(CURVES[name], seed) for seed in range(seeds)]
    intervals = [search.interval() for search in searches]
    covered = np.mean([low <= true <= high for _, low, high in intervals])
    print(
        f"{name}: {covered:.1%} cover it, with {np.mean([search.frames for search in searches]):.3g} frames"
    )
    assert max(high - low for _, low, high in intervals) <= 0.04
    # A floor bends more than the fit allows for, which the manual says.
    wanted = 0.9 if "floor" in name else 0.95
    assert covered >= wanted - 3 * math.sqrt(wanted * (1 - wanted) / seeds)


@pytest.mark.parametrize(("ends", "bounds"), [((1, 2), (2, math.inf)), ((4, 5), (-math.inf, 4))])
def test_a_range_without_the_crossing_gives_a_bound_and_no_value(ends, bounds):
    assert searched(CURVES["short code"], 0, ends).interval() == (None, *bounds)


@pytest.mark.parametrize("seeds", [15, pytest.param(200, marks=pytest.mark.regress)])
@pytest.mark.parametrize(
    ("fer", "ends"), [(0.5, (-2, 6)), (0.2, (0, 4)), (1e-2, (2.3, 2.4)), (1e-3, (2.6, 2.9))]
)
def test_high_rates_and_narrow_ranges(fer, ends, seeds):
    true = brentq(lambda x: CURVES["short code"](x) - fer, -2, 6)
    searches = [searched(CURVES["short code"], seed, ends, fer=fer) for seed in range(seeds)]
    errors = np.array([search.interval().place - true for search in searches])
    assert np.abs(errors).max() < 0.045 and np.mean(np.abs(errors) <= 0.02) >= 0.8
    assert max(search.frames for search in searches) * fer < 20_000
