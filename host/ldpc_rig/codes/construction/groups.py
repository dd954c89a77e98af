"""The groups whose regular representations fill a permutation array (Han 2007, 2.4.4)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Group:
    """Element a z + b is t^a u^b, where u has order z and u t = t u^twist. With one coset it is cyclic.

    Multiplying on the left turns each coset of u by some shift, so an array over it is still quasi-cyclic.
    """

    z: int
    cosets: int = 1
    twist: int = 1

    @property
    def order(self) -> int:
        return self.z * self.cosets

    def circulants(self, element: int) -> list[tuple[int, int, int]]:
        """The row, column and shift of each of the blocks that make up its permutation matrix."""
        turns, shift = divmod(element, self.z)
        return [
            (a, (a + turns) % self.cosets, shift * pow(self.twist, a, self.z) % self.z)
            for a in range(self.cosets)
        ]

    def permutation(self, element: int) -> NDArray[np.intp]:
        """The column of each row's one."""
        _, columns, shifts = np.array(self.circulants(element)).T
        return np.asarray(
            (columns[:, None] * self.z + (np.arange(self.z) + shifts[:, None]) % self.z).ravel()
        )


def non_abelian_groups(order: int) -> list[Group]:
    """List the semidirect products of two cyclic groups, such as the thesis's of order p q."""
    return [
        Group(z, order // z, twist)
        for z in range(3, order)
        if order % z == 0
        for twist in range(2, z)
        if pow(twist, order // z, z) == 1
    ]
