"""Codes for the flip decoder's tests, and its arrays of Z-wide planes."""

import numpy as np

from cocotb_tests.bench import to_beats, to_bits
from ldpc_rig.codes import Code, load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.rig import rig_design

GROUP_COLUMNS = 6


def _irregular_code():
    """Columns of degree 1 to 5, a sum of circulants, and more block columns than fill a group."""
    random = np.random.default_rng(4)
    circulants = [
        (row, column, random.integers(11))
        for column, degree in enumerate([1, 2, 3, 4, 5, 3, 2, 5])
        for row in random.permutation(5)[:degree]
    ]
    row, column, shift = circulants[-9]
    return Code.from_circulants("irregular", 5, 8, 11, [*circulants, (row, column, (shift + 1) % 11)])


CODES = {"tanner": load_code("tanner-155"), "irregular": _irregular_code()}


def design_for(code):
    return rig_design(make_decoder("gdbf", code))


def dense(code):
    """H, as integers."""
    return code.syndrome(np.eye(code.n, dtype=np.uint8)).T.astype(int)


def write_planes(array, bits, z):
    for number, plane in enumerate(to_beats(bits, z)):
        array[number].value = plane


def read_planes(array, z):
    return np.concatenate([to_bits(int(array[number].value), z) for number in range(len(array))])
