"""The kinds of plot by name."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import replace

from ldpc_rig.errors import InputError, known_names
from ldpc_rig.frames.points import point_text
from ldpc_rig.report.chart import Chart
from ldpc_rig.report.loss_chart import loss_chart
from ldpc_rig.report.overlays import Overlay
from ldpc_rig.report.point_charts import iterations_chart, weights_chart
from ldpc_rig.report.rate_charts import rate_chart, raw_chart
from ldpc_rig.report.selection import uniform_series
from ldpc_rig.report.text import one_line
from ldpc_rig.results import Results, Series

RATE_KINDS = ("fer", "ber")
"""Against the channel's own axis. Only these take overlays."""
_OTHER_KINDS: dict[str, Callable[[Sequence[Series]], Chart]] = {
    "iterations": iterations_chart,
    "loss": loss_chart,
    "raw": raw_chart,
    "raw-fer": functools.partial(raw_chart, kind="fer"),
    "weights": weights_chart,
}
KINDS = (*RATE_KINDS, *_OTHER_KINDS)


def check_kind(kind: str) -> None:
    if kind not in KINDS:
        raise InputError(f"there is no plot {kind!r}; {known_names(kind, KINDS)}")


def make_chart(
    results: Results, kind: str, overlays: Sequence[Overlay] = (), fer: float | None = None
) -> Chart:
    """Make a chart, or raise InputError with the reason where it would be wrong or empty.

    `fer` is the rate at which a loss is taken.
    """
    check_kind(kind)
    if overlays and kind not in RATE_KINDS:
        raise InputError(
            f"published curves fit only the plots {' and '.join(RATE_KINDS)}; leave out the overlay"
        )
    measured, notes = [], []
    for series in uniform_series(results):
        if points := [point for point in series.points if point.counts.frames]:
            measured.append(Series(series.label, sorted(points, key=lambda point: point.value)))
        if empty := [point_text(point.value) for point in series.points if not point.counts.frames]:
            notes.append(f"{series.label} has no frames yet at {', '.join(empty)}")
    if not measured:
        raise InputError("there is nothing to plot, as no point has any frames yet; run some first")
    if kind in RATE_KINDS:
        chart = rate_chart(measured, kind, overlays)
    else:
        chart = loss_chart(measured, fer) if kind == "loss" and fer else _OTHER_KINDS[kind](measured)
    return replace(chart, notes=[one_line(note) for note in (*notes, *chart.notes)])
