"""The pivot rule: a column is a parity position if it is independent of the columns to its right.

Eliminating in that order would fill H in. Instead the last M columns, the window, are triangulated in
whatever order is cheap, and the rule is recovered from two spaces that do not depend on the order:

- A column of the window depends on those to its right exactly if it is the first one of some vector in
  the window's null space.
- A column before the window matters only modulo the window's span, that is, through its products with
  the window's left null space.
"""

import numpy as np

from ldpc_rig.codes import packed
from ldpc_rig.codes.sparse import Adjacency, Indices
from ldpc_rig.codes.triangulation import Triangulation, xor_of


def parity_positions(name: str, rows: Adjacency, columns: Adjacency, usable: Indices) -> Indices:
    """The parity positions among the ascending columns `usable`."""
    # Empty rows and columns take no part, and would only swell the remainder.
    usable = usable[columns.degrees[usable] > 0]
    busy_rows = np.flatnonzero(rows.restricted(usable, len(columns)).degrees).astype(np.int32)
    columns = columns.restricted(busy_rows, len(rows))
    split = max(0, len(usable) - len(busy_rows))
    before, window = usable[:split][::-1], usable[split:]
    triangle = Triangulation(
        name, columns.transposed(len(busy_rows)).restricted(window, len(columns)), len(window)
    )
    nullity, null_space, left_null_space = _null_spaces(triangle, with_left=split > 0)
    if not nullity:
        return window

    dependent = _first_independent(triangle.substitute(null_space), nullity)
    parity = np.delete(window, dependent)
    if split:
        # The window is square here, so its two null spaces have the same dimension.
        weights = triangle.cancel(left_null_space)
        members = columns.lists()
        residues = [xor_of(weights, members[column]) for column in before.tolist()]
        del weights
        parity = np.concatenate([before[_first_independent(residues, nullity)][::-1], parity])
    return parity


def _null_spaces(triangle: Triangulation, *, with_left: bool) -> tuple[int, list[int], list[int]]:
    """The remainder's nullity, and bases of its null space and left null space.

    Bit i of an integer belongs to basis vector i; there is one integer a column, or a row.
    """
    width, height = len(triangle.inactive), len(triangle.leftover)
    matrix = (packed.with_identity if with_left else packed.from_integers)(triangle.remainder(), width)
    pivot_rows, pivot_columns = packed.eliminate(matrix, width, reduced=True)
    record = packed.row_bytes(width)

    free = np.delete(np.arange(width), pivot_columns)
    null_space = [0] * width
    for index, column in enumerate(free.tolist()):
        null_space[column] = 1 << index
    for row, column in zip(pivot_rows, pivot_columns, strict=True):
        bits = np.unpackbits(matrix[row, :record], bitorder="little")[free]
        null_space[column] = int.from_bytes(np.packbits(bits, bitorder="little").tobytes(), "little")

    if not with_left:
        return len(free), null_space, []
    vanished = packed.to_integers(matrix[np.delete(np.arange(height), pivot_rows), record:])
    del matrix
    return len(free), null_space, packed.to_integers(packed.transpose_integers(vanished, height))


def _first_independent(vectors: list[int], dimension: int) -> list[int]:
    """The places of the vectors that are independent of those before them."""
    return packed.eliminate(packed.transpose_integers(vectors, dimension), len(vectors))[1]
