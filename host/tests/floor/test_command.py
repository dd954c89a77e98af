"""`floor` as a user meets it: its time, Ctrl-C, a second run, and the causes of failures."""

import json
import re
import signal

import pytest

import ldpc_rig as api
from tests.support.commands import document, ldpc_rig, start


def test_predict_agrees_with_counting_and_a_second_run_builds_on_the_first(caplog):
    case = {"code": "ccsds-128-64", "decoder": "minsum", "ebn0": 5, "workers": 1}
    (counted,) = api.run(**case, errors=100, seed=1).points
    first = api.predict(**case, time=1, fresh=True).points[0]
    with caplog.at_level("INFO", "ldpc_rig"):
        (second,) = api.predict(**case, time=60).points
    assert "building on 1 earlier run" in caplog.text
    assert not second.lower_bound
    assert second.effective_samples >= first.effective_samples or first.lower_bound
    assert 0.5 < second.rate.estimate / counted.fer.estimate < 2


def test_ctrl_c_gives_what_it_has():
    process = start(
        "floor --code wifi-648-324 --decoder minsum --ebn0 1.5,12 --time 1h --fresh --workers 1 --json"
    )
    assert any(re.search(r"\d of 2 points have an estimate", line) for line in process.stderr)
    process.send_signal(signal.SIGINT)
    out, _ = process.communicate(timeout=60)
    noisy, clean = json.loads(out)["points"]
    assert (process.returncode, noisy["method"], noisy["fer"] > 0.01) == (130, "plain", True)
    assert clean["lower_bound"]


def test_a_search_that_cannot_finish_says_so():
    found = document(ldpc_rig("floor --code array-4-47 --size 12 --time 2 --fresh --json"))
    assert not found["complete"]
    assert any(family["missing"] > family["found"] and not family["complete"] for family in found["sets"])


@pytest.mark.parametrize(
    ("code", "settings", "ebn0", "cause"),
    [
        ("wimax-576-288", {"bits": 6}, 4.5, "format"),
        ("wimax-576-288", {"iterations": 2}, 4, "limit"),
        ("wimax-576-288", {}, 0, "code"),
    ],
)
def test_the_cause_of_stored_failures(tmp_path, code, settings, ebn0, cause, recwarn):
    store = tmp_path / "r.db"
    (point,) = api.run(code, "minsum", settings, ebn0=ebn0, errors=20, store=store, workers=1).points
    (found,) = document(ldpc_rig("floor --json --workers 2", store))["points"]
    assert found["causes"][cause] > 0.7
    assert sum(found["causes"].values()) == pytest.approx(1)
    assert (found["frames"], found["all_failures"]) == (point.counts.frames, point.errors)
    if cause == "format":
        table = ldpc_rig("floor", store).stdout
        assert f"{point.errors} of {point.counts.frames:,} frames fail" in table
        assert "one bit of degree 2: saturation" in table
