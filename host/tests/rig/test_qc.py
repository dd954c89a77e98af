"""The quasi-cyclic decoder's RTL equals the model, on many codes through a few builds."""

from contextlib import closing

import pytest

from ldpc_rig.codes import load_code
from ldpc_rig.decoders.qc.hardware import sizes
from ldpc_rig.engines import Placement
from tests.rig.benches import SOURCES
from tests.rig.qc_builds import BUILDS, FLOODING, LARGE, MAIN, SMALL, Build, check_random_codes, checked
from tests.support.channels import source_for
from tests.support.codes import regular_qc_code

each_build = pytest.mark.parametrize("build", BUILDS, ids=str)


def builds_with(limits):
    return pytest.mark.parametrize(
        "build", [b for b in BUILDS if limits.items() <= b.settings.items()], ids=str
    )


def check_in_turn(build, points, frames):
    builds = set()
    with build.link() as link:
        for code, channel in points:
            decoder = build.decoder(code, iterations=6)
            host, chip = (checked(link, decoder, origin, channel, range(frames)) for origin in SOURCES)
            assert 0 < host.counts.frame_errors < frames, code.name
            builds |= {host.build, chip.build, Placement("verilator").build_id(decoder)}
    assert len(builds) == 1


@each_build
def test_random_codes_and_settings(build):
    check_random_codes(build, range(52))


@builds_with(LARGE)
def test_one_live_rig_decodes_wifi_wimax_and_5g_in_turn(build):
    names = ["wifi-648-324", "wimax-576-288", "5g-600-300", "wifi-648-324"]
    ebn0 = 1.75 if build.settings["schedule"] == "layered" else 2.75
    check_in_turn(build, [(load_code(name), f"ebn0 {ebn0}") for name in names], 12)


@each_build
def test_standard_sums_of_circulants(build):
    check_in_turn(build, [(load_code("ccsds-128-64"), "ebn0 2"), (load_code("eg-255-175"), "ebn0 2.5")], 12)


@builds_with(SMALL)
def test_a_code_exactly_at_every_limit(build):
    # Every block is a sum, which makes the longest program.
    code = regular_qc_code(2, 4, 261, weight=4)
    assert sizes(code) == SMALL
    check_in_turn(build, [(code, "ebn0 3.5" if build.settings["schedule"] == "layered" else "ebn0 4")], 8)


@pytest.mark.parametrize("origin", SOURCES)
@pytest.mark.parametrize("early_stop", [True, False])
def test_38_edges_a_clock_with_loading(origin, early_stop):
    code = regular_qc_code(3, 9, 500)
    decoder = MAIN.decoder(code, iterations=20, early_stop=early_stop)
    with closing(Placement("verilator", origin).open(decoder)) as engine:
        measured = engine.count(source_for(decoder, "ebn0 1"), range(8))
    assert (measured.checked, measured.counts.iterations) == (8, 8 * 20)
    assert 38 <= code.edges * measured.counts.iterations / measured.cycles < 48


def test_flooding_reaches_the_thesis_20_8_edges_a_clock():
    code = regular_qc_code(3, 9, 500)
    decoder = FLOODING.decoder(code, iterations=20, early_stop=False)
    with FLOODING.link() as link:
        measured = checked(link, decoder, "chip", "ebn0 1", range(8))
    assert 20.8 <= code.edges * measured.counts.iterations / measured.cycles < 24


@pytest.mark.regress
@pytest.mark.parametrize(
    "build",
    [
        *BUILDS,
        Build.of("minsum", "layered", 2, SMALL | {"max_degree": 6}, bits=2, sum_bits=2),
        Build.of("minsum", "layered", 7, SMALL | {"max_degree": 14}, bits=8, sum_bits=14),
        Build.of("sumproduct", "flooding", 3, SMALL | {"max_degree": 2}, bits=8, llr_bits=2, sum_bits=8),
        Build.of("sumproduct", "layered", 16, SMALL, bits=2, llr_bits=8),
        Build.of("sumproduct", "flooding", 64, LARGE),
        Build.of("minsum", "layered", 64, LARGE, bits=5),
        # A whole frame is one beat.
        Build.of("minsum", "layered", 33, SMALL | {"max_n": 32, "max_z": 16}, bits=3),
    ],
    ids=str,
)
def test_a_wide_sweep(build):
    check_random_codes(build, range(1000, 1600))


@pytest.mark.regress
@pytest.mark.parametrize("schedule", ["layered", "flooding"])
@pytest.mark.parametrize(
    "shape", [(1, 256, 9, 1), (256, 1, 9, 1), (1, 2, 131, 128), (1, 1, 259, 256)], ids=str
)
def test_the_highest_degree(schedule, shape):
    limits = {"max_n": 2304, "max_z": 259, "max_blocks": 256, "max_edges": 256 * 259, "max_degree": 256}
    build = Build.of("minsum", schedule, 4, limits)
    with build.link() as link:
        decoder = build.decoder(regular_qc_code(*shape), iterations=3, early_stop=False)
        assert checked(link, decoder, "chip", "table 1 9 190 800", range(3)).counts.iterations == 9
