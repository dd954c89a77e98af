"""Error rates against the channel: one line for each series."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from ldpc_rig.channel_kinds import channel_kind
from ldpc_rig.counts.intervals import Rate
from ldpc_rig.errors import InputError
from ldpc_rig.floor.estimate import Estimate
from ldpc_rig.report.channels import common_channel, raw_error_rate
from ldpc_rig.report.chart import Chart, Form, Sample, Trace
from ldpc_rig.report.overlays import Overlay
from ldpc_rig.report.text import COUNTED_BITS
from ldpc_rig.results import Point, Series

_RATE_TITLES = {"fer": "Frame error rate", "ber": "Bit error rate"}
_COUNT_NAMES = {"codeword": "codeword", "info": "information bits"}


def rate_chart(measured: Sequence[Series], kind: str, overlays: Sequence[Overlay]) -> Chart:
    channel = common_channel(point for series in measured for point in series.points)
    title, labels = _name_what_is_counted(measured, kind)
    traces = [
        Trace(
            label,
            Form.MEASURED,
            [Sample(float(point.value), *_drawn_rate(point, series, kind)) for point in series.points],
        )
        for label, series in zip(labels, measured, strict=True)
    ]
    notes: list[str] = []
    counts = {series.points[0].curve.count for series in measured}
    for overlay in overlays:
        check_axis(overlay, [channel])
        rates = overlay.rates.get(kind, {})
        samples = [Sample(value, rate) for value, rate in sorted(rates.items()) if rate]
        if not samples:
            notes.append(
                f"{overlay.source} gives no {kind.upper()} above 0 for {overlay.label}, so it is left out"
            )
            continue
        if len(samples) < len(rates):
            notes.append(f"the points of {overlay.source} that saw no error are left out")
        label = overlay.label
        if overlay.count and counts != {overlay.count}:
            label += f" ({_COUNT_NAMES[overlay.count]})"
            notes.append(
                f"{overlay.source} counts errors over {COUNTED_BITS[overlay.count]}, and curves here over "
                f"{COUNTED_BITS[min(counts - {overlay.count})]}; --count {overlay.count} makes them alike"
            )
        traces.append(Trace(label, Form.PUBLISHED, samples))
    axis = channel_kind(channel)
    return _scaled(Chart(axis.axis_title, title, axis.logarithmic, traces, notes))


def _drawn_rate(point: Point, series: Series, kind: str) -> Rate:
    """Return the rate with its interval.

    Without an error, the BER's strict bound is the FER's, as if every bit of a failed frame were wrong. That
    would hang above the measured points, so frames are taken to fail as they do at the nearest such point.
    """
    if kind == "fer":
        return point.fer
    measured = [other for other in series.points if other.errors]
    if point.errors or not measured:
        return point.ber
    nearest = min(measured, key=lambda other: abs(other.value - point.value))
    return point.ber._replace(high=point.fer.high * nearest.ber.estimate / nearest.fer.estimate)


def prediction_chart(label: str, points: Sequence[Estimate], counted: Sequence[Series], count: str) -> Chart:
    """Chart a prediction, with counted and predicted points apart."""
    shown = [point for point in points if point.is_sound and point.rate.estimate]
    if not shown:
        raise InputError("there is nothing to plot, as no point has a prediction above 0")
    traces = [
        Trace(s.label, Form.MEASURED, sorted(Sample(float(p.value), *p.fer) for p in s.points))
        for s in counted
    ]
    if estimates := sorted(Sample(float(p.channel.value), *p.rate) for p in shown if not p.lower_bound):
        traces.append(Trace(f"{label}, predicted", Form.PREDICTED, estimates))
    if bounds := sorted(Sample(float(p.channel.value), p.rate.low) for p in shown if p.lower_bound):
        traces.append(Trace(f"{label}, at least", Form.AT_LEAST, bounds))
    axis, title = channel_kind(points[0].channel.kind), f"{_RATE_TITLES['fer']} ({_COUNT_NAMES[count]})"
    return _scaled(Chart(axis.axis_title, title, axis.logarithmic, traces))


def check_axis(overlay: Overlay, channels: Collection[str]) -> None:
    if channels and overlay.channel not in channels:
        theirs, ours = channel_kind(overlay.channel).quantity, channel_kind(min(channels)).quantity
        raise InputError(
            f"{overlay.source} gives error rates against {theirs}, and these curves are against {ours}, "
            "so they cannot share an axis; overlay a curve that was measured on the same channel"
        )


def raw_chart(measured: Sequence[Series], kind: str = "ber") -> Chart:
    title, labels = _name_what_is_counted(measured, kind)
    traces = [
        Trace(
            label,
            Form.MEASURED,
            sorted(
                Sample(raw_error_rate(point), *_drawn_rate(point, series, kind)) for point in series.points
            ),
        )
        for label, series in zip(labels, measured, strict=True)
    ]
    return _scaled(Chart("Raw bit error rate (measured)", title, True, traces))


def _name_what_is_counted(measured: Sequence[Series], kind: str) -> tuple[str, list[str]]:
    """Name the counted bits in the axis's title if all series count the same, and otherwise in each label."""
    counted = [_COUNT_NAMES[series.points[0].curve.count] for series in measured]
    if len(set(counted)) == 1:
        return f"{_RATE_TITLES[kind]} ({counted[0]})", [series.label for series in measured]
    labels = [
        s.label if name in s.label else f"{s.label} ({name})"
        for s, name in zip(measured, counted, strict=True)
    ]
    return _RATE_TITLES[kind], labels


def _scaled(chart: Chart) -> Chart:
    """Choose the scale of the horizontal axis.

    Within a decade a linear axis reads better. A logarithmic one has no place for 0.
    """
    positive = [sample.x for trace in chart.traces for sample in trace.samples if sample.x > 0]
    if not (chart.logarithmic_x and positive and max(positive) >= 10 * min(positive)):
        return replace(chart, logarithmic_x=False)
    traces = [replace(trace, samples=[s for s in trace.samples if s.x > 0]) for trace in chart.traces]
    notes = [
        f"the point at 0 of {trace.label} has no place on a logarithmic axis, and is left out"
        for trace in chart.traces
        if trace.samples[0].x <= 0
    ]
    return replace(chart, traces=[trace for trace in traces if trace.samples], notes=[*chart.notes, *notes])
