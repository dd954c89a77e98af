"""LLRs as hardware leaves them: raw samples, or the two's-complement words of `$readmemh` and its like."""

import re
from array import array
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.errors import InputError
from ldpc_rig.files.tables import numbered_lines, quoted
from ldpc_rig.frame_files.values import FileValues, check_count

RAW_TYPES = {"int8": "i1", "int16": "<i2", "float32": "<f4"}
WORD_LAYOUT = re.compile(r"(hex|bin|dec)([2-9]|[12]\d|3[0-2])")
RAW_REMEDY = "For raw LLRs, give --layout int8, int16 or float32."

_BASES = {"hex": 16, "bin": 2, "dec": 10}
_COMMENT = re.compile(r"/\*[\s\S]*?\*/|(?://|#).*")
_WORD = re.compile(r"[^\s,;]+")
_OPENING_CHARACTERS = 4096
_FEWEST_WORDS = 16


def raw_values(source: str, data: bytes, layout: str) -> FileValues:
    dtype = np.dtype(RAW_TYPES[layout])
    if len(data) % dtype.itemsize:
        raise InputError(f"{source} has {len(data)} bytes, which are no whole number of {layout} values.")
    check_count(source, len(data) // dtype.itemsize)
    values = np.frombuffer(data, dtype)
    return FileValues(values, np.array([len(values)]), lambda _: source)


def word_values(source: str, text: str, layout: str) -> FileValues:
    """Read two's-complement words.

    Line ends mean nothing here, as in a memory file. An address must be that of the next word.
    """
    base, bits = _BASES[layout[:3]], int(layout[3:])
    values = array("i")
    for line in numbered_lines(source, _without_comments(text)):
        for word in (match[0] for match in _WORD.finditer(line.text)):
            try:
                number = int(word[1:], 16) if word.startswith("@") else int(word, base)
            except ValueError:
                number = -1
            if word.startswith("@"):
                if number != len(values):
                    raise line.error(
                        f"{quoted(word)} is not the next address, @{len(values):x}. Give every word."
                    )
            elif not 0 <= number < 1 << bits:
                raise line.error(
                    f"{quoted(word)} is not a word of the layout {layout}. Correct it, or --layout."
                )
            else:
                values.append(number - (number >> bits - 1 << bits))
                check_count(source, len(values))
    return FileValues(np.asarray(values), np.array([len(values)]), lambda _: source)


def signed(source: str, words: NDArray[Any], bits: int) -> NDArray[np.float64]:
    """Return the values of two's-complement words that an array holds as unsigned numbers."""
    values = words.astype(np.float64)
    if not ((values >= 0) & (values < 2**bits) & (values % 1 == 0)).all():
        raise InputError(
            f"{source} holds numbers that are no unsigned words of {bits} bits. Correct --layout."
        )
    return np.where(values >= 2 ** (bits - 1), values - 2**bits, values)


def refuse_words(source: str, text: str) -> None:
    """Refuse text that starts like a memory file. Binary ones would pass for decimal numbers."""
    opening = _without_comments(text[:_OPENING_CHARACTERS])
    words = [word.replace("_", "") for word in opening.split()[:-1] if not word.startswith("@")]
    if len(words) < _FEWEST_WORDS or len(set(map(len, words))) > 1:
        return
    digits, width = "".join(words).lower(), len(words[0])
    if 2 <= width <= 32 and set(digits) == {"0", "1"} and any(word[0] == "0" for word in words):
        layout, task = f"bin{width}", "$readmemb"
    elif width <= 8 and re.fullmatch("[0-9a-f]*", digits) and re.search("[a-df]", digits):
        layout, task = f"hex{4 * width}", "$readmemh"
    else:
        return
    raise InputError(
        f"{source} looks like a {task} file of two's-complement words. If it is, give --layout {layout}, or "
        "the same with the words' true width; if it holds decimal numbers, give --layout text."
    )


def refuse_unsigned(source: str, table: FileValues) -> None:
    """Refuse whole numbers that lie just above 0 and just below a power of two, with nothing halfway."""
    values = table.values
    if len(values) < _FEWEST_WORDS or not 0 <= values.min() <= values.max() < 2**32 or (values % 1).any():
        return
    bits = int(values.max()).bit_length()
    low, high = values < 3 * 2**bits / 8, values >= 5 * 2**bits / 8
    if bits >= 4 and (low | high).all() and high.any() and (values[low] > 0).any():
        raise InputError(
            f"{source} has no negative LLR, and looks like unsigned two's-complement words of {bits} bits. "
            f"If it is, give --layout dec{bits}; to take the numbers as they are, give --layout text."
        )


def _without_comments(text: str) -> str:
    return _COMMENT.sub(lambda comment: " " + "\n" * comment[0].count("\n"), text)
