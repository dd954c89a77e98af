"""Codes that are a table of shifts: the thesis codes, Wi-Fi, CCSDS, and WiMAX, whose tables are scaled."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from ldpc_rig.codes.code import Code
from ldpc_rig.codes.field import Field
from ldpc_rig.codes.formats.files import read_code_text
from ldpc_rig.codes.options import choice_option

TABLES = Path(__file__).parent / "tables"
THESIS = ("tanner-155", "dv3-1296", "dv4-1296")
STORAGE = "storage-9520"
"""It has the sizes of a code whose matrix Le does not print."""
NON_BINARY = "nb-144-gf64"
WIFI = tuple(f"wifi-{24 * z}-{blocks * z}" for z in (27, 54, 81) for blocks in (12, 16, 18, 20))
CCSDS = tuple(f"ccsds-{n}-{n // 2}" for n in (128, 256, 512))

_WIMAX_TABLE_Z = 96
_WIMAX_RATES = ((12, ""), (16, "a"), (16, "b"), (18, "a"), (18, "b"), (20, ""))
WIMAX = {
    f"wimax-{24 * z}-{blocks * z}{letter}": (z, blocks, letter)
    for z in range(24, _WIMAX_TABLE_Z + 1, 4)
    for blocks, letter in _WIMAX_RATES
}
"""Each name's Z, information block columns, and letter."""


def read_table(name: str) -> Code:
    path = TABLES / f"{name}.qc"
    return read_code_text(name, str(path), path.read_text(encoding="ascii"), {}).code


def non_binary_code() -> Code:
    """Build the GF(64) code of Harb's thesis.

    Two block rows of twelve circulants of size 12: the shifts are 0 in one, and 0 to 11 in the other.
    """
    field = Field(6, 0b1000011)
    circulants = [(row, column, row * column) for row in range(2) for column in range(12)]
    exponents = np.loadtxt(TABLES / f"{NON_BINARY}.txt", np.uint8)
    graph = Code.from_circulants(NON_BINARY, 2, 12, 12, circulants)
    return graph.with_coefficients(field, field.powers[exponents.ravel()])


def wimax_options(name: str) -> list[str]:
    return ["disputed_shift"] if WIMAX[name][1] == 20 else []


def wimax_code(name: str, options: Mapping[str, str]) -> Code:
    z, blocks, letter = WIMAX[name]
    circulants = read_table(f"wimax-2304-{blocks * _WIMAX_TABLE_Z}{letter}").circulants.copy()
    block_rows, block_columns, shifts = circulants.T
    # Public copies of the rate-5/6 table disagree on this one entry.
    disputed = choice_option(options, "disputed_shift", (68, 50))
    if disputed is not None:
        shifts[(block_rows == 3) & (block_columns == 0)] = disputed
    circulants[:, 2] = shifts % z if (blocks, letter) == (16, "a") else shifts * z // _WIMAX_TABLE_Z
    return Code.from_circulants(name, 24 - blocks, 24, z, circulants)
