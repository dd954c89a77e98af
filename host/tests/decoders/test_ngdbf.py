"""NGDBF: the paper's tables, and its four implementations."""

from decimal import Decimal

import numpy as np
import pytest

import ldpc_rig
from ldpc_rig.codes import Code, load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.decoders.settings import SettingError
from ldpc_rig.engines.software import open_model
from ldpc_rig.frames import Awgn
from tests.doubles.marked_codes import marked_code
from tests.support.agreement import kernel_counts, rtl_counts
from tests.support.channels import source_for

TANNER = load_code("tanner-155")
PAPER = {"theta": -0.9, "decay": 0.99, "ymax": 2.5}
FIXED = {"architecture": "fixed"}
SHORT = {"bits": 4, "iterations": 40, "smoothing": 10, "decay": 0.9}
SPAN = range(2**32 - 50, 2**32 + 100)


def scrambled_code():
    """Not quasi-cyclic, with bits of degree 2 to 4 and a last beat that is mostly padding."""
    random, matrix = np.random.default_rng(1), np.zeros((40, 70), np.uint8)
    for column in matrix.T:
        column[random.permutation(40)[: random.integers(2, 5)]] = 1
    return Code.from_dense("scrambled", matrix)


@pytest.mark.parametrize(
    ("bits", "thresholds", "non_flips"),
    [
        (3, "-0.9375 -0.3125", [0, 37]),
        (4, "-0.7812 -0.4688 -0.1562", [0, 37, 106]),
        (5, "-0.8594 -0.7031 -0.5469 -0.3906 -0.2344 -0.0781", [0, 15, 37, 65, 106, 175]),
    ],
)
def test_the_adaptation_events_are_table_ii(bits, thresholds, non_flips):
    fixed = make_decoder("ngdbf", TANNER, {"bits": bits, **PAPER}).fixed
    assert " ".join(f"{level * float(fixed.half_step):.4f}" for level, _ in fixed.events) == thresholds
    assert [start for _, start in fixed.events] == non_flips


@pytest.mark.parametrize("bits", [3, 4, 5])
def test_samples_are_the_floats_through_equation_7(bits):
    def samples(**settings):
        return source_for(make_decoder("ngdbf", TANNER, PAPER | settings), "ebn0 2").frames(range(200)).values

    y, step = samples(), 5 / 2**bits
    quantised = np.sign(y) * (np.minimum(np.floor(np.abs(y) / step), 2 ** (bits - 1) - 1) + 0.5) * step
    assert np.mean(samples(bits=bits) * step / 2 != quantised) < 1e-4
    assert np.abs(y).mean() > 1 > np.median(np.abs(y)) - 0.1


def test_the_chains_noise_has_the_deviation_that_eta_asks_for():
    channel = Awgn(Decimal(3), TANNER.rate)
    fixed = make_decoder("ngdbf", TANNER, {"bits": 5, "eta": 0.8, **PAPER}).at(channel).fixed
    noise = fixed.noise_samples(np.random.default_rng(0).integers(2**63, size=200, dtype=np.uint64), 500)
    assert noise.std() * float(fixed.half_step) == pytest.approx(0.8 * channel.sigma, rel=0.02)
    assert abs(noise.mean()) < 0.1
    assert abs(np.corrcoef(noise[:, 1:].ravel(), noise[:, :-1].ravel())[0, 1]) < 0.01


@pytest.mark.parametrize(
    ("code", "channel", "settings"),
    [
        (TANNER, "ebn0 3", {"bits": 4}),
        (TANNER, "bsc 0.06", {"bits": 3, "iterations": 6, "smoothing": 6, "decay": 0.3}),
        (TANNER, "table 1 3 6 20 70", {"bits": 5, "decay": 1, "smoothing": 0, "iterations": 400}),
        (scrambled_code(), "ebn0 4", SHORT | {"weight": 9, "eta": 2, "bits": 5}),
        (marked_code(40), "ebn0 4", SHORT),
    ],
    ids=str,
)
def test_the_fixed_point_kernel_equals_the_reference(code, channel, settings):
    assert 0 < kernel_counts(make_decoder("ngdbf", code, settings), channel, SPAN).frame_errors < len(SPAN)


