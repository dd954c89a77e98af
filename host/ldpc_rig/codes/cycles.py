"""Count a Tanner graph's short cycles, from its closed walks that never turn back.

Below twice the girth, such a walk is a cycle unless it has a tail, and those can be taken off (Stark and
Terras 1996). One root a block is enough, as in `graph.py`.
"""

import numpy as np

from ldpc_rig.codes.code import Code

_WORK_LIMIT = 3_000_000_000
_BATCH_CELLS = 1 << 22
_EXACT_BELOW = 2**53


def short_cycles(code: Code, girth: int) -> dict[int, int]:
    """Count the cycles of the girth and of up to two more lengths.

    Empty if the graph is too large or dense.
    """
    from scipy.sparse import bmat, csr_matrix

    lengths = [length for length in (girth, girth + 2, girth + 4) if length < 2 * girth]
    nodes = code.n + code.m
    roots = np.arange(0, nodes, code.z)
    if len(roots) * (2 * code.edges + nodes) * lengths[-1] > _WORK_LIMIT:
        return {}
    h = csr_matrix((np.ones(code.edges), code.row_columns, code.row_starts), (code.m, code.n))
    adjacency = bmat([[None, h.T], [h, None]], format="csr")
    degrees = np.concatenate([code.column_degrees, code.row_degrees]).astype(float)[:, None]
    closed = {length: np.zeros(len(roots)) for length in lengths}
    step = max(_BATCH_CELLS // nodes, 1)
    for first in range(0, len(roots), step):
        part = roots[first : first + step]
        before = np.zeros((nodes, len(part)))
        before[part, np.arange(len(part))] = 1
        walks = adjacency @ before
        for length in range(2, lengths[-1] + 1):
            walks, before = adjacency @ walks - (degrees - (length > 2)) * before, walks
            if length in closed:
                closed[length][first : first + step] = walks[part, np.arange(len(part))]
    if closed[lengths[-1]].sum() >= _EXACT_BELOW:
        return {}
    counts = {}
    for length in lengths:
        tails = sum((degrees[roots, 0] - 2) @ closed[shorter] for shorter in lengths if shorter < length)
        counts[length] = int(closed[length].sum() - tails) * code.z // (2 * length)
    return counts
