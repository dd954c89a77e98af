import subprocess
import sys
from decimal import Decimal

import pytest
from scipy.stats import binom

import ldpc_rig as api
from ldpc_rig.codes import load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.floor import importance
from ldpc_rig.floor.by_weight import WeightSpectrum
from ldpc_rig.floor.predicting import search_sets
from ldpc_rig.floor.trials import Trials
from ldpc_rig.frames import Awgn, Bsc
from tests.support.commands import ROOT, document, edited_checkout, ldpc_rig

TANNER = load_code("tanner-155")
GDBF = "floor --code tanner-155 --decoder gdbf --set iterations=60"


def by_the_known_counts(crossover):
    return sum(count * crossover**w * (1 - crossover) ** (155 - w) for w, count in ((3, 465), (4, 69_285)))


def test_gdbf_on_the_tanner_code_fails_on_the_known_patterns():
    found = document(ldpc_rig(GDBF, "--bsc 1e-3,1e-7 --json"))
    assert [(w["failing"], w["exact"]) for w in found["weights"][2:5]] == [
        (0, True),
        (465, True),
        (69_285, True),
    ]
    for point in found["points"]:
        assert point["fer"] == pytest.approx(by_the_known_counts(point["value"]), rel=0.05)
        assert point["fer_low"] <= point["fer"] <= point["fer_high"] < 1.05 * point["fer"]
        assert (point["method"], point["lower_bound"]) == ("weights", False)


def test_sampled_weights_agree_with_counting_for_a_random_decoder():
    decoder = make_decoder("pgdbf", TANNER, {"iterations": 20})
    trials = Trials(decoder, Bsc(Decimal("0.02")), 1)
    (counted,) = api.run(TANNER, "pgdbf", {"iterations": 20}, bsc=0.02, errors=2000).points
    assert WeightSpectrum(trials).estimate(trials).rate.estimate == pytest.approx(
        counted.fer.estimate, rel=0.12
    )
    assert binom.sf(4, 155, 0.02) > 0.1, "most of these failures must come from sampled weights"


def test_importance_sampling_gives_the_exact_figure_however_much_its_sets_overlap():
    families = {
        (found.a, found.b): found.up_to_shifts
        for found in search_sets(TANNER, 5, seconds=60, workers=1).families()
    }
    trials = Trials(make_decoder("gdbf", TANNER, {"iterations": 60}), Bsc(Decimal("1e-6")), 0)
    for sets in (families[5, 3], families[5, 3] + families[4, 4]):
        found, _ = importance.sample(trials, dict.fromkeys(sets, 1.0), 20)
        assert found.effective > 30
        assert found.rate.estimate == pytest.approx(by_the_known_counts(1e-6), rel=0.15)


@pytest.mark.parametrize("bits", [6, "float"])
def test_on_awgn_a_decoder_that_does_nothing_gives_the_rate_of_theory(bits):
    channel = Awgn(Decimal(16 if bits == "float" else 13), TANNER.rate)
    trials = Trials(make_decoder("minsum", TANNER, {"iterations": 0, "bits": bits}), channel, 0)
    shares = channel.shares(trials.source.value_format)
    found, _ = importance.sample(trials, {(column,): 1.0 for column in range(0, 155, 31)}, 20)
    assert found.rate.estimate == pytest.approx(155 * (shares.negative + shares.zero / 2), rel=0.15)


def test_too_few_effective_samples_give_no_figure():
    (point,) = document(
        ldpc_rig("floor --code dv4-1296 --decoder pgdbf --bsc 1e-3 --time 0.01 --fresh --json")
    )["points"]
    assert (point["fer"], point["fer_high"], point["effective_samples"] < 30) == (None, None, True)


def test_a_prediction_is_drawn_dashed_beside_the_counts_and_never_added_to_them(tmp_path):
    store = tmp_path / "r.db"
    before = api.run(TANNER, "gdbf", {"iterations": 60}, bsc="0.01,0.02", errors=20, store=store, workers=1)
    assert ldpc_rig(GDBF, "--bsc 1e-4,1e-3 --store", store, "--out", tmp_path / "p.svg").returncode == 0
    assert "stroke-dasharray" in (tmp_path / "p.svg").read_text()
    assert [point.counts.frames for point in api.load(store).points] == [
        p.counts.frames for p in before.points
    ]


@pytest.mark.regress
def test_the_worst_patterns_are_directed_tests_that_find_a_rare_fault(tmp_path):
    assert "the RTL equals the model on the" in ldpc_rig(GDBF, "--bsc 1e-5 --on verilator").stderr
    env = edited_checkout(
        tmp_path,
        "rtl/decoders/flip/flip_decoder.sv",
        "out_iterations_o == limit_q",
        "out_iterations_o == limit_q - 1'b1",
    )
    assert ldpc_rig(GDBF, "--bsc 1e-5 --on verilator", env=env).returncode == 3


def test_state_tracking_gives_the_thesis_figure_and_agrees_with_simulation():
    script = [sys.executable, ROOT / "scripts" / "papers" / "state_tracking.py", "--heaviest", "3"]
    printed = subprocess.check_output(script, text=True, timeout=600)
    assert "uncorrectable by GDBF, and partly correctable" in printed
    assert "probability 0.485" in printed
    assert "| 300 | 0 | 0.49" in printed
    assert "| III | 93 | 3 | 0 (0) | 0 (0) | 0 (0) | 0 |" in printed
