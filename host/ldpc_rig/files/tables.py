"""Tables of numbers as editors, spreadsheets and scripts save them."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.errors import InputError
from ldpc_rig.files.reading import as_text, tidied

# A spreadsheet's error values also begin with #, and must not hide the rest of their line.
_COMMENT = re.compile(r"#(?!N/A|NV\b|NUM!|DIV/0!|VALUE!|REF!|NAME\?)|//|(?:^|\s)[%!]|^```")
_LINE = re.compile("^.*", re.MULTILINE)
_DECORATION = str.maketrans(dict.fromkeys("\"'[]{}", " "))
_SUBSTANCE = re.compile(r"[^\s,;\"'\[\]{}]")
_WORDS = re.compile(r"[^\s,;]+")
_NUMBER_LIKE = re.compile(r"[-+.\d]+(e[-+]?\d+)?|[-+]?(inf|infinity|nan)|true|false|n/?a|#.+", re.IGNORECASE)
_WHOLE_NUMBER = re.compile(r"[-+]?\d{1,30}([.,]\d{0,30})?([eE][-+]?\d{1,2})?")


class Line(NamedTuple):
    """A line that holds data. `text` is without its comment."""

    source: str
    number: int
    text: str

    @property
    def where(self) -> str:
        return f"{self.source}, line {self.number}"

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.where}: {cause}")

    def cells(self) -> list[str]:
        """Split at semicolons, commas or tabs, which keep empty cells, and then at spaces."""
        text = undecorated(self.text)
        if text.count(";") == 1:
            text = text.rstrip(" ").removesuffix(";")  # The end of a row in MATLAB.
        separator = next((mark for mark in ";,\t" if mark in text), None)
        if separator is None:
            return text.split()
        return [word for cell in text.split(separator) for word in cell.split() or [""]]

    def filled_cells(self) -> list[str]:
        return [cell for cell in self.cells() if cell]

    def integers(self) -> list[int]:
        numbers = []
        for cell in self.filled_cells():
            number = integer_in(cell)
            if number is None:
                raise self.error(f"{quoted(cell)} is not a whole number. Correct it, or put # before a note.")
            numbers.append(number)
        return numbers

    def is_caption(self) -> bool:
        """Whether this is a title or a row of headings, as opposed to data with a slip in it."""
        words = _WORDS.findall(undecorated(self.text))
        numbers = sum(1 for word in words if _NUMBER_LIKE.fullmatch(word))
        if numbers == len(words):
            return len(words) == 1 and len(words[0]) > 2 and set(words[0]) == {"-"}
        return 2 * numbers <= len(words) or (numbers <= 3 and len(words[0]) > 2 and words[0][:2].isalpha())


def undecorated(text: str) -> str:
    return text.translate(_DECORATION)


def quoted(cell: str) -> str:
    return repr(cell if len(cell) <= 24 else cell[:24] + "...")


def integer_in(cell: str) -> int | None:
    """The integer that a cell spells, also as 3.0, 3,0 or 3.0e+00."""
    if cell.isdecimal() and len(cell) <= 30:
        return int(cell)
    if _WHOLE_NUMBER.fullmatch(cell):
        value = float(cell.replace(",", "."))
        if value.is_integer():
            return int(value)
    return None


def integer_array(numbers: Iterable[int]) -> NDArray[np.int64]:
    """Make an array of integers.

    Numbers too large for the array are clipped, to a size that every check of a range refuses.
    """
    return np.array(np.fromiter(numbers, np.float64).clip(-1e15, 1e15), np.int64)


def table_text(data: bytes) -> str | None:
    """Return the text with plain minus signs and spaces, or None if the data is not text."""
    # DOS ends a text file with Ctrl-Z.
    text = as_text(data.rpartition(b"\x1a")[0] if data[-8:].rstrip().endswith(b"\x1a") else data)
    return None if text is None else tidied(text)


def numbered_lines(source: str, text: str) -> Iterator[Line]:
    """Yield every line as it stands."""
    for number, line in enumerate(_LINE.finditer(text), 1):
        yield Line(source, number, line[0])


def content_lines(source: str, text: str) -> Iterator[Line]:
    """Yield the lines that hold more than comments and separators."""
    for line in numbered_lines(source, text):
        if comment := _COMMENT.search(line.text):
            line = line._replace(text=line.text[: comment.start()])
        if _SUBSTANCE.search(line.text):
            yield line
