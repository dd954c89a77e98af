"""The binary erasure channel."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, ClassVar

from ldpc_rig.errors import InputError
from ldpc_rig.frames.channel import Channel, Shares
from ldpc_rig.frames.noise import Bins, threshold, value_range
from ldpc_rig.frames.values import ValueFormat


@dataclass(frozen=True)
class Bec(Channel):
    """An erased bit gets 0, and any other the largest value. A decoder that has no 0 gets a random sign."""

    kind: ClassVar[str] = "bec"
    quantises: ClassVar[bool] = False
    value: Decimal
    """The erasure probability."""

    def __post_init__(self) -> None:
        if not 0 <= self.value <= 1:
            raise InputError(f"an erasure probability lies between 0 and 1, and {self.value} does not")

    @classmethod
    def restored(cls, value: Decimal, rate: Fraction, table: Mapping[str, Any] | None) -> "Bec":
        return cls(value)

    def noisier(self) -> "Bec":
        return Bec(Decimal(f"{min(max(float(self.value), 1e-4) * 1.1, 1):.3g}"))

    def _probabilities(self, value_format: ValueFormat) -> dict[int, Fraction]:
        erased = Fraction(self.value)
        if value_format.bits == 1:
            return {-1: erased / 2, 0: 1 - erased / 2}
        if value_format.samples and value_format.bits:
            return {-1: erased / 2, 1: erased / 2, value_format.largest_received: 1 - erased}
        return {0: erased, 1 if value_format.samples else value_format.largest_received: 1 - erased}

    def noise(self, value_format: ValueFormat) -> Bins:
        probabilities = self._probabilities(value_format)
        values = value_range(value_format) if value_format.bits else list(probabilities)
        up_to = [
            sum((p for own, p in probabilities.items() if own <= value), Fraction(0)) for value in values
        ]
        return Bins.of([threshold(share) for share in up_to[:-1]], values, value_format)

    def shares(self, value_format: ValueFormat) -> Shares:
        probabilities = self._probabilities(value_format)
        zero = 0 if value_format.bits == 1 else probabilities.get(0, 0)
        return Shares(float(probabilities.get(-1, 0)), float(zero), 0)

    def largest_error(self, value_format: ValueFormat) -> int:
        return 0

    def caveats(self, value_format: ValueFormat) -> list[str]:
        """The quantiser is not at fault for zeros here."""
        return super().caveats(ValueFormat())
