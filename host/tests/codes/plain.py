"""Slow and obvious versions of what the package computes, and matrices to try them on."""

from collections import deque

import numpy as np

from ldpc_rig.codes import Code, Mark


def dense(code):
    matrix = np.zeros((code.m, code.n), np.uint8)
    for block_row, block_column, shift in code.circulants.tolist():
        for k in range(code.z):
            matrix[block_row * code.z + k, block_column * code.z + (k + shift) % code.z] ^= 1
    return matrix


def info_positions(code):
    """The pivot rule, word for word."""
    matrix = dense(code)
    positions = []
    for column in reversed(range(code.n)):
        if code.marks[column] == Mark.KNOWN:
            continue
        holders = np.flatnonzero(matrix[:, column])
        if len(holders):
            matrix[holders] ^= matrix[holders[0]].copy()
        else:
            positions.append(column)
    return positions[::-1]


def girth_and_diameter(code):
    """A breadth-first search from every node. A graph in several pieces has no diameter."""
    neighbours = [[] for _ in range(code.n + code.m)]
    for row, column in np.argwhere(dense(code)).tolist():
        neighbours[column].append(code.n + row)
        neighbours[code.n + row].append(column)
    cycles, farthest, connected = set(), 0, True
    for root in range(len(neighbours)):
        depth, parent, queue = {root: 0}, {root: None}, deque([root])
        while queue:
            node = queue.popleft()
            for other in neighbours[node]:
                if other not in depth:
                    depth[other], parent[other] = depth[node] + 1, node
                    queue.append(other)
                elif other != parent[node]:
                    cycles.add(depth[node] + depth[other] + 1)
        farthest = max(farthest, *depth.values())
        connected &= len(depth) == len(neighbours)
    return min(cycles, default=None), farthest if connected else None


def from_ones(name, m, n, rows, columns):
    ones = np.unique(np.column_stack([rows, columns, np.zeros_like(rows)]), axis=0)
    return Code.from_circulants(name, m, n, 1, ones)


def random_regular(n, column_degree, row_degree, seed):
    m = n * column_degree // row_degree
    rows = np.random.default_rng(seed).permutation(np.repeat(np.arange(m), row_degree))
    return from_ones("regular", m, n, rows, np.repeat(np.arange(n), column_degree))


def random_quasi_cyclic(rng, block_rows, block_columns, z, density, marks=None):
    circulants = np.argwhere(rng.random((block_rows, block_columns, z)) < density / z)
    return Code.from_circulants("random", block_rows, block_columns, z, circulants, marks)
