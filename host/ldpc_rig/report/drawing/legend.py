"""A legend that hides no data: in a free corner if there is one, and otherwise below the axes."""

from collections.abc import Sequence
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.font_manager import FontProperties
from matplotlib.legend import Legend
from matplotlib.path import Path
from matplotlib.transforms import Bbox, ScaledTranslation

from ldpc_rig.report.drawing.labels import with_font, wrapped
from ldpc_rig.report.drawing.traces import Entry

_CORNERS = ("lower right", "upper right", "lower left", "upper left")
# In units of the font's size.
_SPACING = {
    "handlelength": 2.8,
    "handletextpad": 0.5,
    "labelspacing": 0.3,
    "columnspacing": 1.2,
    "borderpad": 0.4,
}
_BESIDE_THE_TEXT = _SPACING["handlelength"] + _SPACING["handletextpad"] + 2 * _SPACING["borderpad"]
_CLEARANCE_POINTS = 4
_ARROW_POINTS = 6


def legend_inside(ax: Axes, entries: Sequence[Entry]) -> bool:
    """Whether a corner was free. If none was, the axes are left without a legend."""
    for corner in _CORNERS:
        legend = _legend(ax, entries, None, loc=corner, framealpha=1, edgecolor="0.7", fancybox=False)
        legend.get_frame().set_linewidth(0.4)
        box = legend.get_window_extent(_renderer(ax))
        fits = ax.bbox.contains(box.x0, box.y0) and ax.bbox.contains(box.x1, box.y1)
        if fits and not covers_data(ax, box):
            return True
        legend.remove()
        if not fits:
            break
    return False


def legend_below(
    ax: Axes, entries: Sequence[Entry], inches: float, centre: float, *, drop_inches: float
) -> float:
    """Draw the legend in as many columns as fit a width of `inches`, and return its height in inches."""
    figure = ax.figure.figure
    anchor = ax.transAxes + ScaledTranslation(0, -drop_inches, figure.dpi_scale_trans)
    place = {
        "loc": "upper center",
        "bbox_to_anchor": (centre, 0),
        "bbox_transform": anchor,
        "borderaxespad": 0,
    }
    for columns in (3, 2, 1):
        legend = _legend(ax, entries, inches if columns == 1 else None, ncol=columns, frameon=False, **place)
        box = legend.get_window_extent(_renderer(ax))
        if box.width <= inches * figure.dpi:
            break
    return float(box.height / figure.dpi)


def covers_data(ax: Axes, box: Bbox) -> bool:
    pixels_a_point = ax.figure.dpi / 72
    box = box.padded(_CLEARANCE_POINTS * pixels_a_point)
    box = Bbox.from_extents(box.x0, box.y0, box.x1, box.y1 + _ARROW_POINTS * pixels_a_point)
    for line in ax.lines:
        places = line.get_transform().transform(line.get_xydata())
        places = places[np.isfinite(places).all(axis=1)]
        joined = line.get_linestyle() != "None" and len(places) > 1
        if box.count_contains(places) or (joined and Path(places).intersects_bbox(box, filled=False)):
            return True
    outlines = [c.get_transform().transform_path(path) for c in ax.collections for path in c.get_paths()]
    return any(outline.intersects_bbox(box, filled=True) for outline in outlines)


def _renderer(ax: Axes) -> RendererBase:
    """Return a renderer to measure text with, whatever canvas the figure has."""
    return RendererAgg(1, 1, ax.figure.dpi)  # type: ignore[no-untyped-call]


def _legend(ax: Axes, entries: Sequence[Entry], inches: float | None, **options: Any) -> Legend:
    # The labels are set afterwards, since matplotlib drops one that starts with an underscore.
    legend = ax.legend(
        [entry.handle for entry in entries], ["label"] * len(entries), **{**_SPACING, **options}
    )
    usual = FontProperties(size=matplotlib.rcParams["legend.fontsize"])
    keep_characters = getattr(ax.figure, "keeps_characters", False)
    renderer = _renderer(ax)
    room = (
        np.inf
        if inches is None
        else (inches - _BESIDE_THE_TEXT * usual.get_size_in_points() / 72) * ax.figure.dpi
    )
    for text, entry in zip(legend.get_texts(), entries, strict=True):
        label, font = with_font(entry.label, usual, keep_characters=keep_characters)

        def fits(line: str, font: FontProperties = font) -> bool:
            return bool(renderer.get_text_width_height_descent(line, font, ismath=False)[0] <= room)

        text.set(text=wrapped(label, fits), fontproperties=font, usetex=False)
    return legend
