"""The numbers of min-sum and sum-product, and the tables that all three implementations are loaded with."""

import functools
import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.frames.exact import exact, nearest
from ldpc_rig.frames.values import FLOAT_LARGEST

PHI_FRACTION_BITS = 12
PHI_LARGEST = 2**14 - 1
PHI_INDICES = 96
FLOAT_SUM_PRODUCT_LARGEST = 40.0
"""The square of e^-40 is still a normal 32-bit float."""


@dataclass(frozen=True)
class Arithmetic:
    sum_product: bool
    layered: bool
    early_stop: bool
    bits: int | None
    """Of a message. None for floating point."""
    sum_bits: int
    llr_scale: float
    """Steps of a fixed-point value for each unit of LLR."""
    scale: float
    offset: float

    @property
    def largest_message(self) -> float:
        if self.bits is None:
            return FLOAT_SUM_PRODUCT_LARGEST if self.sum_product else FLOAT_LARGEST
        return (1 << self.bits - 1) - 1

    @property
    def largest_sum(self) -> float:
        return math.inf if self.bits is None else (1 << self.sum_bits - 1) - 1

    @functools.cached_property
    def output_table(self) -> NDArray[np.int32]:
        """A new message's magnitude, by the smallest of the others or the `phi_index` of their sum."""
        largest = int(self.largest_message)
        if self.sum_product:
            entries = [nearest(_phi(_middle(index)) * exact(self.llr_scale)) for index in range(PHI_INDICES)]
        else:
            scale, offset, steps = (Fraction(str(x)) for x in (self.scale, self.offset, self.llr_scale))
            entries = [math.floor(m * scale - offset * steps + Fraction(1, 2)) for m in range(largest + 1)]
        return np.array(entries, np.int32).clip(0, largest)

    def effective_correction(self) -> dict[str, float]:
        """Return min-sum's scale or offset as the rounded table has it, on average."""
        table = self.output_table
        sizes = np.arange(len(table))
        if not self.offset:
            return {"scale": float(table @ sizes / (sizes @ sizes))}
        if not table.any():
            return {}
        return {"offset": float(np.mean((self.scale * sizes - table)[table > 0])) / self.llr_scale}

    def answer(self, size: int, degree: int) -> int:
        """Return a check's message, if one other edge has this size and the rest are saturated."""
        size = min(max(size, 0), int(self.largest_message))
        if not self.sum_product:
            return int(self.output_table[size])
        return int(
            self.output_table[phi_index(self.phi_table[size] + max(degree - 2, 0) * self.phi_table[-1])]
        )

    @functools.cached_property
    def phi_table(self) -> NDArray[np.int32]:
        """The table of phi(x) = -ln tanh(x / 2), by magnitude."""
        magnitudes = range(1, int(self.largest_message) + 1)
        entries = [nearest(_phi(m / exact(self.llr_scale)) * 2**PHI_FRACTION_BITS) for m in magnitudes]
        return np.array([PHI_LARGEST, *entries], np.int32).clip(0, PHI_LARGEST)


def phi_index(sums: NDArray[np.int32]) -> NDArray[np.int32]:
    """A sum of phis as a tiny float: where its leading one is, and the three bits after it."""
    capped = np.minimum(sums, PHI_LARGEST)
    shift = np.maximum(np.frexp(capped)[1] - 4, 0)
    return np.asarray(8 * shift + (capped >> shift), np.int32)


def _middle(index: int) -> Any:
    """Return the middle of the sums that have this index.

    A sum of 0 stands for anything that rounds to it.
    """
    shift = max(index // 8 - 1, 0)
    lowest = index - 8 * shift << shift
    return (lowest + exact((1 << shift) - 1) / 2 if index else exact("0.5")) / 2**PHI_FRACTION_BITS


def _phi(x: Any) -> Any:
    return -x.context.log(x.context.tanh(x / 2))
