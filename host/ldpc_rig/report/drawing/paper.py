"""The look of a plot in a paper, and a figure that keeps it when saved."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure

COLUMN_INCHES = 3.5

_STYLE = {
    "font.size": 8,
    "legend.fontsize": 7,
    "axes.linewidth": 0.6,
    "axes.labelpad": 3,
    "lines.linewidth": 1.0,
    "lines.markersize": 4,
    "xtick.direction": "in",
    "ytick.direction": "in",
    "xtick.top": True,
    "ytick.right": True,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "xtick.minor.width": 0.4,
    "ytick.minor.width": 0.4,
    "savefig.dpi": 600,
    # Publishers refuse the default, Type 3 fonts.
    "pdf.fonttype": 42,
    "ps.fonttype": 42,
    # Without a salt, the ids in an SVG file are random.
    "svg.hashsalt": "ldpc-rig",
}
_UNDATED: dict[str, dict[str, None]] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}
_NOTEBOOK_DPI = 160


@contextmanager
def paper_style(changes: dict[str, Any] | None = None) -> Iterator[None]:
    """The user's own settings are set aside meanwhile, so that equal results give equal bytes."""
    with matplotlib.style.context(["default", _STYLE, changes or {}]):
        yield


class PaperFigure(Figure):
    """matplotlib reads the settings for fonts and ids when a figure is saved, not when it is made."""

    keeps_characters = False
    """Whether SVG holds characters for the viewer's fonts to draw, in place of their outlines."""

    def savefig(self, fname: Any, **options: Any) -> None:
        file_format = options.get("format") or Path(str(getattr(fname, "name", fname))).suffix[1:]
        named = isinstance(fname, str | Path) or "format" in options
        if named and file_format.lower() in _UNDATED:
            options["metadata"] = {**_UNDATED[file_format.lower()], **(options.get("metadata") or {})}
        with paper_style({"svg.fonttype": "none" if self.keeps_characters else "path"}):
            super().savefig(fname, **options)

    def to_bytes(self, file_format: str, **options: Any) -> bytes:
        content = io.BytesIO()
        self.savefig(content, format=file_format, **options)
        return content.getvalue()

    def _repr_png_(self) -> bytes:
        """A notebook shows a plain figure only once pyplot is in use."""
        return self.to_bytes("png", dpi=_NOTEBOOK_DPI)
