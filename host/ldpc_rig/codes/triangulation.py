"""Sparse elimination with inactivation: order most of a matrix into a triangle, without any fill-in."""

from collections.abc import Iterable, Sequence

from ldpc_rig.codes import limits
from ldpc_rig.codes.sparse import Adjacency
from ldpc_rig.errors import InputError


def xor_of(values: Sequence[int], selection: Iterable[int], total: int = 0) -> int:
    for index in selection:
        total ^= values[index]
    return total


class Triangulation:
    """Splits the columns into inactive ones and those that one row each then determines.

    `steps` holds the (row, column) pairs in solving order. The `leftover` rows are the others: written
    in terms of the inactive columns, they form the dense remainder. Values are Python integers whose bits
    are independent problems, so one pass serves many frames, or many basis vectors.
    """

    def __init__(self, name: str, rows: Adjacency, columns: int) -> None:
        self._row_columns = rows.lists()
        self._column_rows = rows.transposed(columns).lists()
        self.steps: list[tuple[int, int]] = []
        self.inactive = [column for column, members in enumerate(self._column_rows) if not members]
        self._peel(name)
        used = {row for row, _ in self.steps}
        self.leftover = [row for row in range(len(rows)) if row not in used]

    def _peel(self, name: str) -> None:
        row_columns, column_rows = self._row_columns, self._column_rows
        unknowns = [len(members) for members in row_columns]
        settled = [False] * len(column_rows)
        # Rows by their number of unknowns. A row stays in the lists it has left, and is skipped there.
        waiting: list[list[int]] = [[] for _ in range(max(unknowns, default=0) + 1)]
        for row, count in enumerate(unknowns):
            waiting[count].append(row)
        fewest = 1
        while fewest < len(waiting):
            if not waiting[fewest]:
                fewest += 1
                continue
            row = waiting[fewest].pop()
            if unknowns[row] != fewest:
                continue
            columns = [column for column in row_columns[row] if not settled[column]]
            if fewest > 1:
                # Inactivating the heavier columns brings the most rows nearer to one unknown.
                columns.sort(key=lambda column: len(column_rows[column]))
                self.inactive += columns[1:]
                self._check_remainder(name)
            self.steps.append((row, columns[0]))
            for column in columns:
                settled[column] = True
                for neighbour in column_rows[column]:
                    count = unknowns[neighbour] = unknowns[neighbour] - 1
                    if count:
                        waiting[count].append(neighbour)
                        if count < fewest:
                            fewest = count
        self._check_remainder(name)

    def _check_remainder(self, name: str) -> None:
        if len(self.inactive) > limits.MAX_REMAINDER:
            raise InputError(
                f"{name}: finding the rank and the encoder would take a dense elimination of more than "
                f"{limits.MAX_REMAINDER:,} columns, which is the limit. Use a shorter or sparser code, or "
                "reorder its columns so that the last ones are close to triangular."
            )

    def substitute(self, inactive_values: Iterable[int], targets: Sequence[int] | None = None) -> list[int]:
        """The value of every column, such that each row of the triangle sums to its target (or to 0)."""
        values = [0] * len(self._column_rows)
        for column, value in zip(self.inactive, inactive_values, strict=True):
            values[column] = value
        for row, column in self.steps:
            values[column] = xor_of(values, self._row_columns[row], targets[row] if targets else 0)
        return values

    def row_sums(self, values: Sequence[int], rows: Iterable[int]) -> list[int]:
        return [xor_of(values, self._row_columns[row]) for row in rows]

    def remainder(self) -> list[int]:
        """The leftover rows in terms of the inactive columns: bit i stands for `inactive[i]`."""
        values = self.substitute(1 << index for index in range(len(self.inactive)))
        return self.row_sums(values, self.leftover)

    def cancel(self, leftover_weights: Iterable[int]) -> list[int]:
        """The weight of every row, such that the weighted rows cancel in each column of the triangle."""
        weights = [0] * len(self._row_columns)
        for row, weight in zip(self.leftover, leftover_weights, strict=True):
            weights[row] = weight
        for row, column in reversed(self.steps):
            weights[row] = xor_of(weights, self._column_rows[column])
        return weights
