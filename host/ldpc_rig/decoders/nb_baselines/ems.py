"""The check nodes of EMS (sections 2.3 and 3.1 of the thesis). Each answers lists U with lists V."""

import functools
import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ldpc_rig.decoders.nb_baselines.lists import EMPTY, SATURATED, Entries, joined, s_bubble_width
from ldpc_rig.decoders.nb_baselines.reference import Array

CHECK_NODES = ("forward-backward", "syndrome", "extended-forward", "hybrid")
_PAIR_DEPTH = 2
"""How far down their lists two inputs may deviate together."""
_OUTSIDE_SYNDROME_NODE = 6
"""The hybrid node is HB(degree - 6, 4, 2)."""

Lists = Sequence[Entries]


@dataclass(frozen=True)
class EmsNodes:
    cn: str
    nm: int
    syndromes: int
    offset: int
    presort: bool
    skip_above: int
    """The skip controller's threshold. No cost is above SATURATED."""
    largest = SATURATED

    def __call__(self, incoming: Array) -> tuple[Array, int]:
        _, degree, q = incoming.shape
        if degree == 1:
            return np.broadcast_to(np.where(np.arange(q), SATURATED, 0), incoming.shape), 0
        inputs = [Entries.truncated(costs, self.nm) for costs in incoming.swapaxes(0, 1)]

        def expanded(lists: Lists) -> Array:
            return np.stack([entries.expanded(q, self.offset) for entries in lists], axis=1)

        if self.presort:
            order, sorted_inputs = self._presorted(inputs)
            answers = expanded(self._process(sorted_inputs))
            answers = np.take_along_axis(answers, np.argsort(order)[..., None], axis=1)
        else:
            answers = expanded(self._process(inputs))
        skipped = self._may_skip(inputs)
        return np.where(skipped[:, None, None], expanded(inputs), answers), int(skipped.sum())

    def _may_skip(self, inputs: Lists) -> Array:
        """Say whether the best symbols satisfy the check, and every second best is far behind (3.1.6)."""
        satisfied = np.bitwise_xor.reduce([u.symbols[:, 0] for u in inputs]) == 0
        return np.asarray(satisfied & np.all([u.costs[:, 1] > self.skip_above for u in inputs], axis=0))

    def _presorted(self, inputs: Lists) -> tuple[Array, Lists]:
        """Sort the inputs by algorithm 2, the most reliable first. Each is cut to the length of its place."""
        costs, symbols = np.stack([u.costs for u in inputs], 1), np.stack([u.symbols for u in inputs], 1)
        order = np.argsort(-costs[:, :, 1], axis=1, kind="stable")
        frames = np.arange(len(order))
        return order, [
            Entries.of(costs[frames, edges, :length], symbols[frames, edges, :length])
            for edges, length in zip(order.T, presorted_lengths(len(inputs), self.nm), strict=True)
        ]

    def _process(self, inputs: Lists) -> Lists:
        nodes = (self._forward_backward, self._syndrome_based, self._extended_forward, self._hybrid)
        return nodes[CHECK_NODES.index(self.cn)](inputs)

    def _forward_backward(self, inputs: Lists) -> Lists:
        """Answer by section 2.3.1, with S-bubble nodes."""

        def elementary(a: Entries, b: Entries) -> Entries:
            return joined(a, b, self.nm + 2, s_bubble_width(self.nm)).without_redundancy(self.nm)

        forward = list(itertools.accumulate(inputs[:-1], elementary))
        backward = list(itertools.accumulate(inputs[:0:-1], elementary))[::-1]
        return [backward[0], *map(elementary, forward, backward[1:]), forward[-1]]

    def _syndrome_based(self, inputs: Lists) -> Lists:
        """Answer by the syndromes of algorithm 1."""
        paths = deviation_paths(tuple(map(len, inputs)))
        return self._decorrelated(_syndromes(inputs, paths).best(self.syndromes), inputs)

    def _extended_forward(self, inputs: Lists) -> Lists:
        """Answer by the extended forward nodes of equation 3.3."""
        return self._decorrelated(functools.reduce(self._extended, inputs, _nothing(inputs)), inputs)

    def _hybrid(self, inputs: Lists) -> Lists:
        """Answer by a syndrome node, extended forward nodes, and two forward-backward answers (3.1.4.5)."""
        in_node = max(len(inputs) - _OUTSIDE_SYNDROME_NODE, 0) if self.presort else 0
        start = _syndrome_node(inputs[:in_node]).best(self.syndromes) if in_node else _nothing(inputs)
        shared = functools.reduce(self._extended, inputs[in_node:-2], start)
        without_last, without_second_last = (self._extended(shared, u) for u in inputs[-2:])
        return [
            *self._decorrelated(self._extended(without_last, inputs[-1]), inputs[:-2]),
            without_second_last.without_redundancy(self.nm),
            without_last.without_redundancy(self.nm),
        ]

    def _extended(self, partial: Entries, u: Entries) -> Entries:
        return joined(partial, u.with_deviations(), self.syndromes, self.syndromes)

    def _decorrelated(self, syndromes: Entries, inputs: Lists) -> Lists:
        """Give each input the syndromes in which it does not itself deviate (equation 2.32)."""
        return [
            Entries.of(
                np.where(syndromes.deviations[..., i], EMPTY, syndromes.costs),
                syndromes.symbols ^ u.symbols[:, :1],
            ).without_redundancy(self.nm)
            for i, u in enumerate(inputs)
        ]


