"""The numbers that a decoder takes in."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.errors import InputError

MAX_VALUE_BITS = 8


@dataclass(frozen=True)
class ValueFormat:
    """Two's complement LLRs. Negative means bit 1, so a one-bit value, 0 or -1, is a hard decision."""

    bits: int = 1
    bsc_magnitude: int = 0
    """The size of every value from a BSC. A hard decision has none."""

    def __post_init__(self) -> None:
        if not 1 <= self.bits <= MAX_VALUE_BITS:
            raise InputError(f"a decoder takes values of 1 to {MAX_VALUE_BITS} bits, not {self.bits}")
        if not min(1, self.largest) <= self.bsc_magnitude <= self.largest:
            raise InputError(f"a BSC magnitude of {self.bsc_magnitude} does not suit {self.bits}-bit values")

    @property
    def largest(self) -> int:
        """The range is symmetric: past one bit, the most negative code is unused."""
        return (1 << self.bits - 1) - 1

    def from_bits(self, received: NDArray[np.uint8]) -> NDArray[np.int8]:
        signs = -received.view(np.int8)
        return signs if self.bits == 1 else (signs | np.int8(1)) * np.int8(self.bsc_magnitude)

    def from_llrs(self, llrs: NDArray[np.float64]) -> NDArray[np.int8]:
        """Round halves away from zero, and saturate."""
        if self.bits == 1:
            return self.from_bits((llrs < 0).view(np.uint8))
        magnitudes = np.floor(np.minimum(np.abs(llrs), self.largest) + 0.5)
        return np.asarray(np.copysign(magnitudes, llrs), np.int8)

    def to_wires(self, values: NDArray[np.int8]) -> NDArray[np.uint8]:
        """Each frame's values as they lie on a port: bit b of value i is wire i * bits + b."""
        if self.bits == 1:
            return values.view(np.uint8) & np.uint8(1)
        wires = np.unpackbits(values.view(np.uint8)[..., None], axis=-1, count=self.bits, bitorder="little")
        return wires.reshape(len(values), values.shape[1] * self.bits)
