"""Min-sum with `architecture=fixed` equals the model, and is as fast as its timetable says."""

import random
from contextlib import closing

import pytest

from ldpc_rig.codes import load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.decoders.qc.ring import possible_nodes
from ldpc_rig.engines.rtl import RtlEngine
from ldpc_rig.engines.software import open_model
from ldpc_rig.errors import DecoderFault, InputError
from ldpc_rig.rig import Rig, rig_design
from tests.rig.benches import SOURCES, open_link
from tests.rig.qc_builds import check_run_time_settings, checked, small_link
from tests.support.channels import source_for
from tests.support.codes import awkward_qc_code, irregular_code, random_qc_code, regular_qc_code

AWKWARD = awkward_qc_code(z=12)
WIMAX = load_code("wimax-576-288")


def ring(code, nodes, **settings):
    return make_decoder("minsum", code, {"architecture": "fixed", "parallelism": nodes, **settings})


@pytest.mark.parametrize(
    ("nodes", "settings"),
    [(3, {}), (12, {"bits": 4, "llr_bits": 5, "sum_bits": 5, "offset": 0.5})],
    ids=str,
)
def test_a_code_with_every_awkward_feature(nodes, settings):
    with small_link(ring(AWKWARD, nodes, **settings)) as link:
        total = check_run_time_settings(link, ring(AWKWARD, nodes, **settings))
    assert 0 < total.frame_errors < total.frames


@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(seed, marks=pytest.mark.regress) for seed in range(1, 25))]
)
def test_random_codes_and_formats(seed):
    choose = random.Random(seed)
    code = random_qc_code(seed, choose.choice([2, 6, 15, 40, 70]), degree=choose.choice([4, 9, 20]))
    nodes = choose.choice([nodes for nodes in possible_nodes(code) if nodes <= 15][: 3 if seed else 1])
    bits, llr_bits = choose.randint(2, 8), choose.randint(2, 8)
    settings = {"bits": bits, "llr_bits": llr_bits, "sum_bits": max(bits, llr_bits) + choose.randint(0, 3)}
    settings |= {"scale": choose.choice([0.5, 0.8, 1]), "offset": choose.choice([0, 0.3])}
    with small_link(ring(code, nodes, **settings)) as link:
        total = check_run_time_settings(link, ring(code, nodes, **settings), frames=24)
    assert 0 < total.frame_errors < total.frames


@pytest.mark.regress
@pytest.mark.parametrize(
    ("name", "ebn0", "nodes"),
    [
        (name, ebn0, nodes)
        for name, ebn0, sizes in (
            ("wimax-576-288", 1.75, (1, 24)),
            ("wifi-648-540", 3.4, (1, 9, 27)),
            ("5g-400-200", 1.75, (1, 2, 26)),
            ("wifi-1944-972", 1.4, (1, 9, 81)),
        )
        for nodes in sizes
    ],
)
def test_the_standard_codes_from_both_sources(name, ebn0, nodes):
    decoder = ring(load_code(name), nodes, iterations=10)
    with small_link(decoder) as link:
        for origin in SOURCES:
            assert 0 < checked(link, decoder, origin, f"ebn0 {ebn0}", range(20)).counts.frame_errors < 20


@pytest.fixture(scope="module")
def wimax_link():
    with closing(open_link(rig_design(ring(WIMAX, 3)))) as link:
        yield link


@pytest.mark.parametrize("origin", SOURCES)
def test_a_full_ring_with_failing_frames(wimax_link, origin):
    counts = checked(wimax_link, ring(WIMAX, 3), origin, "ebn0 1.75", range(100)).counts
    assert 0 < counts.frame_errors < 50


def test_a_frame_takes_a_slot_for_each_iteration_and_no_more(wimax_link):
    decoder = ring(WIMAX, 3)
    engine = RtlEngine(Rig(wimax_link, decoder), open_model(decoder, signed=True), from_chip=True)
    measured = engine.count(source_for(decoder, "ebn0 3"), range(2000))
    assert 8 < measured.cycles / measured.counts.iterations < 8.3


def test_a_command_that_names_no_architecture_runs_on_it(wimax_link):
    plain = make_decoder("minsum", WIMAX, {"llr_clip": 5, "iterations": 4})
    assert plain.identifying_settings == ring(WIMAX, 3, llr_clip=5, iterations=4).identifying_settings
    assert checked(wimax_link, plain, "chip", "ebn0 2", range(40)).counts.frame_errors > 0


@pytest.mark.parametrize(
    ("code", "settings", "cause"),
    [
        (WIMAX, {"scale": 0.75}, "built with scale=0.8125, not scale=0.75"),
        (WIMAX, {"scale": 0.8125, "offset": 0.5}, "built with offset=0.0, not offset=0.5"),
        (WIMAX, {"schedule": "flooding"}, "architecture=fixed is layered min-sum"),
        (load_code("ccsds-128-64"), {}, "built for another code"),
    ],
)
def test_it_refuses_what_is_not_built_in(wimax_link, code, settings, cause):
    with pytest.raises(InputError, match=cause):
        Rig(wimax_link, make_decoder("minsum", code, settings))


def test_a_link_that_turns_too_soon_is_caught():
    decoder = ring(AWKWARD, 3)
    fault = "a link turns too soon"
    with small_link(decoder, fault) as link, pytest.raises(DecoderFault, match="differs from the model"):
        checked(link, decoder, "chip", "bsc 0.06", range(40))


@pytest.mark.parametrize(
    ("name", "code", "settings", "cause"),
    [
        ("minsum", WIMAX, {"parallelism": 5}, "leaves 1, 2, 3, 4, 6, 8, 12, 24, and not 5"),
        ("minsum", WIMAX, {"max_n": 1024}, "max_n has no effect with architecture=fixed"),
        ("minsum", WIMAX, {"bits": "float"}, "architecture has no effect with bits=float"),
        ("sumproduct", WIMAX, {}, "use --decoder minsum"),
        ("minsum", irregular_code(0), {}, "takes quasi-cyclic codes"),
        ("minsum", regular_qc_code(2, 4, 2049), {}, "8196 bits, and architecture=fixed takes up to 8192"),
    ],
)
def test_refusals(name, code, settings, cause):
    with pytest.raises(InputError, match=cause):
        make_decoder(name, code, {"architecture": "fixed", **settings}).manifest()
