"""The binary image of a matrix over GF(2^m): each coefficient becomes the m by m matrix of its product."""

import numpy as np

from ldpc_rig.codes.field import Elements, Field
from ldpc_rig.codes.sparse import Adjacency, Bits, Indices


def image_ones(field: Field, rows: Adjacency, coefficients: Elements) -> Indices:
    """The image as circulants of size 1. Bit i of symbol j is column j*m + i, and rows go likewise."""
    edges, checks, bits = np.nonzero(_blocks(field)[coefficients])
    ones = np.zeros((len(edges), 3), np.int32)
    ones[:, 0] = rows.owners()[edges] * field.bits + checks
    ones[:, 1] = rows.members[edges] * field.bits + bits
    return ones


def image_weight(field: Field, coefficients: Elements) -> int:
    return int(_blocks(field).sum(axis=(1, 2))[coefficients].sum())


def _blocks(field: Field) -> Bits:
    """Say, by [coefficient, check, bit], whether that bit of a symbol reaches that bit of its product."""
    columns = field.products[:, 1 << np.arange(field.bits)]
    return field.to_bits(columns).reshape(field.q, field.bits, field.bits).transpose(0, 2, 1)
