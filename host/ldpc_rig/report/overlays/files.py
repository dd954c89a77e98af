"""Open a file of published curves, and hand it to the reader of its format."""

import os
import re
from collections.abc import Iterable
from pathlib import Path

from ldpc_rig.errors import InputError
from ldpc_rig.files.reading import read_bytes
from ldpc_rig.files.tables import numbered_lines, table_text
from ldpc_rig.report.overlays.aff3ct import is_aff3ct, read_aff3ct
from ldpc_rig.report.overlays.columns import read_columns
from ldpc_rig.report.overlays.curve import Overlay

OverlayLike = str | os.PathLike[str] | Overlay

_MAX_BYTES = 16 << 20
_TERMINAL_COLOUR = re.compile(rb"\x1b\[[0-9;]*m")


def read_overlays(sources: OverlayLike | Iterable[OverlayLike]) -> list[Overlay]:
    if isinstance(sources, str | os.PathLike | Overlay):
        sources = [sources]
    return [curve for s in sources for curve in ([s] if isinstance(s, Overlay) else _read_file(Path(s)))]


def _read_file(path: Path) -> list[Overlay]:
    text = table_text(_TERMINAL_COLOUR.sub(b"", read_bytes(path, _MAX_BYTES)))
    if text is None:
        raise InputError(f"{path} is not text; an overlay is AFF3CT's output, or a table saved as CSV")
    lines = [line for line in numbered_lines(str(path), text) if line.text.strip()]
    reader = read_aff3ct if is_aff3ct(lines) else read_columns
    curves = [curve for curve in reader(path, lines) if curve.rates]
    if not curves:
        raise InputError(
            f"{path} holds no error rates; an overlay needs headings and at least one row of numbers"
        )
    return curves
