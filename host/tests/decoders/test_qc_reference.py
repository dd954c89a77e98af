"""The reference of min-sum and sum-product against plain scalar decoders that share no code with it."""

import functools
import math
from fractions import Fraction

import numpy as np
import pytest

from ldpc_rig.codes import Code, load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.decoders.qc.reference import _check_nodes
from ldpc_rig.errors import InputError
from tests.support.channels import source_for
from tests.support.codes import awkward_qc_code, shuffled

CODES = [awkward_qc_code(), shuffled(awkward_qc_code()), load_code("ccsds-128-64")]
each_code = pytest.mark.parametrize("code", CODES, ids=lambda code: code.name)
each_schedule = pytest.mark.parametrize("schedule", ["layered", "flooding"])


def clipped(value, largest):
    return max(-largest, min(value, largest))


def plain_decode(code, settings, llrs, node, largest_sum):
    """`node` gives a message from those on the check's other edges."""
    z, layered = code.z, settings["schedule"] == "layered"
    checks = [[] for _ in range(code.m)]
    for row, column, shift in code.circulants.tolist():
        for k in range(z):
            checks[row * z + k].append(column * z + (k + shift) % z)
    layers = [range(first, first + z) for first in range(0, code.m, z)] if layered else [range(code.m)]
    sums, messages, iterations = list(llrs), {}, 0

    def satisfied():
        return all(sum(sums[bit] < 0 for bit in check) % 2 == 0 for check in checks)

    while iterations < settings["iterations"] and not (settings["early_stop"] and satisfied()):
        for layer in layers:
            totals = list(sums if layered else llrs)
            for row in layer:
                incoming = {bit: sums[bit] - messages.get((row, bit), 0) for bit in checks[row]}
                for bit in incoming:
                    new = node([value for other, value in incoming.items() if other != bit])
                    totals[bit] += new - messages.get((row, bit), 0) * layered
                    messages[row, bit] = new
            sums = [clipped(total, largest_sum) for total in totals]
        iterations += 1
    return [int(total < 0) for total in sums], iterations, satisfied()


def sign_of(others):
    return (-1) ** sum(value < 0 for value in others)


def box_plus(a, b):
    correction = math.log1p(math.exp(-abs(a + b))) - math.log1p(math.exp(-abs(a - b)))
    return sign_of([a, b]) * min(abs(a), abs(b)) + correction


def assert_reference_is(decoder, node, largest_sum):
    frames = source_for(decoder, "ebn0 2.5").frames(range(12))
    found = decoder.reference(frames.values, frames.seeds, decoder.iteration_limit)
    assert list(zip(found.bits.tolist(), found.iterations, found.converged, strict=True)) == [
        plain_decode(decoder.code, decoder.settings, llrs, node, largest_sum)
        for llrs in frames.values.tolist()
    ]
    assert (found.bits != (frames.values < 0)).any()


@each_code
@each_schedule
@pytest.mark.parametrize(
    "settings",
    [
        {"bits": 6, "sum_bits": 8, "llr_scale": 3, "scale": 0.8125, "offset": 0},
        {"bits": 4, "sum_bits": 4, "llr_scale": 2.5, "scale": 1, "offset": 0.6, "early_stop": False},
        {"bits": 3, "llr_bits": 5, "sum_bits": 5, "llr_scale": 3, "scale": 0.7, "offset": 0.1},
    ],
    ids=["roomy", "saturating", "narrow messages"],
)
def test_fixed_point_min_sum(code, schedule, settings):
    largest = 2 ** (settings["bits"] - 1) - 1
    scale, offset, steps = (Fraction(str(settings[name])) for name in ("scale", "offset", "llr_scale"))
    corrected = functools.cache(
        lambda size: max(math.floor(size * scale - offset * steps + Fraction(1, 2)), 0)
    )

    def node(others):
        return sign_of(others) * corrected(min([largest, *map(abs, others)]))

    decoder = make_decoder("minsum", code, {"iterations": 6, "schedule": schedule, **settings})
    assert_reference_is(decoder, node, 2 ** (settings["sum_bits"] - 1) - 1)


@each_code
@each_schedule
@pytest.mark.parametrize("name", ["minsum", "sumproduct"])
def test_floating_point(code, schedule, name):
    def node(others):
        if name == "minsum":
            return sign_of(others) * max(0.9 * min([1000, *map(abs, others)]) - 0.25, 0)
        return clipped(functools.reduce(box_plus, (clipped(value, 40) for value in others), 1000), 40)

    own = {"scale": 0.9, "offset": 0.25} if name == "minsum" else {}
    settings = {"iterations": 5, "schedule": schedule, "bits": "float", **own}
    assert_reference_is(make_decoder(name, code, settings), node, math.inf)


@pytest.mark.parametrize(("bits", "llr_scale"), [(4, 1), (6, 3), (8, 8)])
@pytest.mark.parametrize("degree", [2, 3, 7, 20])
def test_fixed_point_sum_product_nodes_are_near_the_exact_box_plus(bits, llr_scale, degree):
    settings = {"bits": bits, "llr_scale": llr_scale}
    arithmetic = make_decoder("sumproduct", Code.from_dense("one", [[1] * degree]), settings).arithmetic
    random = np.random.default_rng(degree)
    # Past an LLR of 7, phi is only a few steps of its table.
    incoming = (random.uniform(0, 1, (degree, 300)) ** (2 / degree) * 7 * llr_scale).round().astype(np.int32)
    incoming *= random.choice([-1, 1], incoming.shape)
    exact = [
        [functools.reduce(box_plus, np.delete(check, edge) / llr_scale) for edge in range(degree)]
        for check in incoming.T
    ]
    errors = _check_nodes(arithmetic, incoming).T / llr_scale - exact
    assert abs(errors).max() < 0.5 / llr_scale + 0.15
    assert abs((errors * np.sign(exact)).mean()) < 0.1 / llr_scale + 0.02


@pytest.mark.parametrize(
    ("name", "settings", "message"),
    [
        ("minsum", {"bits": 9}, "or float"),
        ("minsum", {"bits": 6, "sum_bits": 5}, "sum_bits must be at least bits"),
        ("minsum", {"bits": 4, "llr_bits": 7, "sum_bits": 6}, "sum_bits must be at least llr_bits"),
        ("minsum", {"bits": "float", "llr_scale": 2}, "llr_scale"),
        ("sumproduct", {"scale": 0.75}, "no setting 'scale'"),
    ],
)
def test_settings_that_do_not_go_together(name, settings, message):
    with pytest.raises(InputError, match=message):
        make_decoder(name, CODES[0], settings)
