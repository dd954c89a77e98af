"""Seeded random codes."""

import numpy as np

from ldpc_rig.codes import Code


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
