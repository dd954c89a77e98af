"""Solves for the parity bits, given which columns they are."""

from ldpc_rig.codes import packed
from ldpc_rig.codes.sparse import Adjacency, Bits, Indices
from ldpc_rig.codes.triangulation import Triangulation


class ParitySolver:
    """The columns `positions` must be independent and span the columns that carry information."""

    def __init__(self, name: str, rows: Adjacency, columns: int, positions: Indices) -> None:
        self.positions = positions
        self._triangle = Triangulation(name, rows.restricted(positions, columns), len(positions))
        width = len(self._triangle.inactive)
        remainder = self._triangle.remainder()
        kept = [index for index, row in enumerate(remainder) if row]
        if len(kept) > width:
            # H has dependent rows. Any independent set of them implies the others.
            matrix = packed.from_integers([remainder[index] for index in kept], width)
            kept = [kept[index] for index in packed.eliminate(matrix, width)[0]]
        self._dense_rows = [self._triangle.leftover[index] for index in kept]
        matrix = packed.with_identity([remainder[index] for index in kept], width)
        del remainder
        pivot_rows, _ = packed.eliminate(matrix, width, reduced=True)
        self._inverse = matrix[pivot_rows, packed.row_bytes(width) :]

    def solve(self, syndromes: Bits) -> Bits:
        """The parity bits [frames, positions] that cancel the syndromes [frames, rows]."""
        frames = len(syndromes)
        triangle = self._triangle
        targets = packed.to_integers(packed.pack(syndromes.T))
        values = triangle.substitute([0] * len(triangle.inactive), targets)
        if triangle.inactive:
            # What the dense rows miss with the inactive bits at 0 determines those bits.
            sums = triangle.row_sums(values, self._dense_rows)
            misses = [total ^ targets[row] for total, row in zip(sums, self._dense_rows, strict=True)]
            inactive = packed.multiply(self._inverse, packed.from_integers(misses, frames))
            values = triangle.substitute(packed.to_integers(inactive), targets)
        return packed.unpack(packed.from_integers(values, frames), frames).T
