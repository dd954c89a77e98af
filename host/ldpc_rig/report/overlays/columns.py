"""A table with headings, as spreadsheets, scripts and plot digitisers save it."""

import csv
import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ldpc_rig.channel_kinds import KINDS
from ldpc_rig.files.tables import Line, quoted
from ldpc_rig.report.overlays.curve import Overlay, is_missing, number
from ldpc_rig.report.spreadsheet import FORMULA_STARTS
from ldpc_rig.report.text import COUNTED_BITS

_SEPARATORS = ("\t", ";", ",", "|", " ")
# A spreadsheet's error values also begin with #, and must not hide their row.
_COMMENT = re.compile(r"\s*(#(?!N/A|NUM!|DIV/0!|VALUE!|REF!|NAME\?)|%|//)")
_SUMMARY_ROWS = ("total", "sum", "mean", "average")
# Headings are matched in lower case, with one space for each run of other characters.
_AXES = {
    "bsc": re.compile(r"(bsc )?(p|ep|bsc|alpha|\u03b1|cross ?over( ?prob(ability)?)?( p| alpha| \u03b1)?)"),
    "ebn0": re.compile(r"e ?b ?n ?[0o]( in)?( ?d ?b)?"),
}
_RATES = {
    "fer": re.compile(r"\b(fer|bler|wer|(frame|block|word) ?error ?rate)\b"),
    "ber": re.compile(r"\b(ber|bit ?error ?rate)\b"),
}
_NOT_A_RATE = re.compile(
    r"\b(low(er)?|lo|high(er)?|hi|upper|ci|std|err|log(10)?|raw|uncoded)\b|^\w+ m(in|ax)$"
)
_MOST_TITLE_LINES = 20
_LABELS = ("label", "series", "name", "curve", "decoder")
_EXAMPLE = "such as `crossover,FER,BER` or `Eb/N0,FER,BER`"


class _RateColumn(NamedTuple):
    position: int
    kind: str
    curve: str
    """What its heading says besides the rate, as in `FER GDBF`."""


class _Heading(NamedTuple):
    line: Line
    separator: str
    cells: Sequence[str]
    rates: Sequence[_RateColumn]
    axes: Sequence[tuple[int, str | None]]
    """Positions and channels. A report's own CSV names the channel in each row."""

    def position(self, *names: str) -> int | None:
        plain = [_plain(cell) for cell in self.cells]
        return next((plain.index(name) for name in names if name in plain), None)

    def cell(self, row: Sequence[str], position: int) -> str:
        """Return a cell, with the percent sign of its heading if that has one."""
        cell = row[position]
        return f"{cell.rstrip('%')}%" if "%" in self.cells[position] and not is_missing(cell) else cell


def read_columns(path: Path, lines: Sequence[Line]) -> list[Overlay]:
    if not lines:
        return []
    lines = _with_cells_unbroken(lines)
    heading = _find_heading(lines)
    label_column, count_column = heading.position(*_LABELS), heading.position("count")
    axis, axis_channel = heading.axes[0]
    channel_column = heading.position("channel") or 0
    curves: dict[tuple[str, str, str], Overlay] = {}
    label = ""
    for line in lines:
        row = _row(line, heading) if line.number > heading.line.number else None
        if row is None:
            continue
        channel = axis_channel or row[channel_column].lower()
        if channel not in KINDS:
            raise line.error(f"there is no channel {quoted(channel)}; write {' or '.join(KINDS)}")
        if label_column is not None:
            # Merged cells leave the label in the first row only.
            label = unicodedata.normalize("NFC", row[label_column]) or label
            label = label[1:] if label[:1] == "'" and label[1:].lstrip().startswith(FORMULA_STARTS) else label
        count = row[count_column] if count_column is not None and row[count_column] in COUNTED_BITS else None
        for rate in heading.rates:
            name = ", ".join(filter(None, (label, rate.curve))) or path.stem
            curve = curves.setdefault((name, channel, count or ""), Overlay(name, str(path), channel, count))
            curve.add(line, rate.kind, heading.cell(row, axis), heading.cell(row, rate.position))
    return list(curves.values())


def _with_cells_unbroken(lines: Sequence[Line]) -> list[Line]:
    """A cell in quotes may go on in the next line, as a heading with its unit below it does."""
    joined: list[Line] = []
    for line in lines:
        if joined and joined[-1].text.count('"') % 2 and line.text.count('"') % 2:
            joined[-1] = joined[-1]._replace(text=f"{joined[-1].text} {line.text}")
        else:
            joined.append(line)
    return joined


