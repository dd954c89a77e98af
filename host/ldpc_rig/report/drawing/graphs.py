"""Draw H, and the subgraphs on which frames fail."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection
from numpy.typing import NDArray

from ldpc_rig.codes import Code
from ldpc_rig.errors import InputError
from ldpc_rig.floor.failures import Analysis
from ldpc_rig.floor.sets import Columns
from ldpc_rig.report.drawing.labels import literal
from ldpc_rig.report.drawing.paper import COLUMN_INCHES, PaperFigure, paper_style
from ldpc_rig.report.text import one_line

_CLASSES_A_ROW, _MOST_ROWS = 4, 8
_MOST_BLOCK_LINES = 100
_LAYOUT_STEPS = 200
_LARGEST_DRAWN = 64


def _figure(width: float, height: float) -> PaperFigure:
    figure = PaperFigure(figsize=(width, height), constrained_layout=True)
    FigureCanvasAgg(figure)
    return figure


def draw_matrix(code: Code) -> PaperFigure:
    width = 2 * COLUMN_INCHES
    with paper_style():
        figure = _figure(width, min(max(width * code.m / code.n, 1), width) + 0.5)
        ax = figure.add_subplot()
        size = max(0.8 * 72 * (width - 0.6) / max(code.n, code.m), 0.4)
        ax.plot(code.row_columns, code.rows.owners(), "ks", ms=size, mew=0, rasterized=True)
        for draw_line, length in ((ax.axvline, code.n), (ax.axhline, code.m)):
            for edge in (
                range(code.z, length, code.z) if code.z > 1 and code.n <= _MOST_BLOCK_LINES * code.z else ()
            ):
                draw_line(edge - 0.5, color="0.85", linewidth=0.3, zorder=0)
        ax.set(xlim=(-0.5, code.n - 0.5), ylim=(code.m - 0.5, -0.5), xlabel="Column", ylabel="Row")
        ax.set_title(literal(one_line(code.name)))
    return figure


def draw_classes(analyses: Sequence[Analysis]) -> PaperFigure:
    """A row for each analysis, with the commonest set of each of its commonest classes."""
    rows = [(a, [c for c in a.classes if c.sets and len(c.sets[0][0]) <= _LARGEST_DRAWN]) for a in analyses]
    rows = [row for row in rows if row[1]][:_MOST_ROWS]
    if not rows:
        raise InputError("there is nothing to draw, as no failure lies on a small set; run a cleaner point")
    with paper_style():
        figure = _figure(2 * COLUMN_INCHES, 2.1 * len(rows) + 0.2)
        for part, (analysis, classes) in zip(
            figure.subfigures(len(rows), squeeze=False).flat, rows, strict=True
        ):
            part.suptitle(literal(one_line(analysis.title)))
            for place, found in enumerate(classes[:_CLASSES_A_ROW]):
                ax = part.add_subplot(1, min(len(classes), _CLASSES_A_ROW), place + 1)
                _draw_subgraph(ax, analysis.code, found.sets[0][0], all_satisfied=not found.b)
                ax.set_title(f"{found.name}, {found.failures / analysis.failures:.0%}", fontsize=7)
        figure.supxlabel(
            "Circles are wrong columns. Red squares are checks that meet them an odd number of times.",
            fontsize=7,
        )
    return figure


def _draw_subgraph(ax: Axes, code: Code, columns: Columns, *, all_satisfied: bool) -> None:
    checks_of = [
        code.column_rows[code.column_starts[c] : code.column_starts[c + 1]].tolist() for c in columns
    ]
    meetings = Counter(check for checks in checks_of for check in checks)
    node_of = {check: len(columns) + i for i, check in enumerate(meetings)}
    edges = np.array(
        [(i, node_of[check]) for i, checks in enumerate(checks_of) for check in checks], int
    ).reshape(-1, 2)
    places = _lay_out(len(columns) + len(meetings), edges)
    ax.add_collection(LineCollection(list(places[edges]), colors="0.55", linewidths=0.6, zorder=1))
    size = min(110, 900 / len(columns))
    colours = ["#D55E00" if times % 2 and not all_satisfied else "white" for times in meetings.values()]
    bits, checks = places[: len(columns)], places[len(columns) :]
    ax.scatter(checks[:, 0], checks[:, 1], s=size / 6, marker="s", c=colours, edgecolors="k", linewidths=0.5)
    ax.scatter(bits[:, 0], bits[:, 1], s=size, c="#CFE6F5", edgecolors="k", linewidths=0.5)
    for column, (x, y) in zip(columns, places, strict=False):
        ax.text(x, y, str(column), ha="center", va="center", fontsize=0.36 * size**0.5)
    ax.set_aspect("equal", "datalim")
    ax.margins(0.08)
    ax.set_axis_off()


def _lay_out(nodes: int, edges: NDArray[np.intp]) -> NDArray[np.float64]:
    """Place nodes so that distances follow those in the graph, by stress majorisation from a fixed start."""
    from scipy.sparse import csr_matrix
    from scipy.sparse.csgraph import shortest_path

    distances = shortest_path(
        csr_matrix((np.ones(len(edges)), tuple(edges.T)), (nodes, nodes)), directed=False
    )
    distances[np.isinf(distances)] = distances[np.isfinite(distances)].max() + 2
    pull = 1 / np.where(distances > 0, distances, np.inf) ** 2
    inverse = np.linalg.pinv(np.diag(pull.sum(axis=1)) - pull)
    places = np.random.default_rng(0).normal(size=(nodes, 2))
    for _ in range(_LAYOUT_STEPS):
        push = pull * distances / np.maximum(np.linalg.norm(places[:, None] - places, axis=2), 1e-9)
        places = inverse @ (np.diag(push.sum(axis=1)) - push) @ places
    return np.asarray(places)
