"""What AFF3CT prints: parameters and headings behind `#`, then rows with `|` between their cells."""

import re
from collections.abc import Sequence
from pathlib import Path

from ldpc_rig.files.tables import Line
from ldpc_rig.report.overlays.curve import Overlay

_AXES = {"EB/N0": "ebn0", "EP": "bsc"}
_TITLE = re.compile(r"title\s*=\s*(.+)", re.IGNORECASE)
_SECTION = re.compile(r"#\s*\*\s+(\w+)")
_PARAMETER = re.compile(r"#\s*\*\*\s*(.+?)\s*=\s*(.+)")


def is_aff3ct(lines: Sequence[Line]) -> bool:
    return any(_headings(line) for line in lines)


def _cells(line: Line) -> list[str]:
    return [cell.strip() for cell in re.split(r"\|+", line.text.strip().lstrip("#"))]


def _headings(line: Line) -> list[str]:
    names = [cell.upper() for cell in _cells(line)]
    return names if {"FRA", "BER", "FER"} <= set(names) else []


def read_aff3ct(path: Path, lines: Sequence[Line]) -> list[Overlay]:
    """A curve for each table in the file."""
    curves: list[Overlay] = []
    title, section, axis = path.stem, "", ""
    parameters: dict[tuple[str, str], str] = {}
    headings: list[str] = []
    for line in lines:
        text = " ".join(line.text.split())
        if found := _TITLE.match(text):
            title = found[1]
        elif found := _PARAMETER.match(text):
            parameters[section, found[1].lower()] = found[2].upper()
        elif found := _SECTION.match(text):
            section = found[1].lower()
        elif names := _headings(line):
            headings, axis = names, _axis(line, names, parameters.get(("channel", "type")))
            whole_codeword = parameters.get(("simulation", "coded monitoring")) == "YES"
            label = f"{title} ({len(curves) + 1})" if any(curve.label == title for curve in curves) else title
            curves.append(Overlay(label, str(path), _AXES[axis], "codeword" if whole_codeword else "info"))
        elif headings and _is_row(text):
            cells = _cells(line)
            if len(cells) != len(headings):
                raise line.error(
                    f"{len(cells)} cells under {len(headings)} headings; complete the row or delete it"
                )
            row = dict(zip(headings, cells, strict=True))
            for kind in ("fer", "ber"):
                # With no error seen, AFF3CT prints the rate that one error would give.
                curves[-1].add(line, kind, row[axis], "0" if row.get("FE") == "0" else row[kind.upper()])
    return curves


def _is_row(text: str) -> bool:
    """A star ends the progress line of a point that is still running."""
    looks_like_data = "|" in text or re.fullmatch(r"[-+.,\de ]*\d[-+.,\de ]*", text)
    return bool(looks_like_data) and not text.startswith("#") and not text.endswith("*")


def _axis(line: Line, headings: Sequence[str], channel: str | None) -> str:
    axis = next((name for name in _AXES if name in headings), None)
    if axis is None:
        raise line.error(
            "no column is headed Eb/N0 or EP; only curves against one of these can be laid over a plot"
        )
    if axis == "EP" and channel not in (None, "BSC"):
        raise line.error(
            f"EP here belongs to the {channel}, so it is no crossover probability; use a run on the BSC"
        )
    return axis
