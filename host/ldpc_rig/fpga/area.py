"""Count what a netlist takes of an FPGA."""

import re
from collections.abc import Mapping
from dataclasses import astuple, dataclass

from ldpc_rig.errors import ToolError

HEADINGS = ("LUTs", "Registers", "18-kbit block RAMs", "Multipliers")


@dataclass(frozen=True)
class Area:
    luts: int = 0
    """LUT RAM included, and an ECP5 carry cell as two."""
    registers: int = 0
    block_rams: int = 0
    """In blocks of 18 kbit."""
    multipliers: int = 0

    def __add__(self, other: "Area") -> "Area":
        return Area(*(a + b for a, b in zip(astuple(self), astuple(other), strict=True)))

    def __sub__(self, other: "Area") -> "Area":
        return self + other * -1

    def __mul__(self, copies: int) -> "Area":
        return Area(*(count * copies for count in astuple(self)))


_CELLS = {
    r"LUT\d|INV|SRL16E|SRLC32E|RAM(32|64)X1S": Area(luts=1),
    r"CCU2C|RAM(32|64)X1D|RAM128X1S": Area(luts=2),
    r"RAM(32|64)M|RAM128X1D|RAM256X1S": Area(luts=4),
    # Four LUTs hold the bits, and the write port takes the place of two more.
    r"TRELLIS_DPR16X4": Area(luts=6),
    r"FD[CPRS]E(_1)?|LD[CP]E|TRELLIS_FF": Area(registers=1),
    r"RAMB18E1|DP16KD|PDPW16KD": Area(block_rams=1),
    r"RAMB36E1": Area(block_rams=2),
    r"DSP48E1|MULT18X18D": Area(multipliers=1),
    r"CARRY4|MUXF[78]|PFUMX|L6MUX21|EHXPLLL|\$(scopeinfo|buf|print|check)": Area(),
}


def area_of_cells(cells: Mapping[str, int]) -> Area:
    total = Area()
    for cell, count in cells.items():
        each = next((area for pattern, area in _CELLS.items() if re.fullmatch(pattern, cell)), None)
        if each is None:
            raise ToolError(f"Yosys left cells of type {cell}, whose area is not known; use plain RTL there")
        total += each * count
    return total
