"""Draw lines, intervals and upper bounds."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from ldpc_rig.report.chart import Form, Sample, Trace
from ldpc_rig.report.drawing.labels import literal

# Okabe and Ito's colours for colour-blind readers, without the yellow that white paper swallows. The three
# lengths share no factor, so no two of the first 420 traces look alike, and neighbours differ in all three.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#000000", "#CC79A7", "#E69F00", "#56B4E9")
_MARKERS = ("o", "s", "^", "D", "v", "P", "<", "X", ">", "p", "*", "h")
_DASHES = ("-", (0, (4, 1.5)), (0, (5, 1.3, 1, 1.3)), (0, (1, 1.3)), (0, (4, 1.2, 1, 1.2, 1, 1.2)))
_MARKERS_ON_A_DENSE_LINE = 6

# A bar at the bound, and an arrow down from it.
_BOUND = Path(
    [(-0.4, 0), (0.4, 0), (0, 0), (0, -1), (-0.28, -0.6), (0, -1), (0.28, -0.6)],
    [Path.MOVETO, Path.LINETO, Path.MOVETO, Path.LINETO, Path.MOVETO, Path.LINETO, Path.LINETO],
)
_LOWER_BOUND = _BOUND.transformed(Affine2D().scale(1, -1))
_CENTRED_BOUND = _BOUND.transformed(Affine2D().translate(0, 0.5))


class Entry(NamedTuple):
    """One line of the legend."""

    handle: Artist
    label: str


def draw_traces(ax: Axes, traces: Sequence[Trace]) -> list[Entry]:
    """What the axes already hold keeps its place in the legend, and the styles go on from there."""
    handles, labels = ax.get_legend_handles_labels()
    entries = [Entry(h, label.replace(r"\$", "$")) for h, label in zip(handles, labels, strict=True)]
    for trace in traces:
        entries.append(Entry(_draw_trace(ax, trace, len(entries)), trace.label))
    size = matplotlib.rcParams["lines.markersize"]
    if any(line.get_marker() is _BOUND for line in ax.lines):
        key = Line2D(
            [], [], color="0.3", **{**_bound_style(size), "marker": _CENTRED_BOUND, "ms": 1.7 * size}
        )
        entries.append(Entry(key, "no error seen: upper bound"))
    if any(trace.undetected for trace in traces):
        entries.append(Entry(Line2D([], [], color="0.3", **_undetected_style(size)), "of which undetected"))
    return entries


def _bound_style(size: float) -> dict[str, Any]:
    return {"marker": _BOUND, "ms": 4 * size, "mew": 0.9, "mfc": "none", "linestyle": "none"}


def _undetected_style(size: float) -> dict[str, Any]:
    return {"marker": "o", "ms": 1.8 * size, "mew": 0.8, "mfc": "none", "linestyle": "none"}


def _draw_trace(ax: Axes, trace: Trace, position: int) -> Line2D:
    colour = _COLOURS[position % len(_COLOURS)]
    size = matplotlib.rcParams["lines.markersize"]
    marks: dict[str, Any] = {"color": colour, "marker": _MARKERS[position % len(_MARKERS)], "mew": 0.7}
    dashes: Any = _DASHES[position % len(_DASHES)]
    if trace.form is Form.PUBLISHED:
        marks.update(mfc="white", zorder=1.9)
    elif trace.form is Form.PREDICTED:
        marks.update(mfc="white", ms=0.7 * size, zorder=1.9)
        dashes = _DASHES[1]
    elif trace.form is Form.AT_LEAST:
        marks.update(_bound_style(size), marker=_LOWER_BOUND)
        dashes = "none"
    elif trace.form is Form.COUNTS:
        marks.update(ms=0.8 * size, mew=0)
        dashes = "none"
    elif trace.form is Form.DENSE:
        marks.update(markevery=_sparse_markers(ax, trace, position))

    if trace.form is Form.LINEAR:
        x, y, _, _ = zip(*trace.samples, strict=True)
        return ax.plot(x, y, linestyle=dashes, label=literal(trace.label), **marks)[0]

    # NaN breaks the line where no error was seen.
    heights = [sample.y or math.nan for sample in trace.samples]
    (line,) = ax.plot(
        [s.x for s in trace.samples], heights, linestyle=dashes, label=literal(trace.label), **marks
    )
    seen = [sample for sample in trace.samples if sample.y]
    apart = [sample for sample in trace.apart if sample.y]
    if trace.form is Form.DENSE and len(seen) > 1:
        x, _, low, high = zip(*seen, strict=True)
        ax.fill_between(x, low, high, color=colour, alpha=0.18, linewidth=0)
    elif trace.form in (Form.MEASURED, Form.DENSE):
        _draw_bars(ax, seen, colour)
    marks.update(markevery=None, linestyle="none")
    if apart:
        ax.plot([s.x for s in apart], [s.y for s in apart], **marks)
        _draw_bars(ax, apart, colour)
    if bounds := [sample for sample in trace.every_sample if not sample.y]:
        ax.plot([s.x for s in bounds], [s.high for s in bounds], color=colour, **_bound_style(size))
        # The hollow marker tells whose bound it is, also in a print without colour.
        marks.update(mfc="white", ms=0.8 * size)
        ax.plot([s.x for s in bounds], [s.high for s in bounds], **marks)
    if trace.undetected:
        x, y, _, _ = zip(*trace.undetected, strict=True)
        ax.plot(x, y, color=colour, **_undetected_style(size))
    return line


def _draw_bars(ax: Axes, samples: Sequence[Sample], colour: str) -> None:
    if samples:
        spans = [[max(s.y - s.low, 0) for s in samples], [max(s.high - s.y, 0) for s in samples]]
        x, y = [s.x for s in samples], [s.y for s in samples]
        ax.errorbar(x, y, spans, fmt="none", ecolor=colour, elinewidth=0.6, capsize=1.6, capthick=0.6)


def _sparse_markers(ax: Axes, trace: Trace, position: int) -> list[int]:
    """A few at even distances, staggered between traces."""
    count = len(trace.samples)
    shares = [
        (i + 0.25 * (position % 4 + 0.5)) / _MARKERS_ON_A_DENSE_LINE for i in range(_MARKERS_ON_A_DENSE_LINE)
    ]
    return sorted(
        {int(count**share) - 1 if ax.get_xscale() == "log" else int(count * share) for share in shares}
    )
