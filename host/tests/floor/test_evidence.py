"""When a figure is an estimate, and when it is only a lower bound."""

from decimal import Decimal

import numpy as np
import pytest

from ldpc_rig.floor.evidence import Evidence, verdict
from ldpc_rig.floor.importance import Sampled
from ldpc_rig.floor.prediction import Prediction
from ldpc_rig.frames import Bsc
from ldpc_rig.report.chart import Form
from ldpc_rig.report.floor_tables import prediction_table
from ldpc_rig.report.rate_charts import prediction_chart

CHANNEL = Bsc(Decimal("0.001"))


def found(importance=None, splitting=None, counted=None):
    evidence = Evidence(round(100 / counted), 100) if counted else Evidence()
    if importance:
        evidence.sampled = Sampled(10_000, np.full(1000, 10 * importance))
    if splitting:
        evidence.splittings = [splitting * factor for factor in (0.8, 1.2) * 5]
    return evidence


@pytest.mark.parametrize(
    ("own", "anchor", "method", "confirmed_by", "at_least"),
    [
        (found(1e-9, 1.2e-9), None, "importance", "splitting", None),
        (found(1e-9), None, "importance", None, 1e-9),
        (found(5e-13, 1e-10), None, "splitting", None, 1e-10),
        (found(1e-10, 1e-14), None, "importance", None, 1e-10),
        (found(1e-8), found(1e-6, counted=1.1e-6), "importance", "counting", None),
        (found(1e-10), found(1e-6, counted=1.1e-6), "importance", None, 1e-10),
        (found(1e-8), found(1e-6, counted=3e-6), "importance", None, 1e-8),
        (found(1e-8, 1e-7), found(1e-6, counted=1e-6), "splitting", None, 1e-7),
        (found(1e-9, 1e-7), found(1e-8, 1e-5, counted=1e-5), "splitting", "counting", None),
        (found(1e-7, 1e-8), found(1e-8, 1e-6, counted=1e-6), "importance", None, 1e-7),
    ],
)
def test_the_rule(own, anchor, method, confirmed_by, at_least):
    point = verdict(CHANNEL, own, [anchor] if anchor else [], None).summary()
    assert (point["method"], point["confirmed_by"]) == (method, confirmed_by)
    assert (point["lower_bound"], point["fer_high"] is None) == (bool(at_least), bool(at_least))
    if at_least:
        assert 0.8 * at_least < point["fer"] < at_least


def test_a_lower_bound_has_no_upper_end_in_the_table_or_the_plot():
    points = [
        verdict(CHANNEL, found(1e-9), [], None),
        verdict(Bsc(Decimal("0.002")), found(1e-7, 1e-7), [], None),
    ]
    bound, estimate = prediction_table("", Prediction(points, [])).rows
    assert (bound[1][:2], bound[3], estimate[1]) == (">=", "-", "1.00e-07")
    line, arrows = prediction_chart("", points, [], "codeword").traces
    assert (line.form, len(line.samples), arrows.form, len(arrows.samples)) == (
        Form.PREDICTED,
        1,
        Form.AT_LEAST,
        1,
    )


def test_one_freak_weight_does_not_lift_a_lower_bound():
    assert Sampled(10_000, np.array([1e-3, *[1e-8] * 999])).lower_limit == pytest.approx(1e-9, rel=0.1)
