"""The numbers that a decoder takes in."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.codes import Code, Mark
from ldpc_rig.errors import InputError
from ldpc_rig.frames.exact import exact, nearest

MAX_VALUE_BITS = 8
FLOAT_LARGEST = 1000
"""It stands for certainty, and leaves a 32-bit float the precision to subtract it again."""

Values = NDArray[Any]
"""A frame a row: int8, or float32 for a floating-point decoder."""


@dataclass(frozen=True)
class ValueFormat:
    """LLRs, as two's complement or floats. Negative means bit 1, so one bit, 0 or -1, is a hard decision."""

    bits: int | None = 1
    """None for floating point."""
    scale: float = 1.0
    """Steps of a value for each unit of LLR."""
    samples: bool = False
    """Values are the channel's samples, 1 for a clean 0, and not LLRs. In fixed point they are all odd: the
    levels of a quantiser that has none at zero."""
    information_only: bool = False
    """The decoder gives no parity bit back."""
    clip: int | None = None
    """The channel's values stop at this many steps, which is below `largest`. A known bit is not clipped."""

    def __post_init__(self) -> None:
        if self.bits is not None and not 1 <= self.bits <= MAX_VALUE_BITS:
            raise InputError(f"a decoder takes values of 1 to {MAX_VALUE_BITS} bits, not {self.bits}")

    @property
    def largest(self) -> int:
        """The range is symmetric: past one bit, the most negative code is unused."""
        return FLOAT_LARGEST if self.bits is None else (1 << self.bits - 1) - 1

    @property
    def largest_received(self) -> int:
        return self.clip or self.largest

    @property
    def dtype(self) -> type:
        return np.float32 if self.bits is None else np.int8

    @property
    def wire_bits(self) -> int:
        if self.bits is None:
            raise InputError("floating-point values have no RTL; use --on model")
        return self.bits

    def counted(self, code: Code) -> NDArray[np.bool_]:
        """The bits whose errors count."""
        if self.information_only:
            return np.isin(np.arange(code.binary.n), code.binary.info_positions)
        return np.asarray(code.binary.marks != Mark.KNOWN)

    def quantised(self, llr: Any) -> float:
        """Quantise one LLR from `exact`, or an infinite one, by the rule of `from_llrs`."""
        size = min(abs(llr) * exact(self.scale), exact(self.largest_received))
        if self.bits is not None:
            size = int(size) | 1 if self.samples else nearest(size)
        return (float(size) if self.bits is None else int(size)) * (-1 if llr < 0 else 1)

    def upper_edge(self, value: int) -> Any:
        """The lowest input that gives more than `value`."""
        return exact(value + value % 2 if self.samples else value + 0.5) / exact(self.scale)

    def from_llrs(self, llrs: NDArray[np.float64]) -> Values:
        """Round halves away from zero, and saturate. An infinite LLR is a known bit's, and is not clipped."""
        if self.bits == 1:
            return -(llrs < 0).view(np.int8)
        sizes = np.minimum(np.abs(llrs), self.largest_received / self.scale) * self.scale
        if self.bits is not None:
            sizes = 2 * np.floor(sizes / 2) + 1 if self.samples else np.floor(sizes + 0.5)
        if self.clip:
            sizes[np.isinf(llrs)] = self.largest
        return np.asarray(np.where(llrs < 0, -sizes, sizes), self.dtype)

    def for_words(self, values: Values, words: NDArray[np.uint8]) -> Values:
        """Turn the values that the zero word would get into those of `words`. A sent 1 negates its value."""
        ones = -words.view(np.int8)
        if self.bits is None:
            return np.where(ones, 0 - values, values)
        return np.asarray(values ^ ones if self.bits == 1 else (values ^ ones) - ones)

    def to_wires(self, values: Values) -> NDArray[np.uint8]:
        """Lay each frame's values out as on a port: bit b of value i is wire i * bits + b."""
        if self.bits == 1:
            return values.view(np.uint8) & np.uint8(1)
        wires = np.unpackbits(
            values.view(np.uint8)[..., None], axis=-1, count=self.wire_bits, bitorder="little"
        )
        return wires.reshape(len(values), values.shape[1] * self.wire_bits)
