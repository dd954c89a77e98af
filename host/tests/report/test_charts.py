from collections import Counter
from dataclasses import replace

import pytest

from ldpc_rig.counts import FAILURE_LIMIT
from ldpc_rig.errors import InputError
from ldpc_rig.report.kinds import make_chart
from ldpc_rig.report.overlays import Overlay
from ldpc_rig.report.point_charts import errors_by_limit
from ldpc_rig.results import Results, Series
from tests.report.made import made_point, one_series, real_point


def counting_info(point):
    return replace(point, curve=replace(point.curve, count="info"))


@pytest.mark.parametrize(("name", "settings"), [("gdbf", {}), ("pgdbf", {}), ("pgdbf", {"rng": "ivrg"})])
def test_errors_by_limit_equal_real_runs_at_lower_limits(name, settings):
    predicted = errors_by_limit(real_point("0.05", 4096, name, **settings))
    assert list(predicted) == list(range(301))
    for limit in (0, 1, 2, 10, 11, 12, 50, 299, 300):
        assert predicted[limit] == real_point("0.05", 4096, name, iterations=limit, **settings).errors


def test_on_the_information_bits_each_limit_equals_a_real_run():
    (trace,) = make_chart(
        one_series(counting_info(real_point("0.03", 256, iterations=8))), "iterations"
    ).traces
    runs = {limit: real_point("0.03", 256, iterations=limit).counts for limit in range(1, 9)}
    assert [sample[:2] for sample in trace.samples] == [
        (k, run.info_frame_errors / 256) for k, run in runs.items()
    ]
    assert runs[1].info_frame_errors < runs[1].frame_errors


def test_fer_against_the_raw_error_rate():
    point = real_point("0.05", 4096)
    (sample,) = make_chart(one_series(point), "raw-fer").traces[0].samples
    assert sample[:2] == (point.counts.channel_errors / (4096 * 155), point.fer.estimate)


def test_the_open_ended_bin_is_not_taken_for_one_limit():
    point = real_point("0.08", 4096, "pgdbf", iterations=3000, rng="ideal")
    assert point.counts.histogram[1023] > 1
    predicted = errors_by_limit(point)
    assert list(predicted)[-2:] == [1022, 3000]
    assert predicted[1022] == real_point("0.08", 4096, "pgdbf", iterations=1022, rng="ideal").errors
    chart = make_chart(one_series(point), "iterations")
    assert [(sample.x, sample.y) for sample in chart.traces[0].apart] == [(3000, point.fer.estimate)]
    assert "above 1022 iterations" in chart.notes[0]


def test_the_line_ends_in_a_bound_at_the_limit_that_corrects_every_frame():
    point = made_point("0.01", 1000, 0)
    assert make_chart(one_series(point), "iterations").traces[0].samples[1:] == [(1, 0, 0, point.fer.high)]


@pytest.mark.parametrize(
    ("curve", "reason"),
    [
        ({"stops_at_first_codeword": False}, "does not stop at the first"),
        ({"count": "info", "decoder_path": "mine"}, "cannot be decoded again"),
    ],
)
def test_the_iterations_plot_is_refused_where_it_would_be_wrong(curve, reason):
    with pytest.raises(InputError, match=reason):
        make_chart(one_series(made_point("0.01", 1000, 5, **curve)), "iterations")


def test_crowded_plots_show_the_same_points_of_every_series():
    def series(label, scale):
        return Series(label, [made_point(f"0.0{i}", 10**6, i**3 * scale) for i in range(1, 10)])

    chart = make_chart(Results([series("a", 1), series("b", 100)]), "weights")
    assert [t.label[:11] for t in chart.traces] == [f"{name}, p = 0.0{i}" for name in "ab" for i in (3, 6, 9)]
    assert "the plot shows 3 of the 9 points of a" in " ".join(chart.notes)


def test_raw_plot_uses_the_measured_rate_of_the_bits_sent():
    point = made_point("0.01", 1000, 5, sent_bits=100)
    assert make_chart(one_series(point), "raw").traces[0].samples == [(0.03, *point.ber)]


def test_weights_add_up_to_the_counts_and_mark_undetected_errors():
    point = real_point("0.3", 512)
    failures = point.counts.failures.copy()
    failures["converged"] = 0
    failures["converged"][:3] = 1
    point = replace(point, counts=replace(point.counts, failures=failures))
    (trace,) = make_chart(one_series(point), "weights").traces
    assert sum(sample.x * sample.y for sample in trace.samples) == point.counts.bit_errors
    assert {sample.x: sample.y for sample in trace.undetected} == Counter(failures["bit_errors"][:3].tolist())
    (trace,) = make_chart(one_series(counting_info(point)), "weights").traces
    assert sum(sample.x * sample.y for sample in trace.samples) == point.counts.info_bit_errors


