from decimal import Decimal

import numpy as np
import pytest

import ldpc_rig
from ldpc_rig.decoders import make_decoder
from ldpc_rig.floor.noise_walk import LetterTable, walk
from ldpc_rig.floor.splitting import Splitting
from ldpc_rig.floor.trials import Trials
from ldpc_rig.frames import Awgn, Bsc

TANNER = ldpc_rig.load_code("tanner-155")


def mean_of_runs(trials, runs):
    estimates = []
    for _ in range(runs):
        splitting = Splitting(trials)
        while not splitting.is_done:
            splitting.advance()
        assert trials.fails(splitting.failures(20)).all()
        estimates.append(splitting.estimate)
    return np.mean(estimates)


@pytest.mark.parametrize("probabilities", [[1e-7, 1 - 1e-7], [1e-9, 1e-4, 0.0999, 0.6, 0.3 - 1e-9]])
@pytest.mark.parametrize("spread", [0.05, 0.8])
def test_a_walk_keeps_the_distribution_even_in_its_tail(probabilities, spread):
    steps = walk(np.array(probabilities), spread)
    assert probabilities @ steps == pytest.approx(probabilities, rel=1e-6, abs=0)
    assert 0.01 < 1 - steps[0, 0] <= 1


def test_letters_are_drawn_by_their_rows():
    rows = np.array([[0.5, 0.0, 0.5], [0.001, 0.099, 0.9], [0, 0, 1]])
    old = np.arange(3, dtype=np.int16).repeat(200_000).reshape(3, -1)
    drawn = LetterTable(rows).redraw(old, np.random.default_rng(0))
    assert np.array([np.bincount(row, minlength=3) / len(row) for row in drawn]) == pytest.approx(
        rows, rel=0.2
    )


def test_it_gives_the_rate_that_the_known_patterns_give():
    trials = Trials(make_decoder("gdbf", TANNER, {"iterations": 60}), Bsc(Decimal("0.001")), 0)
    assert mean_of_runs(trials, 60) == pytest.approx(4.64e-7, rel=0.3)


@pytest.mark.parametrize(("code", "count"), [("tanner-155", "codeword"), ("5g-150-44", "info")])
def test_it_agrees_with_counting_on_awgn(code, count):
    code = ldpc_rig.load_code(code)
    (counted,) = ldpc_rig.run(code, "minsum", ebn0=4, errors=150, count=count, seed=1, workers=1).points
    trials = Trials(make_decoder("minsum", code), Awgn(Decimal(4), code.rate), 0, count)
    assert counted.fer.estimate < 1e-3
    assert mean_of_runs(trials, 20) == pytest.approx(counted.fer.estimate, rel=0.3)
