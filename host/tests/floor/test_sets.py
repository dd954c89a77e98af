import itertools

import numpy as np
import pytest

import ldpc_rig as api
from ldpc_rig.codes import load_code
from ldpc_rig.floor.sets import TannerGraph
from tests.codes import plain
from tests.support.commands import document, ldpc_rig

TANNER = load_code("tanner-155")
H = plain.dense(TANNER)
GDBF = "--code tanner-155 --decoder gdbf"


@pytest.fixture(scope="module")
def families():
    return document(ldpc_rig("floor --code tanner-155 --json"))["sets"]


@pytest.fixture(scope="module")
def five(families):
    return next(family for family in families if (family["a"], family["b"]) == (5, 3))


def test_the_search_finds_the_tanner_codes_155_sets_and_its_465_of_8_2(families, five):
    assert (five["found"], five["distinct"], five["absorbing"]) == (155, 5, True)
    assert [family["found"] for family in families if (family["a"], family["b"]) == (8, 2)] == [465]
    for family in families:
        assert (len(family["columns"]), (H[:, family["columns"]].sum(axis=1) % 2).sum()) == (
            family["a"],
            family["b"],
        )


def test_shifts_of_a_set_are_one_and_a_set_that_is_its_own_shift_counts_less():
    graph = TannerGraph(load_code("dv3-1296"))
    assert len({graph.canonical(graph.shifted((3, 60, 700), shift)) for shift in range(54)}) == 1
    assert (graph.shifts((3, 60, 700)), graph.shifts((0, 27, 59, 86))) == (54, 27)


def sorted_captures(folder, decoder, errors, *more):
    sent = TANNER.encode(np.random.default_rng(1).integers(2, size=(len(errors), TANNER.k)))
    np.savetxt(folder / "sent.txt", sent, "%d")
    np.savetxt(folder / "llrs.csv", 1 - 2.0 * (sent ^ np.array(errors)), delimiter=",")
    files = ["--llrs", folder / "llrs.csv", "--sent", folder / "sent.txt"]
    return document(ldpc_rig("floor --json", decoder, *files, *more))["points"][0]


def pattern(columns):
    return np.isin(np.arange(TANNER.n), columns).astype(np.uint8)


def test_captured_frames_are_sorted_into_sets_oscillations_and_codewords(tmp_path, five):
    graph = TannerGraph(TANNER)
    triples = list(itertools.combinations(five["columns"], 3))
    decided = api.decode(TANNER, "gdbf", llrs=[1 - 2.0 * pattern(triple) for triple in triples])
    swinging = triples[int(np.argmin(decided.converged))]
    errors = [pattern(graph.shifted(five["columns"], shift)) for shift in (0, 7, 30)]
    errors += [pattern(graph.shifted(swinging, shift)) for shift in (1, 2)]
    errors += [TANNER.encode(np.ones((1, TANNER.k), np.uint8))[0], pattern([]), pattern([9])]

    found = sorted_captures(tmp_path, GDBF, errors, "--out", tmp_path / "sets.svg")
    assert (found["frames"], found["failures"]) == (8, 6)
    assert {(c["kind"], c["failures"], c["distinct"]) for c in found["classes"]} >= {("codeword", 1, 1)}
    assert sum(c["failures"] for c in found["classes"] if c["kind"] == "oscillation") == 5
    assert (tmp_path / "sets.svg").stat().st_size > 1000

    stuck = sorted_captures(tmp_path, f"{GDBF} --set iterations=0", errors)["classes"]
    assert [(c["kind"], c["a"], c["failures"], c["distinct"]) for c in stuck[:2]] == [
        ("absorbing set", 5, 3, 1),
        ("trapping set", 3, 2, 1),
    ]


def test_a_sent_word_that_is_no_codeword_is_refused(tmp_path):
    np.savetxt(tmp_path / "sent.txt", [pattern([3])], "%d")
    done = ldpc_rig("floor", GDBF, "--llrs sent.txt --sent sent.txt", cwd=tmp_path)
    assert (done.returncode, "sent word 0 is not a codeword" in done.stderr) == (2, True)


def test_stored_failures_sort_alike_on_every_engine_and_reach_the_report(tmp_path):
    store = tmp_path / "r.db"
    (point,) = api.run(TANNER, "gdbf", bsc=0.004, errors=60, store=store, workers=1).points
    model, *others = (
        document(ldpc_rig("floor --json --on", on, store)) for on in ("model", "reference", "verilator")
    )
    assert others == [model, model]
    (found,) = model["points"]
    assert found["failures"] == point.errors
    assert (found["classes"][0]["a"], found["classes"][0]["b"]) == (5, 3)
    assert found["classes"][0]["distinct"] <= 5
    assert ldpc_rig("report", store, "--out", tmp_path / "r.html").returncode == 0
    assert "(5,3) oscillation" in (tmp_path / "r.html").read_text()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("", "missing --code"),
        (GDBF, "exactly one of bsc, ebn0, channel"),
        ("--code tanner-155 --seed 5", "--seed cannot go with a search"),
        ("--code tanner-155 --size 99", "from 2 to 32"),
        (f"{GDBF} --llrs x", "missing --sent"),
        (f"{GDBF} --bsc 0.01 --on reference", "always uses the model"),
    ],
)
def test_a_wrong_option_is_refused(options, cause):
    done = ldpc_rig("floor", options)
    assert (done.returncode, cause in done.stderr) == (2, True)
