"""Plots that are ready for a paper."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from ldpc_rig.campaign import quantities
from ldpc_rig.errors import InputError, RigWarning
from ldpc_rig.report.chart import Chart
from ldpc_rig.report.kinds import make_chart
from ldpc_rig.report.overlays import OverlayLike, read_overlays
from ldpc_rig.results import Results
from ldpc_rig.store import read_results
from ldpc_rig.store.merging import gathered

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def plot(
    results: Results | str | os.PathLike[str],
    kind: str = "fer",
    *,
    overlay: OverlayLike | Iterable[OverlayLike] = (),
    ax: Axes | None = None,
    fer: float | None = None,
) -> Figure:
    """Draw the results, or all that a store holds, and return the figure.

    `kind` is `fer`, `ber`, `iterations` (FER against the iteration limit), `raw` (BER against the measured
    raw error rate), `raw-fer` (FER against that), `weights` (failed frames by their number of wrong bits) or
    `loss` (against the word length, at the rate `fer`). `overlay` names files of published curves, AFF3CT's
    output or CSV, to lay over `fer` or `ber`.

    A new figure is one column wide, and its `savefig` embeds the fonts. With `ax`, the plot goes into your
    axes, in your style. A plot that would be wrong raises InputError; what is left out gives a RigWarning.
    """
    from ldpc_rig.report.drawing import draw_figure, draw_into

    paths = results if isinstance(results, list | tuple) else [results]
    if paths and all(isinstance(path, str | os.PathLike) for path in paths):
        with gathered([Path(os.fspath(path)) for path in paths]) as store:  # type: ignore[arg-type]
            results = read_results(store)
    if not isinstance(results, Results):
        raise InputError(
            f"plot takes what run or load returns, or a store, and not a {type(results).__name__}"
        )
    chart = _chart_with_warnings(results, kind, overlay, None if fer is None else quantities.fer(fer))
    return draw_figure(chart) if ax is None else draw_into(ax, chart)


def plot_file(
    results: Results,
    kind: str,
    file_format: str,
    *,
    overlay: Iterable[OverlayLike] = (),
    fer: float | None = None,
) -> bytes:
    from ldpc_rig.report.drawing import draw_file

    return draw_file(_chart_with_warnings(results, kind, overlay, fer), file_format)


def _chart_with_warnings(
    results: Results, kind: str, overlay: OverlayLike | Iterable[OverlayLike], fer: float | None
) -> Chart:
    chart = make_chart(results, kind, read_overlays(overlay), fer)
    for note in chart.notes:
        warnings.warn(note, RigWarning, stacklevel=3)
    return chart
