"""Turns a table pasted from a standard, a paper or a program into plain rows of cells."""

import re
from collections.abc import Iterator, Sequence

from ldpc_rig.files import tables
from ldpc_rig.files.tables import Line

# CCSDS writes the identity, the zero block and powers of the first shift; M is the block size.
_PHI = "[\u03a6\u03c6\u03d5]"
_CCSDS_NOTATION = ((r"\b0_?M\b", "-1"), (r"\bI_?M\b", "0"), (rf"{_PHI}\^?(?=\d)", ""), (" ?\u2295 ?", "+"))
_LATEX = re.compile(r"\\(begin|end)\{\w+\*?\}(\{[^}]*\})?|\\hline|\\\\|\$")
_ASSIGNMENT = re.compile(r"^\s*\w[\w \[\]]{0,80}=\s*([\w.]+\()?(?=[\[{])|(?<=\])\)")
_RULE = re.compile(r"[\s|+:]*(?:(?:-{3,}|={3,})[\s|+:]+)*(?:-{3,}|={3,})[\s|+:]*")
_INNER_LISTS = re.compile(r"[\]}]\s*,?\s*[\[{]")
_LEGEND = re.compile(r"\W*(table|figure|fig\.|notes?|source|copyright)\b", re.IGNORECASE)
_STATED_Z = re.compile(r"\bZ\s*=\s*([1-9][0-9]{0,5})\b(?! *[*^+] *[\w(]|[-/]\d)", re.IGNORECASE)
_FEWEST_LABELS = 4


def plain_lines(source: str, content: str) -> Iterator[Line]:
    """The lines of data and of captions, with one row of the table in each."""
    if re.search(_PHI, content):
        for pattern, plain in _CCSDS_NOTATION:
            content = re.sub(pattern, plain, content)
    has_brackets = "[" in content or "{" in content
    is_decorated = has_brackets or any(mark in content for mark in "|&\\")
    for line in tables.content_lines(source, content):
        if not is_decorated:
            yield line
            continue
        if "|" in line.text and _RULE.fullmatch(line.text):
            continue
        row = _ASSIGNMENT.sub("", _LATEX.sub("", line.text))
        if "|" in row or "&" in row:
            row = re.sub("[|&]", "\t", row.strip(" ").removeprefix("|").removesuffix("|"))
        parts = (line._replace(text=part) for part in (_rows_in(row) if has_brackets else [row]))
        yield from (part for part in parts if part.filled_cells())


def _rows_in(row: str) -> list[str]:
    """Split a line into the rows that it holds.

    Programs put several rows in a line, as [[1, 0], [0, 1]] or [1 0; 0 1].
    """
    parts = [part for part in tables.undecorated(row).split(";") if part.strip()]
    if len(parts) > 1 and len(parts[0].replace(",", " ").split()) > 1:
        return parts
    return _INNER_LISTS.split(row)


def is_legend(line: Line) -> bool:
    return _LEGEND.match(line.text) is not None


def stated_z(captions: Sequence[Line]) -> int | None:
    """The block size, if the captions give one and only one."""
    sizes = {int(size) for line in captions for size in _STATED_Z.findall(line.text)}
    return sizes.pop() if len(sizes) == 1 else None


def without_labels(lines: list[Line]) -> list[Line]:
    """Drop a line of column numbers together with a column of row numbers, as pandas and tables have."""
    corner, *headings = lines[0].cells() or [""]
    if len(headings) < _FEWEST_LABELS or tables.integer_in(corner) is not None or not _count_up(headings):
        return lines
    rows = [line.cells() for line in lines[1:]]
    if not rows or not all(len(cells) == len(headings) + 1 and any(cells[1:]) for cells in rows):
        return lines
    if not _count_up([cells[0] for cells in rows]):
        return lines
    return [line._replace(text="\t".join(cells[1:])) for line, cells in zip(lines[1:], rows, strict=True)]


def _count_up(cells: Sequence[str]) -> bool:
    numbers = list(map(tables.integer_in, cells))
    return any(numbers == list(range(first, first + len(cells))) for first in (0, 1))
