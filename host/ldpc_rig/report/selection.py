"""Choose the series to show, and keep apart the points that one line must not join."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from ldpc_rig.channel_kinds import channel_kind
from ldpc_rig.errors import InputError
from ldpc_rig.report.text import COUNTED_BITS, one_line
from ldpc_rig.results import Point, Results, Series

_LISTED_CHOICES = 12


def select(results: Results, names: Sequence[str]) -> Results:
    """The series with these labels, or the curves whose ids begin so, in the order of `names`."""
    if not names:
        return results
    chosen: dict[int, set[str]] = {}
    for name in names:
        labelled = [series for series in results.series if name in (series.label, one_line(series.label))]
        curves = {point.curve.id for series in labelled for point in series.points} or {
            _curve_id(results, name)
        }
        for position, series in enumerate(results.series):
            if not labelled or any(series is match for match in labelled):
                for curve in curves.intersection(point.curve.id for point in series.points):
                    chosen.setdefault(position, set()).add(curve)
    shown = [(results.series[position], curves) for position, curves in chosen.items()]
    narrowed = [
        Series(s.label, [point for point in s.points if point.curve.id in curves]) for s, curves in shown
    ]
    return replace(results, series=narrowed)


def _curve_id(results: Results, prefix: str) -> str:
    labels = {point.curve.id: series.label for series in results.series for point in series.points}
    matches = [curve for curve in labels if prefix and curve.startswith(prefix.lower())]
    if len(matches) == 1:
        return matches[0]
    choices = [f"{curve} ({one_line(labels[curve])})" for curve in matches or labels]
    listed = ", ".join(choices[:_LISTED_CHOICES]) + (", ..." if len(choices) > _LISTED_CHOICES else "")
    if matches:
        raise InputError(f"the ids of several curves begin with {prefix!r}; give more of one of {listed}")
    remedy = f"choose from {listed}" if choices else "there are no curves yet"
    raise InputError(f"no curve has the label {prefix!r} or an id that begins so; {remedy}")


def uniform_series(results: Results) -> list[Series]:
    """Split the series until each has one channel, one kind of error and one point at a value."""
    parts = [series for series in results.series if series.points]
    parts = [
        part for s in parts for part in _split(s, lambda point: channel_kind(point.curve.channel).quantity)
    ]
    parts = [part for s in parts for part in _split(s, lambda point: COUNTED_BITS[point.curve.count])]
    uniform = []
    for series in parts:
        repeats_a_value = len({point.value for point in series.points}) < len(series.points)
        uniform += _split(series, lambda point: point.curve.id[:6]) if repeats_a_value else [series]
    return uniform


def _split(series: Series, distinction: Callable[[Point], str]) -> list[Series]:
    groups: dict[str, list[Point]] = {}
    for point in series.points:
        groups.setdefault(distinction(point), []).append(point)
    if len(groups) == 1:
        return [series]
    return [Series(f"{series.label} ({name})", points) for name, points in groups.items()]
