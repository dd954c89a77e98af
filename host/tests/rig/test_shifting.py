"""Min-sum with `architecture=shifting` equals the model, and takes the clocks that the manual says."""

import random

import pytest

from ldpc_rig.codes import load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.errors import DecoderFault, InputError
from ldpc_rig.rig import Rig
from tests.rig.benches import SOURCES
from tests.rig.qc_builds import check_run_time_settings, checked, small_link
from tests.support.codes import awkward_qc_code, irregular_code, random_qc_code, regular_qc_code

# It is irregular, has punctured and known bits, and its Z is below the limit of iterations that is run.
AWKWARD = awkward_qc_code(z=7)
WIMAX = load_code("wimax-576-288")
SCHEDULES = ("layered", "flooding")
NARROW = {"bits": 4, "llr_bits": 5, "sum_bits": 5, "offset": 0.5}
# An old message at an idle port matters only if sums are no wider than messages.
TIGHT = {"bits": 4, "sum_bits": 4, "llr_scale": 2}
each_schedule = pytest.mark.parametrize("schedule", SCHEDULES)


def shifting(code, schedule, **settings):
    return make_decoder("minsum", code, {"architecture": "shifting", "schedule": schedule, **settings})


@pytest.fixture(scope="module", params=SCHEDULES)
def built(request):
    decoder = shifting(AWKWARD, request.param)
    with small_link(decoder) as link:
        yield decoder, link


def test_a_code_with_every_awkward_feature(built):
    decoder, link = built
    total = check_run_time_settings(link, decoder)
    assert 0 < total.frame_errors < total.frames


@pytest.mark.parametrize("iterations", [69, 70, 71])
def test_an_iteration_takes_a_clock_a_layer_and_a_place_takes_a_clock_to_shift_back(built, iterations):
    decoder, link = built
    decoder = decoder.with_settings(decoder.given | {"iterations": iterations, "early_stop": False})
    short, long = (checked(link, decoder, "chip", "bsc 0.001", range(frames)).cycles for frames in (20, 120))
    layers = 5 if decoder.settings["schedule"] == "layered" else 1
    assert round((long - short) / 100) == 1 + layers * iterations + iterations % AWKWARD.z


def test_a_command_that_names_no_architecture_runs_on_it(built):
    decoder, link = built
    plain = make_decoder("minsum", AWKWARD, {"schedule": decoder.settings["schedule"]})
    assert plain.identifying_settings == decoder.identifying_settings
    assert checked(link, plain, "chip", "bsc 0.06", range(40)).counts.frame_errors > 0


def test_it_refuses_what_is_not_built_in(built):
    decoder, link = built
    (other_schedule,) = set(SCHEDULES) - {decoder.settings["schedule"]}
    for code, settings, cause in (
        (AWKWARD, {"scale": 0.75}, "built with scale=0.8125, not scale=0.75"),
        (AWKWARD, {"schedule": other_schedule}, f"not schedule={other_schedule}"),
        (awkward_qc_code(z=8), {}, "built for another code"),
    ):
        with pytest.raises(InputError, match=cause):
            Rig(link, make_decoder("minsum", code, decoder.given | settings))


@pytest.mark.regress
@each_schedule
@pytest.mark.parametrize("settings", [NARROW, TIGHT], ids=["narrow", "tight"])
def test_formats_that_often_saturate(settings, schedule):
    decoder = shifting(AWKWARD, schedule, **settings)
    with small_link(decoder) as link:
        total = check_run_time_settings(link, decoder)
    assert 0 < total.frame_errors < total.frames


@pytest.mark.regress
@each_schedule
@pytest.mark.parametrize("seed", range(1, 6))
def test_random_codes_and_formats(seed, schedule):
    choose = random.Random(seed)
    code = random_qc_code(seed, choose.choice([2, 3, 6, 8]), degree=choose.choice([4, 9, 20]))
    bits, llr_bits = choose.randint(2, 8), choose.randint(2, 8)
    settings = {"bits": bits, "llr_bits": llr_bits, "sum_bits": max(bits, llr_bits) + choose.randint(0, 3)}
    settings |= {"scale": choose.choice([0.5, 0.8, 1]), "offset": choose.choice([0, 0.3])}
    decoder = shifting(code, schedule, **settings)
    with small_link(decoder) as link:
        total = check_run_time_settings(link, decoder, frames=24)
    assert 0 < total.frame_errors < total.frames


@pytest.mark.regress
@each_schedule
@pytest.mark.parametrize(("name", "ebn0"), [("wimax-576-288", 1.5), ("5g-150-44", 1)])
def test_the_standard_codes_from_both_sources(name, ebn0, schedule):
    decoder = shifting(load_code(name), schedule, iterations=30)
    with small_link(decoder) as link:
        for origin in SOURCES:
            assert 0 < checked(link, decoder, origin, f"ebn0 {ebn0}", range(60)).counts.frame_errors < 60


@pytest.mark.regress
@pytest.mark.parametrize(
    ("schedule", "fault"),
    [
        ("layered", "a layer's messages stay at their check"),
        ("layered", "an idle port keeps another layer's message"),
        ("flooding", "the LLRs stay in their units"),
        ("flooding", "the word is shifted back the wrong way"),
    ],
)
def test_a_planted_fault_is_caught(schedule, fault):
    decoder = shifting(AWKWARD, schedule, **TIGHT)
    with small_link(decoder, fault) as link, pytest.raises(DecoderFault, match="differs from the model"):
        check_run_time_settings(link, decoder)


@pytest.mark.parametrize(
    ("name", "code", "settings", "cause"),
    [
        ("minsum", WIMAX, {"parallelism": 4}, "parallelism has no effect with architecture=shifting"),
        ("minsum", WIMAX, {"max_n": 1024}, "max_n has no effect with architecture=shifting"),
        ("minsum", WIMAX, {"bits": "float"}, "architecture has no effect with bits=float"),
        ("sumproduct", WIMAX, {}, "shifting is min-sum; use --decoder minsum"),
        ("ngdbf", WIMAX, {"bits": 4}, "architecture must be .*fixed, not shifting"),
        ("minsum", irregular_code(0), {}, "takes quasi-cyclic codes"),
        ("minsum", regular_qc_code(2, 4, 2049), {}, "8196 bits, and architecture=shifting takes up to 8192"),
        ("minsum", regular_qc_code(4, 8, 513), {}, "16416 ones in H, and .* takes up to 16384"),
    ],
)
def test_refusals(name, code, settings, cause):
    with pytest.raises(InputError, match=cause):
        make_decoder(name, code, {"architecture": "shifting", **settings}).manifest()