def test_a_capped_list_of_failures_says_so_and_stays_unbiased():
    point = real_point("0.01", 32768, iterations=0)
    assert len(point.failures) > FAILURE_LIMIT
    (trace,) = make_chart(one_series(point), "weights").traces
    assert trace.label.endswith(f"(first 10,000 of {point.errors:,})")
    assert sum(sample.y for sample in trace.samples) == FAILURE_LIMIT


def test_weights_need_a_failure():
    with pytest.raises(InputError, match="no frame has failed"):
        make_chart(one_series(made_point("0.01", 1000, 0)), "weights")


def test_the_point_at_zero_shows_on_a_linear_axis_and_is_named_on_a_logarithmic_one():
    narrow = [made_point("0", 1000, 0), made_point("0.02", 1000, 5), made_point("0.04", 1000, 50)]
    chart = make_chart(one_series(*narrow), "fer")
    assert (chart.logarithmic_x, [sample.x for sample in chart.traces[0].samples]) == (False, [0, 0.02, 0.04])
    chart = make_chart(one_series(*narrow, made_point("0.001", 1000, 0)), "fer")
    assert (chart.logarithmic_x, chart.traces[0].samples[0].x) == (True, 0.001)
    assert "the point at 0" in chart.notes[0]


def test_points_without_frames_are_named_and_left_out():
    chart = make_chart(one_series(made_point("0.01", 0, 0), made_point("0.02", 100, 5)), "raw")
    assert len(chart.traces[0].samples) == 1
    assert chart.notes == ["a curve has no frames yet at 0.01"]
    with pytest.raises(InputError, match="nothing to plot"):
        make_chart(one_series(made_point("0.01", 0, 0)), "fer")


def test_two_channels_share_only_the_raw_axis():
    results = one_series(made_point("0.02", 100, 5), made_point("2.5", 100, 5, channel="ebn0", id="other"))
    with pytest.raises(InputError, match="crossover probability and against Eb/N0 cannot share an axis"):
        make_chart(results, "fer")
    assert len(make_chart(results, "raw").traces) == 2


def test_one_label_on_two_curves_at_one_point_gives_two_lines():
    results = one_series(made_point("0.02", 100, 5, id="aaaaaaaa"), made_point("0.02", 100, 9, id="bbbbbbbb"))
    assert [trace.label for trace in make_chart(results, "fer").traces] == [
        "a curve (aaaaaa)",
        "a curve (bbbbbb)",
    ]


def test_an_overlay_on_another_axis_or_kind_is_refused():
    results, overlay = (
        one_series(made_point("0.02", 100, 5)),
        Overlay("x", "x.txt", "ebn0", rates={"fer": {1: 0.1}}),
    )
    with pytest.raises(InputError, match=r"x\.txt gives error rates against Eb/N0"):
        make_chart(results, "fer", [overlay])
    with pytest.raises(InputError, match="only the plots fer and ber"):
        make_chart(results, "raw", [overlay])


def test_an_overlay_that_counts_other_bits_says_so():
    point, overlay = made_point("0.02", 100, 5), Overlay("x", "x.txt", "bsc", "info", {"fer": {0.03: 0.1}})
    chart = make_chart(one_series(point), "fer", [overlay])
    assert chart.traces[1].label == "x (information bits)"
    assert "--count info" in chart.notes[0]
    chart = make_chart(one_series(counting_info(point)), "fer", [overlay])
    assert (chart.traces[1].label, chart.notes) == ("x", [])
    assert "gives no BER" in make_chart(one_series(point), "ber", [overlay]).notes[0]


def test_the_ber_arrow_of_a_point_without_errors_hangs_below_the_measured_points():
    measured, clean = made_point("0.02", 10_000, 50), made_point("0.01", 100_000, 0)
    (trace,) = make_chart(one_series(clean, measured), "ber").traces
    assert clean.ber.high > measured.ber.estimate / 100
    assert trace.samples[0].high == pytest.approx(3.69e-5 * measured.ber.estimate / 5e-3, rel=0.01)
    assert trace.samples[0].high < measured.ber.low / 50
