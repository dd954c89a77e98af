"""Seeded random codes."""

import numpy as np

from ldpc_rig.codes import Code, Mark


def irregular_code(seed, n=120, m=60):
    """No circulants, and column degrees from 1 to 6."""
    random = np.random.default_rng(seed)
    matrix = np.zeros((m, n), np.uint8)
    for column, degree in enumerate(random.choice([1, 2, 3, 4, 6], n, p=[0.02, 0.18, 0.5, 0.2, 0.1])):
        matrix[random.choice(m, degree, replace=False), column] = 1
    return Code.from_dense(f"irregular-{seed}", matrix)


def irregular_qc_code(seed, z=70, rows=4, columns=9):
    """With empty blocks, sums of circulants, and a block column that no check reaches."""
    random = np.random.default_rng(seed)
    circulants = [
        (row, column, shift)
        for row in range(rows)
        for column in range(columns - 1)
        for shift in random.choice(z, random.choice([0, 1, 2], p=[0.25, 0.6, 0.15]), replace=False)
    ]
    return Code.from_circulants(f"irregular-qc-{seed}", rows, columns, z, circulants)


TANNER_QC = "5 3 31\n\n1 2 4 8 16\n5 10 20 9 18\n25 19 7 14 28\n"


def random_qc_code(seed, z, *, blocks=32, degree=16, most_columns=10):
    """Any shape within those limits. Some have empty block rows and columns, sums, and marked bits."""
    random = np.random.default_rng([seed, z])
    columns = int(random.integers(2, most_columns + 1))
    rows = int(random.integers(1, columns))
    weights = random.choice([0, 1, 2, 3], (rows, columns), p=random.dirichlet([2, 5, 1, 0.4])).clip(0, z)
    weights[random.random(rows) < 0.15] = 0
    weights[:, random.random(columns) < 0.1] = 0
    weights[random.integers(rows), random.integers(columns)] = 1

    def too_large():
        by_column, by_row = weights.sum(axis=0), weights.sum(axis=1)
        return by_column.clip(1).sum() > blocks or max(*by_column, *by_row) > degree

    while too_large():
        weights.flat[random.choice(np.flatnonzero(weights))] -= 1
    circulants = [
        (row, column, shift)
        for (row, column), weight in np.ndenumerate(weights)
        for shift in random.choice(z, weight, replace=False)
    ]
    marks = np.full(columns * z, Mark.SENT, np.uint8)
    if random.random() < 0.4:
        marks[random.choice(len(marks), 2, replace=False)] = Mark.PUNCTURED, Mark.KNOWN
    return Code.from_circulants(f"random-{seed}-z{z}", rows, columns, z, circulants, marks)


def regular_qc_code(rows, columns, z, weight=1, seed=0):
    """Every block is a sum of `weight` random circulants."""
    random = np.random.default_rng(seed)
    circulants = [
        (row, column, shift)
        for row, column in np.ndindex(rows, columns)
        for shift in random.choice(z, weight, replace=False)
    ]
    return Code.from_circulants(f"regular-{rows}-{columns}-{z}", rows, columns, z, circulants)


def awkward_qc_code(z=7):
    """Sums of circulants, an empty block row and column, nodes of degree 1, punctured and known bits."""
    layers = [
        [(0, 1), (0, 3), (1, 2), (2, 0), (3, 5), (4, 1)],
        [(1, 4), (2, 3), (5, 0), (6, 2)],
        [],
        [(0, 0), (3, 1), (3, 2), (3, 4), (5, 6), (6, 0)],
        [(6, 3)],
        [(1, 0), (2, 5), (4, 4), (7, 0)],
    ]
    marks = np.full(9 * z, Mark.SENT, np.uint8)
    marks[[1, 2, z + 3]], marks[[2 * z, 8 * z + 1]] = Mark.PUNCTURED, Mark.KNOWN
    circulants = [(row, *block) for row, layer in enumerate(layers) for block in layer]
    return Code.from_circulants("awkward", len(layers), 9, z, circulants, marks)


def shuffled(code):
    """The same graph with its rows and columns in a random order, and so with no circulants."""
    random = np.random.default_rng(0)
    new_rows, new_columns = random.permutation(code.m), random.permutation(code.n)
    rows, columns = new_rows.repeat(code.row_degrees), new_columns[code.row_columns]
    ones = np.column_stack([rows, columns, np.zeros_like(rows)])
    return Code.from_circulants(
        f"shuffled-{code.name}", code.m, code.n, 1, ones, code.marks[new_columns.argsort()]
    )
