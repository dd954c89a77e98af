"""BPSK over additive white Gaussian noise."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, ClassVar

from ldpc_rig.errors import InputError
from ldpc_rig.frames.channel import Channel, Shares
from ldpc_rig.frames.exact import exact, nearest
from ldpc_rig.frames.noise import Bins, Normal, value_range
from ldpc_rig.frames.values import ValueFormat

_LOWEST_DB, _HIGHEST_DB = -30, 60


@dataclass(frozen=True)
class Awgn(Channel):
    """The LLR of a sent 0 is normal, with mean 2 / sigma^2 = 4 R Eb/N0 and twice that as its variance."""

    kind: ClassVar[str] = "ebn0"
    value: Decimal
    """Eb/N0 in dB, per information bit."""
    rate: Fraction
    """K over the bits that are sent."""

    def __post_init__(self) -> None:
        if not _LOWEST_DB <= self.value <= _HIGHEST_DB:
            raise InputError(
                f"Eb/N0 lies between {_LOWEST_DB} and {_HIGHEST_DB} dB, and {self.value} does not"
            )
        if not self.rate:
            raise InputError("this code has no information bits, so it has no Eb/N0; use --bsc")

    @classmethod
    def restored(cls, value: Decimal, rate: Fraction, table: Mapping[str, Any] | None) -> "Awgn":
        return cls(value, rate)

    @classmethod
    def ladder(cls, rate: Fraction) -> list[Channel]:
        return [cls(Decimal(quarters) / 4, rate) for quarters in range(80, -41, -1)]

    def noisier(self) -> "Awgn":
        return Awgn(min(self.value, Decimal(15)) - Decimal("0.25"), self.rate)

    @property
    def mean_llr(self) -> float:
        return 4 * float(self.rate) * math.pow(10, float(self.value) / 10)

    @property
    def _exact_mean_llr(self) -> Any:
        return 4 * exact(self.rate) * exact(10) ** (exact(self.value) / 10)

    @property
    def sigma(self) -> float:
        return float(exact(2).context.sqrt(2 / self._exact_mean_llr))

    def noise(self, value_format: ValueFormat) -> Bins | Normal:
        if value_format.bits is None:
            samples = value_format.samples
            return Normal(1, self.sigma) if samples else Normal(self.mean_llr, math.sqrt(2 * self.mean_llr))
        mean, values = self._exact_mean_llr, value_range(value_format)
        unit = mean if value_format.samples else 1
        edges = [0] if value_format.bits == 1 else [value_format.upper_edge(v) * unit for v in values[:-1]]
        below = [mean.context.ncdf(edge, mean, mean.context.sqrt(2 * mean)) for edge in edges]
        # The values past a clip keep their places in the table, where a rig expects them, and get no share.
        if unused := value_format.largest - value_format.largest_received:
            below = [exact(0)] * unused + below[unused:-unused] + [exact(1)] * unused
        return Bins.of([min(nearest(share * 2**32), 2**32 - 1) for share in below], values, value_format)

    def shares(self, value_format: ValueFormat) -> Shares:
        def below(llr: float) -> float:
            return math.erfc((self.mean_llr - llr) / math.sqrt(4 * self.mean_llr)) / 2

        if value_format.bits in (None, 1):
            return Shares(below(0), 0, 0)
        unit = self.mean_llr if value_format.samples else 1
        edges = (value_format.upper_edge(value) for value in (0, value_format.largest_received))
        half_step, clip = (float(edge) * unit for edge in edges)
        return Shares(below(-half_step), below(half_step) - below(-half_step), below(-clip) + 1 - below(clip))
