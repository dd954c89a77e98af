"""H over GF(2^m) written out in full. No entry is 0, or in a table of exponents -1, a dash or -inf."""

import re
from collections.abc import Sequence

import numpy as np

from ldpc_rig.codes.code import Code
from ldpc_rig.codes.conventions import EXPONENT, VALUE_MINUS_1
from ldpc_rig.codes.field import Field
from ldpc_rig.codes.formats.reading import MATRIX_CUSTOMS, Listing
from ldpc_rig.codes.limits import check_image_size, check_size
from ldpc_rig.files import tables
from ldpc_rig.files.tables import Line

_NO_EXPONENT = re.compile(r"-+|-inf(inity)?|-1([.,]0*)?(e\+?0+)?", re.IGNORECASE)
_EXPONENT_CUSTOMS = ((EXPONENT, "it is the custom of tables with -1 for no entry"), (VALUE_MINUS_1, ""))


def read_nb_dense(name: str, lines: Sequence[Line], field: Field) -> Listing:
    shape = _filled(lines[0])
    check_image_size(lines[0].where, field.bits, len(shape), len(lines))
    table = np.empty((len(lines), len(shape)), np.int16)
    for row, line in enumerate(lines):
        if _filled(line) != shape:
            raise line.error(
                f"this row of H does not fill the same {len(shape)} cells as line {lines[0].number}. Give "
                "every row a number for each column: for no entry 0, or -1 among exponents."
            )
        cells = line.filled_cells()
        numbers = {cell: _number(line, cell, field.q) for cell in dict.fromkeys(cells)}
        table[row] = [numbers[cell] for cell in cells]
    absent = min(0, table.min())
    check_size(lines[0].where, len(shape), len(lines), int(np.count_nonzero(table != absent)))
    rows, columns = np.nonzero(table != absent)
    graph = Code.from_dense(name, table != absent)
    coefficients = table[rows, columns].astype(np.int64)
    customs = _EXPONENT_CUSTOMS if absent else MATRIX_CUSTOMS
    return Listing("dense", graph, field.q, coefficients, lambda edge: lines[rows[edge]].where, customs)


def _filled(line: Line) -> list[int]:
    return [place for place, cell in enumerate(line.cells()) if cell]


def _number(line: Line, cell: str, q: int) -> int:
    number = -1 if _NO_EXPONENT.fullmatch(cell) else tables.integer_in(cell)
    if number is None or not -1 <= number < q:
        raise line.error(
            f"{tables.quoted(cell)} is not an entry of H over GF({q}). Write 0 to {q - 1}, or -1 for no "
            "entry among exponents."
        )
    return number
