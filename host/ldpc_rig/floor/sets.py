"""Sets of columns as subgraphs of the Tanner graph."""

from collections import Counter
from collections.abc import Iterable

from ldpc_rig.codes import Code

Columns = tuple[int, ...]


class TannerGraph:
    def __init__(self, code: Code) -> None:
        self.z = code.z
        self.checks_of, self.columns_of = code.columns.lists(), code.rows.lists()

    def shifted(self, columns: Iterable[int], shift: int) -> Columns:
        z = self.z
        return tuple(sorted(column - column % z + (column + shift) % z for column in columns))

    def _candidates(self, columns: Columns) -> list[Columns]:
        """List the set's shifts that begin at the start of a block."""
        first_block = min(columns) // self.z
        return [self.shifted(columns, -column) for column in columns if column // self.z == first_block]

    def canonical(self, columns: Iterable[int]) -> Columns:
        """The same for all cyclic shifts of a set."""
        return min(self._candidates(tuple(columns)))

    def shifts(self, columns: Columns) -> int:
        """How many different sets its cyclic shifts are."""
        candidates = self._candidates(columns)
        return self.z // candidates.count(min(candidates))

    def odd_checks(self, columns: Iterable[int]) -> set[int]:
        odd: set[int] = set()
        for column in columns:
            odd.symmetric_difference_update(self.checks_of[column])
        return odd

    def completed(self, columns: Columns) -> Columns:
        """Add each further column that leaves fewer odd checks."""
        while True:
            odd = self.odd_checks(columns)
            touching = Counter(
                column for check in odd for column in self.columns_of[check] if column not in columns
            )
            better = [column for column, times in touching.items() if 2 * times > len(self.checks_of[column])]
            if not better:
                return self.canonical(columns)
            columns = (*columns, min(better))

    def is_absorbing(self, columns: Columns, unsatisfied: set[int]) -> bool:
        """Whether each column has more satisfied checks than unsatisfied ones."""
        return all(
            2 * len(unsatisfied.intersection(self.checks_of[column])) < len(self.checks_of[column])
            for column in columns
        )
