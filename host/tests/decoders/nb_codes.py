"""Small codes over any field, for the tests of the non-binary decoders."""

import numpy as np

from ldpc_rig.codes import Code, Field, Mark
from ldpc_rig.codes.field import USUAL_POLYNOMIALS


def code_with_degrees(bits, n, row_degrees):
    """Its columns are as even as they can be."""
    random = np.random.default_rng([bits, n])
    field = Field(bits, USUAL_POLYNOMIALS[bits])
    matrix = np.zeros((len(row_degrees), n), np.uint8)
    for row, degree in zip(matrix, row_degrees, strict=True):
        emptiest = np.argsort(np.count_nonzero(matrix, axis=0) + random.random(n))[:degree]
        row[emptiest] = random.integers(1, field.q, degree)
    return Code.from_dense(f"gf{field.q}-{n}", matrix, field=field)


def two_checks_code(bits, row_degrees):
    """Each symbol is in two checks."""
    random, left = np.random.default_rng(bits), np.array(row_degrees)
    matrix = np.zeros((len(left), left.sum() // 2), np.uint8)
    for column in matrix.T:
        rows = np.argsort(left + random.random(len(left)))[-2:]
        column[rows] = random.integers(1, 1 << bits, 2)
        left[rows] -= 1
    return Code.from_dense(f"gf{1 << bits}-pairs", matrix, field=Field(bits, USUAL_POLYNOMIALS[bits]))


def awkward_code(bits):
    """Checks of degree 0 to 3 and past 16, a symbol in no check, and a punctured and a known one."""
    inner = code_with_degrees(bits, 19, [7, 0, 18, 2, 5, 1, 9, 3])
    matrix = np.zeros((inner.m, inner.n + 1), np.uint8)
    matrix[np.arange(inner.m).repeat(inner.row_degrees), inner.row_columns] = inner.row_coefficients
    marks = np.full(inner.n + 1, Mark.SENT, np.uint8)
    marks[np.argsort(inner.column_degrees, kind="stable")[[-1, 0]]] = Mark.PUNCTURED, Mark.KNOWN
    return Code.from_dense(f"awkward-gf{inner.q}", matrix, field=inner.field).with_marks(marks)


def two_layer_code(rows, polynomial=0b1100001):
    """Degrees (2,12) over GF(64), with checks and symbols in no order. Two checks share several symbols."""
    random = np.random.default_rng(rows)
    matrix = np.zeros((2, rows, 12 * rows), np.uint8)
    for layer in matrix:
        layer[random.permutation(12 * rows) // 12, np.arange(12 * rows)] = random.integers(1, 64, 12 * rows)
    shuffled = random.permutation(matrix.reshape(2 * rows, -1))
    return Code.from_dense(f"two-layers-of-{rows}", shuffled, field=Field(6, polynomial))
