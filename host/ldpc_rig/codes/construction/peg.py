"""Progressive edge growth (Hu, Eleftheriou and Arnold 2005)."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.codes import graph
from ldpc_rig.codes.code import Code
from ldpc_rig.codes.construction import Deadline
from ldpc_rig.codes.limits import check_size


def make_peg(name: str, m: int, weights: Sequence[int], girth: int, seed: int, deadline: Deadline) -> Code:
    n = len(weights)
    check_size(name, n, m, sum(weights))
    # The lightest bits grow first, since short cycles among them do the most harm.
    order = np.argsort(weights, kind="stable")
    edges = [(column, edge) for column, bit in enumerate(order) for edge in range(weights[bit])]
    random = np.random.default_rng(seed)
    while True:
        # Check m stands for an edge that has not grown.
        checks, degrees = np.full((max(weights), n), m), np.zeros(m)
        for column, edge in edges:
            deadline.check()
            candidates = _farthest(checks[:, :column], checks[:edge, column], m)
            checks[edge, column] = chosen = candidates[
                np.argmin(degrees[candidates] + random.random(len(candidates)))
            ]
            degrees[chosen] += 1
        grown = checks < m
        ones = np.column_stack([checks[grown], order[grown.nonzero()[1]], np.zeros(len(edges), int)])
        code = Code.from_circulants(name, m, n, 1, ones)
        if (graph.girth(code).value or girth) >= girth:
            return code


def _farthest(others: NDArray[np.intp], own: NDArray[np.intp], m: int) -> NDArray[np.intp]:
    """The checks that the bit cannot reach, or else those that it reaches last."""
    reached = np.zeros(m + 1, np.bool_)
    reached[own] = True
    while True:
        further = reached.copy()
        further[others[:, reached[others].any(axis=0)]] = True
        further[m] = False
        if further[:m].all() or np.array_equal(further, reached):
            return np.flatnonzero(~reached[:m])
        reached = further