def presorted_lengths(degree: int, nm: int) -> list[int]:
    """The entries that each input keeps. At degree 12 and nm = 20 they go from 1 to 10, as in 3.1.3.1."""
    return [min(nm, -(-6 * max(nm, 16) // (min(degree, 12) * rank))) for rank in range(degree, 0, -1)]


@functools.cache
def deviation_paths(lengths: tuple[int, ...]) -> Array:
    """List the paths with no deviation, one of any depth, or two shallow ones.

    A row has a path's place in each list.
    """
    singles = [{i: depth} for i, length in enumerate(lengths) for depth in range(1, length)]
    shallow = [range(1, min(length, _PAIR_DEPTH + 1)) for length in lengths]
    pairs = [
        {i: a, k: b}
        for i, k in itertools.combinations([i for i, depths in enumerate(shallow) if depths], 2)
        for a, b in itertools.product(shallow[i], shallow[k])
    ]
    return _as_paths([{}, *singles, *pairs], len(lengths))


def _syndrome_node(inputs: Lists) -> Entries:
    """Form the syndromes with no deviation, or the first of either of the two least reliable inputs
    (3.1.4.3).
    """
    deviating = [i for i in range(len(inputs))[:-3:-1] if len(inputs[i]) > 1]
    return _syndromes(inputs, _as_paths([{}, *({i: 1} for i in deviating)], len(inputs)))


def _as_paths(depths: Sequence[dict[int, int]], inputs: int) -> Array:
    return np.array([[path.get(i, 0) for i in range(inputs)] for path in depths], np.uint8)


def _syndromes(inputs: Lists, paths: Array) -> Entries:
    """Form the syndromes by equations 2.28 to 2.30."""
    steps = list(zip(inputs, paths.T, strict=True))
    costs = np.minimum(sum(u.costs[:, places] for u, places in steps), SATURATED)
    symbols = functools.reduce(np.bitwise_xor, (u.symbols[:, places] for u, places in steps))
    return Entries(costs, symbols, np.broadcast_to(paths > 0, (len(costs), *paths.shape)))


def _nothing(inputs: Lists) -> Entries:
    """The one partial syndrome over no inputs."""
    zeros = np.zeros_like(inputs[0].costs[:, :1])
    return Entries.of(zeros, zeros)