@pytest.mark.parametrize(
    "settings",
    [
        {"iterations": 30, "smoothing": 20},
        {"mode": "single"},
        {"mode": "switching"},
        {"eta": 0, "iterations": 20},
    ],
    ids=str,
)
def test_the_floating_point_kernel_is_near_the_reference(settings):
    decoder = make_decoder("ngdbf", TANNER, settings)
    source = source_for(decoder, "ebn0 3.5")
    decoder, frames = decoder.at(source.channel), source.frames(range(200))
    arguments = frames.values, frames.seeds, decoder.iteration_limit
    wanted = decoder.reference(*arguments)
    assert 0 < wanted.converged.sum() < 200
    assert len(open_model(decoder).decode(*arguments).differing_frames(wanted)) <= 10


@pytest.mark.parametrize(
    ("code", "channel", "settings"),
    [
        (scrambled_code(), "ebn0 4", SHORT),
        (scrambled_code(), "bsc 0.03", SHORT | {"iterations": 10, "decay": 1, "weight": 3, "theta": -2}),
        (scrambled_code(), "ebn0 4", SHORT | FIXED),
        pytest.param(TANNER, "ebn0 3", {"bits": 5}, marks=pytest.mark.regress),
        *(
            pytest.param(TANNER, "ebn0 3", settings | FIXED, marks=pytest.mark.regress)
            for settings in (
                {"bits": 5, "decay": 0.997, "smoothing": 126, "iterations": 900},
                {"bits": 3, "smoothing": 0, "decay": 0.5, "weight": 9},
                {"bits": 4, "smoothing": 2, "decay": 1, "theta": 0},
            )
        ),
        pytest.param(
            TANNER, "ebn0 3", {"bits": 3, "smoothing": 0, "iterations": 700}, marks=pytest.mark.regress
        ),
    ],
    ids=str,
)
def test_the_rtl_equals_the_reference(code, channel, settings):
    assert 0 < rtl_counts(make_decoder("ngdbf", code, settings), channel, SPAN).frame_errors < len(SPAN)


def test_a_vote_too_few_is_caught():
    fault = "smoothing takes a vote too few"
    with pytest.raises(AssertionError):
        rtl_counts(make_decoder("ngdbf", scrambled_code(), SHORT), "ebn0 4", SPAN, fault)


def test_a_built_in_threshold_that_adapts_late_is_caught():
    fault = "a threshold adapts late"
    with pytest.raises(AssertionError):
        rtl_counts(make_decoder("ngdbf", scrambled_code(), SHORT | FIXED), "ebn0 4", SPAN, fault)


def test_the_fixed_architecture_builds_in_all_but_the_noise_and_the_limit():
    flexible, fixed = (make_decoder("ngdbf", TANNER, {"bits": 4} | extra) for extra in ({}, FIXED))
    assert fixed.identifying_settings == flexible.identifying_settings
    assert fixed.build_settings.keys() - flexible.build_settings.keys() == {
        "theta",
        "decay",
        "weight",
        "ymax",
    }


def test_each_point_of_one_curve_gets_its_own_noise_scale():
    both = ldpc_rig.run(TANNER, "ngdbf", SHORT, ebn0=[2, 5], frames=len(SPAN), workers=1)
    assert len(both.curves) == 1
    decoder = make_decoder("ngdbf", TANNER, SHORT)
    for point in both.points:
        assert point.counts == kernel_counts(decoder, f"ebn0 {point.value}", range(len(SPAN)))


def test_given_llrs_are_turned_into_samples():
    llrs = source_for(make_decoder("minsum", TANNER, {"bits": "float"}), "ebn0 5").frames(range(100))
    decided = ldpc_rig.decode(TANNER, "ngdbf", {"bits": 4}, llrs=llrs.values)
    assert (decided.bits == llrs.words).all(axis=1).mean() > 0.95


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"bits": 4, "mode": "single"}, "fixed point is multi-bit"),
        ({"bits": 6}, "a whole number from 3 to 5, or float"),
        ({"smoothing": 7}, "must be even"),
        ({"smoothing": 64, "iterations": 50}, "at most iterations"),
        ({"bits": 4, "decay": 0.999}, "1 or at most 0.997"),
        ({"mode": "single", "theta": -1}, "no effect with mode=single"),
    ],
)
def test_refusals(settings, cause):
    with pytest.raises(SettingError, match=cause):
        make_decoder("ngdbf", TANNER, settings)