def _plain(heading: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", heading).lower()))


def _split(line: Line, separator: str, text: str) -> list[str]:
    if separator == " ":
        text = " ".join(text.split())
    try:
        return [
            cell.strip() for cell in next(csv.reader([text], delimiter=separator, skipinitialspace=True), [])
        ]
    except csv.Error as error:
        raise line.error(f"this is not a row of a table ({error}); save the file as CSV") from None


def _as_heading(line: Line, separator: str) -> _Heading:
    text = line.text.lstrip("#%/")
    # Between spaces, a unit stays with its heading.
    cells = _split(line, separator, re.sub(r"\s+(?=[(\[])", "", text) if separator == " " else text)
    plain = [_plain(cell) for cell in cells]
    axes: list[tuple[int, str | None]]
    axes = [(i, kind) for i, name in enumerate(plain) for kind, axis in _AXES.items() if axis.fullmatch(name)]
    if not axes and {"value", "channel"} <= set(plain):
        axes = [(plain.index("value"), None)]
    rates = []
    for position, name in enumerate(plain):
        for kind, pattern in _RATES.items():
            if pattern.search(name) and not _NOT_A_RATE.search(name):
                rest = re.sub(pattern.pattern, "", cells[position].replace("_", " "), flags=re.IGNORECASE)
                rest = rest.strip(" -:,%()[]") if pattern.sub("", name).strip() else ""
                rates.append(_RateColumn(position, kind, rest))
    return _Heading(line, separator, cells, rates, axes)


def _find_heading(lines: Sequence[Line]) -> _Heading:
    """The last line before the numbers that names an axis and a rate. Titles may stand above it."""
    candidates: list[_Heading] = []
    numeric: list[Line] = []
    for line in lines:
        splits = [_as_heading(line, separator) for separator in _SEPARATORS]
        numbers = max(sum(number(cell) is not None for cell in split.cells) for split in splits[:-1])
        words = [number(word) is not None for word in splits[-1].cells]
        is_comment = _COMMENT.match(line.text)
        if not is_comment and (numbers > 1 or sum(words) > max(1, len(words) / 2)):
            numeric.append(line)
            # Before any heading, it may be a title such as "Table 3, 2017".
            if candidates or len(numeric) > _MOST_TITLE_LINES:
                break
        candidates += [split for split in reversed(splits) if split.rates and len(split.cells) > 1]
    complete = [candidate for candidate in candidates if candidate.axes]
    if not candidates:
        raise (numeric or lines)[0].error(
            f"no heading names a column FER or BER; put a line {_EXAMPLE} above the numbers"
        )
    if not complete:
        raise candidates[-1].line.error(
            "no heading says what the rates are plotted against (SNR could be Eb/N0 or Es/N0); "
            f"use headings {_EXAMPLE}"
        )
    heading = complete[-1]
    if len(heading.axes) > 1:
        names = " and ".join(quoted(heading.cells[position]) for position, _ in heading.axes)
        raise heading.line.error(f"{names} could each be the axis; keep one of these columns")
    if len({rate[1:] for rate in heading.rates}) < len(heading.rates):
        raise heading.line.error(
            "two columns hold the same rate; name their curves, as in `FER GDBF,FER PGDBF`"
        )
    return heading


def _row(line: Line, heading: _Heading) -> list[str] | None:
    """A cell for each heading, or None for a line without data: a note, a total or a repeated heading."""
    starts_with_label = heading.position(*_LABELS) == 0
    cells = _split(line, heading.separator, line.text)
    is_full_row = len(cells) == len(heading.cells) and number(cells[heading.axes[0][0]]) is not None
    if _COMMENT.match(line.text) and not (starts_with_label and is_full_row):
        return None
    if _plain(cells[0]) in _SUMMARY_ROWS:
        return None
    has_numbers = any(number(cell) is not None for cell in cells)
    if not has_numbers and not re.match(r"\s*[-+.]?\d", line.text):
        return None
    width = len(heading.cells)
    if any(cells[width:]) or (len(cells) < width and (heading.separator == " " or len(cells) == 1)):
        raise line.error(
            f"{len(cells)} cells under {width} headings; separate them as on line {heading.line.number}, "
            "write decimals with a point, and put - where a rate is missing"
        )
    return cells + [""] * (width - len(cells))
