"""Put a chart's axes, traces and legend together."""

import math
import warnings

from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from ldpc_rig.report.chart import Chart, Form
from ldpc_rig.report.drawing.labels import has_font
from ldpc_rig.report.drawing.legend import legend_below, legend_inside
from ldpc_rig.report.drawing.paper import COLUMN_INCHES, PaperFigure, paper_style
from ldpc_rig.report.drawing.traces import Entry, draw_traces

# In inches. The axes keep their size, and the figure grows to hold a legend below them.
_LEFT, _RIGHT, _TOP, _BOTTOM = 0.58, 0.14, 0.09, 0.37
_AXES_HEIGHT = 2.25
_EDGE = 0.04
_LAYOUT_DPI = 200
_MOST_LABELLED_DECADES = 14


def draw_file(chart: Chart, file_format: str) -> bytes:
    # What no font on this machine can draw, the program that shows an SVG file probably can.
    keep_characters = file_format == "svg" and not all(has_font(trace.label) for trace in chart.traces)
    with warnings.catch_warnings():
        if keep_characters:
            warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not support")
        return draw_figure(chart, keep_characters=keep_characters).to_bytes(file_format)


def draw_figure(chart: Chart, *, keep_characters: bool = False) -> PaperFigure:
    with paper_style():
        figure = PaperFigure(dpi=_LAYOUT_DPI)
        figure.keeps_characters = keep_characters
        FigureCanvasAgg(figure)
        ax = figure.add_subplot()
        _lay_out(figure, ax, legend_inches=0)
        entries = _draw(ax, chart)
        if not legend_inside(ax, entries):
            centre = (COLUMN_INCHES / 2 - _LEFT) / (COLUMN_INCHES - _LEFT - _RIGHT)
            height = legend_below(ax, entries, COLUMN_INCHES - 2 * _EDGE, centre, drop_inches=_BOTTOM)
            _lay_out(figure, ax, legend_inches=height + _EDGE)
    return figure


def draw_into(ax: Axes, chart: Chart) -> Figure:
    figure = ax.figure.figure
    entries = _draw(ax, chart)
    if not legend_inside(ax, entries):
        drop_inches = 4.5 * float(ax.xaxis.label.get_fontsize()) / 72
        legend_below(ax, entries, ax.bbox.width / figure.dpi, 0.5, drop_inches=drop_inches)
    return figure


def _lay_out(figure: Figure, ax: Axes, legend_inches: float) -> None:
    height = _TOP + _AXES_HEIGHT + _BOTTOM + legend_inches
    figure.set_size_inches(COLUMN_INCHES, height)
    left, width = _LEFT / COLUMN_INCHES, 1 - (_LEFT + _RIGHT) / COLUMN_INCHES
    ax.set_position((left, (_BOTTOM + legend_inches) / height, width, _AXES_HEIGHT / height))


def _draw(ax: Axes, chart: Chart) -> list[Entry]:
    earlier_limits = ax.get_ylim() if ax.has_data() and ax.get_yscale() == "log" else ()
    linear = chart.traces[0].form is Form.LINEAR
    ax.set_yscale("linear" if linear else "log")
    ax.set_xscale("log" if chart.logarithmic_x else "linear")
    entries = draw_traces(ax, chart.traces)
    ax.set_xlabel(chart.x_title)
    ax.set_ylabel(chart.y_title)
    _mark_x(ax, chart)
    if linear:
        ax.axhline(0, color="0.3", linewidth=0.6)
    else:
        _mark_y(ax, chart, earlier_limits)
    ax.set_axisbelow(True)
    ax.grid(which="major", color="0.82", linewidth=0.4)
    ax.grid(which="minor", color="0.93", linewidth=0.3)
    return entries


def _mark_x(ax: Axes, chart: Chart) -> None:
    left, right = ax.get_xlim()
    if not chart.logarithmic_x:
        ax.xaxis.set_major_locator(ticker.MaxNLocator(6, steps=[1, 2, 5, 10], integer=chart.whole_x))
        formatter = ticker.ScalarFormatter(useOffset=False, useMathText=True)
        formatter.set_powerlimits((-4, 6))
        ax.xaxis.set_major_formatter(formatter)
        if chart.whole_x and right - left < 2:
            ax.set_xlim(left - 1, right + 1)
        return
    ax.xaxis.set_minor_formatter(ticker.NullFormatter())
    # One or two powers of ten are too few labels to read values from.
    narrow = right / left < 200
    plain = chart.whole_x or (narrow and left > 5e-4)
    if narrow:
        steps = (1, 2, 5) if plain or right / left < 30 else (1, 3)
        ax.xaxis.set_major_locator(ticker.LogLocator(subs=steps, numticks=99))
        ax.xaxis.set_major_formatter(ticker.LogFormatterSciNotation(minor_thresholds=(math.inf, math.inf)))
    if plain:
        ax.xaxis.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))


def _mark_y(ax: Axes, chart: Chart, earlier_limits: tuple[float, ...]) -> None:
    samples = [sample for trace in chart.traces for sample in trace.every_sample]
    heights = [y for sample in samples for y in (sample.y, sample.low, sample.high) if y]
    lowest, highest = math.log10(min(heights)), math.log10(max(heights))
    margin = 0.03 * max(highest - lowest, 1)
    # An arrow hangs below each upper bound.
    lowest = min([lowest, *(math.log10(sample.high) - 2 * margin for sample in samples if not sample.y)])
    if chart.traces[0].form is Form.COUNTS:
        bottom, top = -2 * margin, max(highest + 2 * margin, 1)
        ax.yaxis.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))
    else:
        # Whole decades, but no empty one for the sake of a margin.
        bottom = min(math.floor(lowest), lowest - margin)
        top = max(min(math.ceil(highest), 0), highest + margin)
    limits = (10.0**bottom, 10.0**top, *earlier_limits)
    ax.set_ylim(min(limits), max(limits))
    ax.yaxis.set_major_locator(ticker.LogLocator(numticks=_MOST_LABELLED_DECADES + 2))
    if top - bottom <= _MOST_LABELLED_DECADES:
        ax.yaxis.set_minor_locator(ticker.LogLocator(subs=range(2, 10), numticks=99))
    ax.yaxis.set_minor_formatter(ticker.NullFormatter())
