import io
import itertools
import subprocess
import sys
import warnings
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure

from ldpc_rig.errors import RigWarning
from ldpc_rig.report.drawing import labels
from ldpc_rig.report.plots import plot, plot_file
from ldpc_rig.results import Results, Series
from tests.report.made import AWKWARD_TEXTS, made_point, one_series

POINTS = [made_point("0.01", 10**6, 0), made_point("0.02", 10**6, 30), made_point("0.03", 10**4, 100)]
RESULTS = one_series(*POINTS)


def many(labels):
    def points(i):
        return [made_point(f"0.0{v}", 10**7, (i + 1) ** 2 * v**4) for v in range(1, 6)]

    return Results([Series(label, points(i)) for i, label in enumerate(labels)])


def legend_texts(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_rates_have_their_intervals_and_a_bound_stays_out_of_the_line():
    (ax,) = plot(RESULTS).axes
    np.testing.assert_array_equal(ax.lines[0].get_ydata(), [np.nan, 3e-5, 1e-2])
    bars = [segment[:, 1] for segment in ax.collections[0].get_segments()]
    np.testing.assert_allclose(bars, [point.fer[1:] for point in POINTS[1:]])
    assert ax.lines[-1].get_xydata().tolist() == [[0.01, POINTS[0].fer.high]]
    assert ax.get_ylim()[0] < POINTS[0].fer.high
    assert legend_texts(ax) == ["a curve", "no error seen: upper bound"]


@pytest.mark.parametrize("kind", ["fer", "ber", "raw", "iterations"])
@pytest.mark.parametrize("point", [("0", 100, 0), ("0.5", 40, 40), ("1e-9", 10**14, 1)])
def test_a_single_extreme_point_draws_without_complaint(kind, point):
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        warnings.simplefilter("error", RuntimeWarning)
        warnings.simplefilter("ignore", DeprecationWarning)  # An old matplotlib with a new pyparsing.
        assert plot(one_series(made_point(*point)), kind)._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    "names", [["a", "b"], [f"series {i}" for i in range(12)], ["long words " * 20, "x" * 900]]
)
def test_the_legend_hides_nothing_and_stays_on_the_page(names):
    figure = plot(many(names))
    figure.canvas.draw()
    (ax,) = figure.axes
    renderer = figure.canvas.get_renderer()
    box = ax.get_legend().get_window_extent(renderer)
    assert figure.get_figwidth() == 3.5
    whole = ax.get_tightbbox(renderer)
    assert figure.bbox.contains(whole.x0, whole.y0)
    assert figure.bbox.contains(whole.x1, whole.y1)
    assert not box.overlaps(ax.xaxis.label.get_window_extent(renderer))
    assert not any(box.count_contains(ax.transData.transform(line.get_xydata())) for line in ax.lines)


@pytest.mark.parametrize(
    "values", [("0.00002", "0.0003"), ("0.000012", "0.0009"), ("0.002", "0.04"), ("1e-7", "0.1")]
)
def test_a_logarithmic_axis_has_enough_labels_and_they_keep_apart(values):
    figure = plot(one_series(*(made_point(value, 1000, 10) for value in values)))
    figure.canvas.draw()
    left, right = figure.axes[0].get_xlim()
    shown = [label for label in figure.axes[0].get_xticklabels() if left <= label.get_position()[0] <= right]
    assert len([label for label in shown if label.get_text()]) >= 3
    assert not any(
        a.get_window_extent().overlaps(b.get_window_extent()) for a, b in itertools.pairwise(shown)
    )


def test_twelve_series_differ_without_colour_too():
    lines, _ = plot(many(map(str, range(12)))).axes[0].get_legend_handles_labels()
    assert len({line.get_marker() for line in lines}) == 12
    assert all(one.get_color() != other.get_color() for one, other in itertools.pairwise(lines))


@pytest.mark.parametrize("file_format", ["png", "svg", "pdf"])
def test_bytes_depend_neither_on_the_time_nor_on_the_users_settings(file_format, monkeypatch):
    first = plot_file(RESULTS, "fer", file_format)
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")
    with matplotlib.rc_context({"font.size": 20, "text.usetex": True, "savefig.bbox": "tight"}):
        assert plot_file(RESULTS, "fer", file_format) == first


def test_a_figure_that_the_user_saves_embeds_truetype_fonts(tmp_path):
    plot(RESULTS).savefig(tmp_path / "plot.pdf")
    content = (tmp_path / "plot.pdf").read_bytes()
    assert b"/FontFile2" in content
    assert b"/Type3" not in content
    assert b"CreationDate" not in content


def test_plotting_leaves_matplotlib_as_it_was():
    script = """
import sys, matplotlib
from ldpc_rig.report.plots import plot
from tests.report.made import made_point, one_series
before = repr(dict.items(matplotlib.rcParams))
plot(one_series(made_point("0.01", 100, 5)))._repr_png_()
assert repr(dict.items(matplotlib.rcParams)) == before
assert "matplotlib.pyplot" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", f"import sys; sys.path[:0] = {sys.path!r}{script}"], check=True)


def test_two_calls_share_the_users_axes():
    figure = Figure()
    ax = figure.add_subplot()
    assert plot(RESULTS, ax=ax) is figure
    plot(one_series(made_point("0.02", 10**12, 5), label="floor"), ax=ax)
    assert legend_texts(ax) == ["a curve", "floor", "no error seen: upper bound"]
    assert ax.get_ylim()[0] < 1.6e-12
    assert ax.get_ylim()[1] > 1e-2
    figure.savefig(io.BytesIO(), format="png")


@pytest.mark.filterwarnings("ignore:no installed font")
@pytest.mark.parametrize("file_format", ["png", "pdf"])
def test_awkward_labels_are_drawn(file_format):
    assert plot_file(many(AWKWARD_TEXTS), "fer", file_format)


def test_awkward_labels_stay_text_and_svg_keeps_what_no_font_here_has(monkeypatch):
    monkeypatch.setattr(labels, "_installed_fonts", list)
    texts = list(ElementTree.fromstring(plot_file(many(AWKWARD_TEXTS), "fer", "svg")).itertext())
    for label in AWKWARD_TEXTS:
        assert label.replace("\n", "\\n") in texts
    assert ElementTree.fromstring(plot_file(many(AWKWARD_TEXTS[:-1]), "fer", "svg")).tag.endswith("svg")


def test_characters_without_a_font_are_spelled_out(monkeypatch):
    monkeypatch.setattr(labels, "_installed_fonts", list)
    with pytest.warns(RigWarning, match="install a font"):
        assert legend_texts(plot(many(["\u03b1 \u7801"])).axes[0]) == ["\u03b1 \\u7801"]
