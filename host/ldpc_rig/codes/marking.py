"""Columns that the user marks as punctured or known, and positions written as ranges."""

import re
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.codes.code import Code, Mark
from ldpc_rig.errors import InputError
from ldpc_rig.files.reading import tidied

MARK_OPTIONS = {"punctured": Mark.PUNCTURED, "known": Mark.KNOWN}
_RANGE = re.compile(r"\s*([0-9]{1,12})\s*(?:-\s*([0-9]{1,12})\s*)?")


def marked(code: Code, options: Mapping[str, str]) -> Code:
    """The code with the marks that the options `punctured` and `known` give; other bits keep theirs."""
    chosen = {key: _chosen(code, key, str(options[key])) for key in MARK_OPTIONS if key in options}
    if not chosen:
        return code
    both = np.flatnonzero(np.sum(list(chosen.values()), axis=0) > 1)
    if len(both):
        raise InputError(
            f"{code.name}: {code.unit} {both[0]} is given as punctured and as known. Choose one."
        )
    marks = code.marks.copy()
    for key, bits in chosen.items():
        marks[bits] = MARK_OPTIONS[key]
    return code.with_marks(marks)


def mark_options(code: Code) -> dict[str, str]:
    """The options that give a code its marks."""
    ranges = {
        key: as_ranges(np.flatnonzero(code.marks == mark).tolist()) for key, mark in MARK_OPTIONS.items()
    }
    return {key: ",".join(parts) for key, parts in ranges.items() if parts}


def as_ranges(positions: list[int]) -> list[str]:
    """Write ascending positions as inclusive ranges, such as 0-61 and 93."""
    runs: list[list[int]] = []
    for position in positions:
        if runs and runs[-1][1] == position - 1:
            runs[-1][1] = position
        else:
            runs.append([position, position])
    return [str(first) if first == last else f"{first}-{last}" for first, last in runs]


def _chosen(code: Code, key: str, ranges: str) -> NDArray[np.bool_]:
    bits = np.zeros(code.n, np.bool_)
    for part in ranges.split(","):
        match = _RANGE.fullmatch(tidied(part))
        if not match or int(match[2] or match[1]) < int(match[1]):
            raise InputError(
                f"The code option {key} takes positions and rising ranges, such as 0-53,108, not {part!r}."
            )
        first, last = int(match[1]), int(match[2] or match[1])
        if last >= code.n:
            raise InputError(
                f"{code.name}: the option {key} names {code.unit} {last}, but the {code.unit}s go from 0 to "
                f"{code.n - 1}. Positions count from 0, and ranges include both ends."
            )
        bits[first : last + 1] = True
    return bits
