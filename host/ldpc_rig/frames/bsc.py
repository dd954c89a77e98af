"""The binary symmetric channel, drawn as the gaps between errors."""

import functools
import math
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.errors import InputError
from ldpc_rig.frames.channel import Channel, Shares
from ldpc_rig.frames.draws import Key
from ldpc_rig.frames.exact import exact
from ldpc_rig.frames.noise import SEGMENT_BITS, Gaps, gap_errors, threshold
from ldpc_rig.frames.values import ValueFormat


@dataclass(frozen=True)
class Bsc(Channel):
    kind: ClassVar[str] = "bsc"
    quantises: ClassVar[bool] = False
    value: Decimal
    """The crossover probability, exactly as typed."""

    def __post_init__(self) -> None:
        if not 0 <= self.value <= Decimal("0.5"):
            raise InputError(
                f"a BSC's crossover probability lies between 0 and 0.5, and {self.value} does not"
            )

    @classmethod
    def restored(cls, value: Decimal, rate: Fraction, table: Mapping[str, Any] | None) -> "Bsc":
        return cls(value)

    @classmethod
    def ladder(cls, rate: Fraction) -> list[Channel]:
        return [cls(Decimal(f"{0.5 * 0.85**step:.2g}")) for step in reversed(range(48))]

    @classmethod
    def noisier_than(cls, raw_error_rate: float) -> "Bsc":
        return cls(Decimal(f"{min(max(raw_error_rate, 1e-4) * 1.3, 0.5):.3g}"))

    def noisier(self) -> "Bsc":
        return self.noisier_than(self.raw_error_rate)

    @functools.cached_property
    def thresholds(self) -> NDArray[np.uint32]:
        """The table whose entry k stands for P(gap <= k). A gap is how many entries a draw reaches."""
        # Whole numbers spare the time that fractions take to reduce.
        clean, every = (1 - Fraction(self.value)).as_integer_ratio()
        powers = ((clean**length, every**length) for length in range(1, SEGMENT_BITS + 1))
        return np.array([threshold(whole - part, whole) for part, whole in powers], np.uint32)

    def errors(self, key: Key, indices: NDArray[np.uint64], n: int) -> NDArray[np.uint8]:
        return gap_errors(self.thresholds, key, indices, n)

    def noise(self, value_format: ValueFormat) -> Gaps:
        return Gaps(self.thresholds, self._magnitude(value_format), value_format)

    def _magnitude(self, value_format: ValueFormat) -> float:
        if value_format.bits == 1:
            return 0
        alpha = exact(self.value)
        llr = alpha.context.log((1 - alpha) / alpha) if alpha else math.inf
        magnitude = value_format.quantised(exact(1) if value_format.samples else llr)
        # In fixed point it is never 0, so that the received bits always reach the decoder.
        return magnitude if value_format.bits is None else max(magnitude, 1)

    def largest_error(self, value_format: ValueFormat) -> int:
        return int(self._magnitude(value_format)) if self.value else 0

    def shares(self, value_format: ValueFormat) -> Shares:
        """Return the shares of negative, zero and saturated values.

        Every value has one size, so clipping it loses nothing.
        """
        if value_format.bits is None and not value_format.samples and self.value == Decimal("0.5"):
            return Shares(0, 1, 0)
        return Shares(float(self.value), 0, 0)
