"""Choose the dividers that make the rig's clock from a board's source."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from ldpc_rig.errors import InputError
from ldpc_rig.fpga.board import Board

ROUNDING = Fraction(1001, 1000)
"""So that 33.3 may mean 33 1/3."""


@dataclass(frozen=True)
class Clock:
    source_mhz: Fraction
    input_divide: int = 1
    multiply: int = 1
    output_divide: int = 1

    @property
    def mhz(self) -> Fraction:
        return self.source_mhz * self.multiply / (self.input_divide * self.output_divide)

    @property
    def is_direct(self) -> bool:
        return self == Clock(self.source_mhz)


@dataclass(frozen=True)
class _Pll:
    """Frequencies are in MHz, and hold for the slowest speed grade."""

    lowest_compared: int
    highest_compared: int
    lowest_vco: int
    highest_vco: int
    most_multiply: int
    highest_output: int


_PLLS = {"ecp5": _Pll(10, 400, 400, 800, 128, 400), "xc7": _Pll(10, 450, 600, 1200, 64, 450)}
_OUTPUT_DIVIDES = range(1, 129)
_PROCESSOR_DIVIDES = range(1, 64)
_PROCESSOR_HIGHEST_MHZ = {"xc7": 250, "xcup": 334}


def choose_clock(board: Board, wanted_mhz: Fraction) -> Clock:
    """The nearest that the board can make without going above."""
    if board.link == "uart" and wanted_mhz == board.source_mhz:
        return Clock(board.source_mhz)
    clocks = _clocks(board)
    speeds = [clock.mhz for clock in clocks] or [board.source_mhz]
    if not clocks or not min(speeds) <= wanted_mhz * ROUNDING <= max(speeds) * ROUNDING**2:
        raise InputError(
            f"{board.name} makes clocks from {float(min(speeds)):.4g} to {float(max(speeds)):.4g} MHz, "
            f"not {float(wanted_mhz):g}; choose another --clock"
        )
    allowed = (clock for clock in clocks if clock.mhz <= wanted_mhz * ROUNDING)
    return min(allowed, key=lambda clock: abs(clock.mhz - wanted_mhz))


def clock_at_most(board: Board, mhz: Fraction) -> float:
    """Return the fastest clock up to `mhz` that the board can make, or else its slowest."""
    speeds = [clock.mhz for clock in _clocks(board)] or [board.source_mhz]
    chosen = max((speed for speed in speeds if speed <= mhz), default=min(speeds))
    return round(float(chosen), 3)


def _clocks(board: Board) -> list[Clock]:
    return list(_from_processor(board) if board.link == "pynq" else _from_pll(board))


def _from_processor(board: Board) -> Iterator[Clock]:
    """Yield the clocks that a Zynq's processor gives, through two dividers in a row."""
    for divide in sorted({first * second for first in _PROCESSOR_DIVIDES for second in _PROCESSOR_DIVIDES}):
        if board.source_mhz / divide <= _PROCESSOR_HIGHEST_MHZ[board.family]:
            yield Clock(board.source_mhz, output_divide=divide)


def _from_pll(board: Board) -> Iterator[Clock]:
    """Yield the clocks that a PLL gives, those with the least jitter and the most margin first."""
    pll, source = _PLLS[board.family], board.source_mhz
    middle = (pll.lowest_vco + pll.highest_vco) // 2
    for input_divide in range(1, min(source // pll.lowest_compared, 16) + 1):
        compared = source / input_divide
        for multiply in sorted(range(2, pll.most_multiply + 1), key=lambda m: abs(compared * m - middle)):
            vco = compared * multiply
            if compared <= pll.highest_compared and pll.lowest_vco <= vco <= pll.highest_vco:
                divides = (divide for divide in _OUTPUT_DIVIDES if vco <= pll.highest_output * divide)
                yield from (Clock(source, input_divide, multiply, divide) for divide in divides)
