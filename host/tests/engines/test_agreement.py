"""The reference, the kernel and the RTL from both sources, with 1 and 3 workers, through the public API."""

import itertools

import pytest

import ldpc_rig
from tests.support.codes import irregular_code, irregular_qc_code

ENGINES = [
    {"on": "reference"},
    {"on": "model"},
    {"on": "verilator", "source": "host"},
    {"on": "verilator", "source": "chip"},
]
CASES = {
    "dv3-lfsr": (lambda: "dv3-1296", "pgdbf", {"iterations": 50}, "0.04"),
    "dv4-ivrg": (
        lambda: "dv4-1296",
        "pgdbf",
        {"iterations": 50, "rng": "ivrg", "sequence_length": 648},
        "0.04",
    ),
    "tanner-gdbf": (lambda: "tanner-155", "gdbf", {"iterations": 50}, "0.04"),
    "irregular-lfsr": (
        lambda: irregular_code(4, 1000, 500),
        "pgdbf",
        {"iterations": 50, "warmup": 0},
        "0.01",
    ),
    "irregular-qc-ivrg": (
        lambda: irregular_qc_code(5),
        "pgdbf",
        {"iterations": 50, "rng": "ivrg", "warmup": 0},
        "0.004",
    ),
}


# Each case is a build of its own.
@pytest.mark.parametrize(
    "case",
    [
        pytest.param(case, marks=pytest.mark.regress) if case.startswith(("irregular", "dv4")) else case
        for case in CASES
    ],
)
def test_every_engine_gives_the_same_counts_and_failures(case):
    make_code, decoder, settings, crossover = CASES[case]
    code = make_code()
    points = [
        ldpc_rig.run(
            code, decoder, settings, bsc=crossover, frames=1500, seed=11, workers=workers, **engine
        ).points[0]
        for engine, workers in itertools.product(ENGINES, (1, 3))
    ]
    expected = points[0].counts
    assert expected.frames == 1500
    assert 0 < len(expected.failures) == expected.frame_errors < 1500
    assert [point.counts.differences(expected) for point in points] == [[]] * 8
    assert [point.checked for point in points] == [0] * 4 + [1500] * 4


def test_an_error_target_stops_at_the_same_frame_everywhere():
    points = [
        ldpc_rig.run(
            "tanner-155", "gdbf", {"iterations": 50}, bsc=0.02, errors=30, workers=workers, **engine
        ).points[0]
        for engine, workers in zip(ENGINES, (2, 7, 1, 3), strict=True)
    ]
    assert points[0].errors >= 30
    assert [point.counts.differences(points[0].counts) for point in points] == [[]] * 4


@pytest.mark.parametrize(
    "settings", [{"p0": 0.5, "warmup": 0}, {"p0": 1, "warmup": 3}, {"iterations": 0}], ids=str
)
def test_run_time_settings_reach_the_same_build(settings):
    usual, changed, model = (
        ldpc_rig.run("dv3-1296", "pgdbf", chosen, bsc=0.04, frames=300, on=on, workers=1).points[0]
        for chosen, on in (({}, "verilator"), (settings, "verilator"), (settings, "model"))
    )
    assert changed.builds.keys() == usual.builds.keys()
    assert changed.counts == model.counts != usual.counts


def test_the_rtl_does_one_iteration_a_clock():
    point = ldpc_rig.run("dv3-1296", "pgdbf", bsc=0.2, frames=32, on="verilator", workers=1).points[0]
    assert point.counts.iterations == 32 * 300
    # Each of the run's few blocks also counts the clocks in which its last frame leaves.
    assert 32 * 301 <= point.summary()["cycles"] < 32 * 301.5
