"""Write results to a file, in the form that its suffix names."""

import json
from collections.abc import Sequence
from pathlib import Path

from ldpc_rig.files.writing import check_output, write_bytes
from ldpc_rig.floor.failures import Analysis
from ldpc_rig.report.overlays import OverlayLike
from ldpc_rig.report.spreadsheet import format_csv
from ldpc_rig.report.table import format_table
from ldpc_rig.results import JSON_FORMAT, Results

PLOT_SUFFIXES = (".png", ".svg", ".pdf")
SUFFIXES = (".txt", ".csv", ".json", *PLOT_SUFFIXES, ".html")


def write_output(
    results: Results,
    path: Path,
    *,
    kind: str = "fer",
    overlay: Sequence[OverlayLike] = (),
    analyses: Sequence[Analysis | str] = (),
    fer: float | None = None,
) -> None:
    """The file appears whole or not at all. `kind` is the plot of an image; the page has every kind.

    The page also shows the `analyses` of failures, or the reasons why there are none.
    """
    check_output(path, SUFFIXES)
    write_bytes(path, _render(results, path.suffix.lower(), kind, overlay, analyses, fer))


def _render(
    results: Results,
    suffix: str,
    kind: str,
    overlay: Sequence[OverlayLike],
    analyses: Sequence[Analysis | str],
    fer: float | None,
) -> bytes:
    if suffix in PLOT_SUFFIXES:
        from ldpc_rig.report.plots import plot_file

        return plot_file(results, kind, suffix[1:], overlay=overlay, fer=fer)
    if suffix == ".html":
        from ldpc_rig.report.page import format_page

        return format_page(results, overlay=overlay, analyses=analyses).encode()
    if suffix == ".json":
        document = {"format": JSON_FORMAT, **results.summary()}
        return f"{json.dumps(document, indent=2, allow_nan=False)}\n".encode()
    return (format_csv if suffix == ".csv" else format_table)(results).encode()
