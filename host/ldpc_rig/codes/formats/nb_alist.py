"""Non-binary alist files: the header is `N M q`, and a coefficient follows each index."""

from collections.abc import Sequence

import numpy as np

from ldpc_rig.codes.conventions import EXPONENT, VALUE
from ldpc_rig.codes.formats.alist import read_graph
from ldpc_rig.codes.formats.reading import Listing, customs, symbol_bits
from ldpc_rig.codes.limits import check_image_size
from ldpc_rig.files import tables
from ldpc_rig.files.tables import Line

_KAISERSLAUTERN = (EXPONENT, "it is the custom of the Kaiserslautern database's alist files")
_MACKAY = (VALUE, "it is the custom of MacKay's alist files")


def read_nb_alist(name: str, lines: Sequence[Line], rows_first: bool | None) -> Listing:
    *sizes, q = lines[0].integers()
    check_image_size(lines[0].where, symbol_bits(lines[0], q), max(sizes), min(sizes))
    lines[1].integers()  # A note in place of the largest weights would be blamed on the lists.
    indices: list[int] = []
    coefficients: list[int] = []
    places: list[Line] = []

    def note_pairs(line: Line) -> list[int]:
        numbers = line.integers()
        if len(numbers) % 2:
            raise line.error(
                "the file is cut short: its last index has no coefficient. Get a complete copy."
                if line is lines[-1]
                else f"{len(numbers)} numbers are not pairs of an index and a coefficient. Correct them."
            )
        indices.extend(numbers[::2])
        coefficients.extend(numbers[1::2])
        places.extend([line] * (len(numbers) // 2))
        return numbers[::2]

    graph, transposed = read_graph(name, lines, rows_first, note_pairs)
    neighbours, numbers = tables.integer_array(indices), tables.integer_array(coefficients)
    # The entries of the column lists and of the row lists, each in the order of the graph's edges.
    by_column, by_row = np.flatnonzero(neighbours).reshape(2, -1)[:: -1 if transposed else 1]
    by_column = by_column[np.lexsort((graph.columns.owners(), neighbours[by_column]))]
    by_row = by_row[np.lexsort((neighbours[by_row], graph.rows.owners()))]
    wrong = np.flatnonzero(numbers[by_column] != numbers[by_row])
    if len(wrong):
        edge = wrong[0]
        one, other = by_column[edge], by_row[edge]
        raise places[one].error(
            f"row {neighbours[one]}, column {neighbours[other]} has the coefficient {numbers[one]} here, but "
            f"{numbers[other]} on line {places[other].number}. Correct one of them."
        )
    if neighbours.all():
        custom = customs(_KAISERSLAUTERN, _MACKAY)
    else:
        custom = customs((VALUE, f"{_MACKAY[1]}, which are padded like this one"), _KAISERSLAUTERN)
    return Listing("nb-alist", graph, q, numbers[by_row], lambda edge: places[by_row[edge]].where, custom)
