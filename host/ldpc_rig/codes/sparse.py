"""Compressed adjacency lists: one side of a Tanner graph."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Bits = NDArray[np.uint8]
Indices = NDArray[np.int32]
_Array = TypeVar("_Array", bound=NDArray[Any])

_GATHER_BYTES = 1 << 22


def read_only(array: _Array) -> _Array:
    array.flags.writeable = False
    return array


@dataclass(frozen=True, eq=False)
class Adjacency:
    """Node i has the neighbours `members[starts[i]:starts[i + 1]]`, in ascending order."""

    starts: Indices
    members: Indices

    @classmethod
    def from_pairs(cls, count: int, nodes: NDArray[Any], neighbours: NDArray[Any]) -> Adjacency:
        starts = np.zeros(count + 1, np.int32)
        starts[1:] = np.cumsum(np.bincount(nodes, minlength=count))
        members = neighbours[np.lexsort((neighbours, nodes))].astype(np.int32)
        return cls(read_only(starts), read_only(members))

    def __len__(self) -> int:
        return len(self.starts) - 1

    @cached_property
    def degrees(self) -> Indices:
        return read_only(np.diff(self.starts))

    def owners(self) -> Indices:
        """The node that each entry of `members` belongs to."""
        return np.repeat(np.arange(len(self), dtype=np.int32), self.degrees)

    def transposed(self, count: int) -> Adjacency:
        return Adjacency.from_pairs(count, self.members, self.owners())

    def restricted(self, kept: Indices, count: int) -> Adjacency:
        """Keep only the neighbours `kept`, out of `count`, and renumber them by their place in it."""
        place = np.full(count, -1, np.int32)
        place[kept] = np.arange(len(kept))
        members = place[self.members]
        return Adjacency.from_pairs(len(self), self.owners()[members >= 0], members[members >= 0])

    def lists(self) -> list[list[int]]:
        members = self.members.tolist()
        return [members[start:stop] for start, stop in pairwise(self.starts.tolist())]

    @cached_property
    def by_degree(self) -> list[tuple[NDArray[np.intp], NDArray[np.intp]]]:
        """List, for each degree above 0, its nodes and their neighbours as a table [degree, nodes]."""
        groups = []
        for degree in sorted(set(self.degrees.tolist()) - {0}):
            nodes = np.flatnonzero(self.degrees == degree)
            table = self.members[self.starts[nodes] + np.arange(degree)[:, None]]
            groups.append((nodes, table.astype(np.intp)))
        return groups

    def parities(self, words: Bits) -> Bits:
        """XOR over each node's neighbours: [frames, neighbours] to [frames, nodes]."""
        result = np.empty((len(words), len(self)), np.uint8)
        step = max(64, _GATHER_BYTES // max(1, len(self.members)))
        for start in range(0, len(words), step):
            # With frames along the fast axis, a gather copies runs instead of single bytes.
            planes = np.ascontiguousarray(words[start : start + step].T)
            sums = np.zeros((len(self), planes.shape[1]), np.uint8)
            for nodes, table in self.by_degree:
                sums[nodes] = np.bitwise_xor.reduce(planes.take(table, axis=0), axis=0)
            result[start : start + step] = sums.T
        return result
