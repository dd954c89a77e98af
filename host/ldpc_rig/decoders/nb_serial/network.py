"""A check node as a network of elementary nodes. The reference, the kernel and the RTL all follow one.

Every list is relative to its best symbol, so its first entry is (0, 0). Lists are numbered: the inputs by
their position after presorting, then the syndrome node's, and then each elementary node's.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ldpc_rig.decoders.nb_baselines.lists import Entries, added, bubbles
from ldpc_rig.decoders.nb_baselines.reference import Array


@dataclass(frozen=True)
class Node:
    left: int
    right: int
    rows: tuple[int, ...]
    """Its map of bubbles: for each entry of the left list, how many of the right one it is added to."""
    length: int
    marks: bool = False
    """Whether it notes where an entry deviates, for the decorrelation. Its right list is then an input."""

    @property
    def places(self) -> Array:
        """The bubbles (a, b), in the order that decides ties."""
        most = len(self.rows) * self.rows[0]
        a, b = places = bubbles(len(self.rows), self.rows[0], most, most)
        return np.asarray(places[:, b < np.array(self.rows)[a]])

    def candidates(self, lists: Sequence[Entries]) -> Entries:
        left, right = lists[self.left], lists[self.right]
        return added(left, right.with_deviations() if self.marks else right, self.places)


@dataclass(frozen=True)
class Network:
    presorted: bool
    input_lengths: tuple[int, ...]
    syndrome_inputs: int
    """The first so many positions go to the syndrome node."""
    syndrome_length: int
    nodes: tuple[Node, ...]
    outputs: tuple[int, ...]
    """The list that answers each position."""
    decorrelated: int
    """The first so many positions take only those entries of their list in which they do not deviate."""

    @property
    def degree(self) -> int:
        return len(self.input_lengths)

    @property
    def lengths(self) -> list[int]:
        """Of every list."""
        return [*self.input_lengths, self.syndrome_length, *(node.length for node in self.nodes)]

    def lists(self, inputs: Sequence[Entries]) -> list[Entries]:
        lists = [u.at(slice(length)) for u, length in zip(inputs, self.input_lengths, strict=True)]
        lists.append(self._syndrome_node(inputs))
        for node in self.nodes:
            lists.append(node.candidates(lists).best(node.length))
        return lists

    def _syndrome_node(self, inputs: Sequence[Entries]) -> Entries:
        """Take the second entries of its inputs, from the last backwards. Presorting has ordered them."""
        positions = range(self.syndrome_inputs)[::-1][: self.syndrome_length - 1]
        entries = [inputs[0].at(slice(1)), *(inputs[position].at(slice(1, 2)) for position in positions)]
        deviations = np.array([-1, *positions])[:, None] == np.arange(self.syndrome_inputs)
        costs = np.hstack([entry.costs for entry in entries])
        return Entries(
            costs,
            np.hstack([entry.symbols for entry in entries]),
            np.broadcast_to(deviations, (len(costs), *deviations.shape)),
        )


def whole_network(split: tuple[int, int, int], nm: int, most: int, width: int, *, presorted: bool) -> Network:
    """Build HB(split) of section 3.1.4.5, with every bubble that can be among the `most` best.

    Forward-backward and extended-forward nodes are its two extremes. A map has `width` rows and columns.
    """
    in_syndrome_node, extended, last = split
    degree, shared = sum(split), in_syndrome_node + extended
    lengths = [*[nm] * degree, min(in_syndrome_node + 1, most)]
    nodes: list[Node] = []

    def join(left: int, right: int, marks: bool = False) -> int:
        rows = tuple(np.bincount(bubbles(lengths[left], lengths[right], most, width)[0]).tolist())
        nodes.append(Node(left, right, rows, min(most, sum(rows)), marks))
        lengths.append(nodes[-1].length)
        return len(lengths) - 1

    # Entry i is over the positions below i. Without shared positions, there is no use for a whole syndrome.
    forward = {in_syndrome_node: degree} if shared else {1: 0}
    for position in range(min(forward), degree if shared else degree - 1):
        forward[position + 1] = join(forward[position], position, marks=position < shared)
    # Entry i is over the positions from i on.
    backward = {degree - 1: degree - 1}
    for position in range(degree - 2, shared, -1):
        backward[position] = join(backward[position + 1], position)

    def answer(position: int) -> int:
        if position < shared:
            return forward[degree]
        if position == degree - 1:
            return forward[position]
        return join(forward[position], backward[position + 1]) if position else backward[1]

    outputs = tuple(map(answer, range(shared + last)))
    return Network(
        presorted, (nm,) * degree, in_syndrome_node, lengths[degree], tuple(nodes), outputs, shared
    )


def presort(inputs: Sequence[Entries]) -> tuple[Array, list[Entries]]:
    """Put the most reliable input first, and of equals the earlier. Return the port at each position too."""
    costs, symbols = np.stack([u.costs for u in inputs], 1), np.stack([u.symbols for u in inputs], 1)
    ports, frames = np.argsort(-costs[:, :, 1], axis=1, kind="stable"), np.arange(len(costs))
    return ports, [Entries.of(costs[frames, port], symbols[frames, port]) for port in ports.T]
