"""H written out in zeros and ones.

No useful base matrix looks like that: it would have no empty block, and no shift above 1.
"""

import re
from collections.abc import Sequence

import numpy as np

from ldpc_rig.codes.code import Code
from ldpc_rig.codes.limits import check_size
from ldpc_rig.files.tables import Line, integer_in

_BIT_STRING = re.compile("[01]+")
_WIDEST_HEADER = 3


def read_dense(name: str, lines: Sequence[Line]) -> Code | None:
    """The code, or None unless the lines are a table of zeros and ones."""
    rows = []
    for line in lines:
        bits = _bits(line)
        if bits is None:
            return None
        rows.append(bits)
    # Empty cells that differ from row to row are the empty blocks of a base matrix.
    if any(" " in bits for bits in rows) and len({bits.rstrip().replace("1", "0") for bits in rows}) > 1:
        return None
    rows = [bits.replace(" ", "") for bits in rows]
    width = len(rows[0])
    for line, bits in zip(lines, rows, strict=True):
        if len(bits) != width:
            if width <= _WIDEST_HEADER:
                return None
            raise line.error(
                f"this row of H has {len(bits)} cells, but line {lines[0].number} has {width}. "
                "Give every row a 0 or 1 for each column."
            )
    check_size(lines[0].where, width, len(rows), sum(bits.count("1") for bits in rows))
    return Code.from_dense(
        name, np.frombuffer("".join(rows).encode(), np.uint8).reshape(-1, width) == ord("1")
    )


def _bits(line: Line) -> str | None:
    """A digit for each bit, and a space for each empty cell."""
    cells = line.cells()
    filled = [cell for cell in cells if cell]
    if len(filled) == 1 and _BIT_STRING.fullmatch(filled[0]):
        return "".join(cell or " " for cell in cells)
    digits = {cell: _digit(cell) for cell in set(filled)}
    if not digits or not set(digits.values()) <= {"0", "1"}:
        return None
    return "".join(digits.get(cell, " ") for cell in cells)


def _digit(cell: str) -> str:
    return {"false": "0", "true": "1"}.get(cell.lower()) or str(integer_in(cell))
