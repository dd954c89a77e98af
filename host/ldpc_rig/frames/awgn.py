"""Additive white Gaussian noise, with any modulation, and with or without fading."""

import functools
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Any, ClassVar

import numpy as np

from ldpc_rig.channel_kinds import KINDS
from ldpc_rig.codes import Code
from ldpc_rig.codes.usage import PADDING
from ldpc_rig.errors import InputError
from ldpc_rig.frames.channel import Channel, Shares
from ldpc_rig.frames.exact import exact, nearest
from ldpc_rig.frames.modem import Modem
from ldpc_rig.frames.noise import Bins, Laplace, Noise, Normal, value_range
from ldpc_rig.frames.points import parse_points
from ldpc_rig.frames.symbol_theory import llr_distribution
from ldpc_rig.frames.symbols import Symbols
from ldpc_rig.frames.values import ValueFormat

_LOWEST_DB, _HIGHEST_DB = -30, 60
_INTEGRATION_ERROR = 0.05


@functools.lru_cache(maxsize=64)
def _mean_llr(share_of_energy: Fraction, decibels: Decimal) -> Any:
    return 4 * exact(share_of_energy) * exact(10) ** (exact(decibels) / 10)


@dataclass(frozen=True)
class Awgn(Channel):
    """With BPSK or QPSK, the LLR of a sent 0 has the mean 4 R Eb/N0.

    Without fading it is normal, with twice that as its variance. With fading it falls exponentially on each
    side of 0.
    """

    kind: ClassVar[str] = "ebn0"
    value: Decimal
    """Eb/N0 in dB, per information bit."""
    rate: Fraction
    """K over the bits that are sent."""
    modem: Modem = field(default_factory=Modem)

    def __post_init__(self) -> None:
        if not _LOWEST_DB <= self.value <= _HIGHEST_DB:
            quantity = KINDS[self.kind].quantity
            raise InputError(
                f"{quantity} lies between {_LOWEST_DB} and {_HIGHEST_DB} dB, and {self.value} does not"
            )
        if not self._share_of_energy:
            raise InputError("this code has no information bits, so it has no Eb/N0; use --bsc")

    @classmethod
    def restored(cls, value: Decimal, rate: Fraction, table: Mapping[str, Any] | None) -> "Awgn":
        return cls(value, rate, Modem(**table or {}))

    @classmethod
    def chosen(cls, options: Mapping[str, Any], code: Code) -> list[Channel]:
        modem = Modem.chosen(options, code)
        return [cls(value, code.rate, modem) for value in parse_points(options[KINDS[cls.kind].option])]

    @classmethod
    def ladder(cls, rate: Fraction) -> list[Channel]:
        return [cls(Decimal(quarters) / 4, rate) for quarters in range(80, -41, -1)]

    def noisier(self) -> Channel:
        if self.modem.fades:
            return self.at(self.value - 1)
        return self.at(min(self.value, Decimal(15)) - Decimal("0.25"))

    @property
    def stored_modem(self) -> dict[str, Any] | None:
        return self.modem.stored

    def arguments(self) -> list[str]:
        words = [word for name, value in self.modem.options().items() for word in (f"--{name}", value)]
        return [*super().arguments(), *words]

    @property
    def identity(self) -> str:
        interleaving = ["interleaved"] if self.modem.interleaved else []
        return " ".join([self.kind, *self.modem.options().values(), *interleaving])

    @property
    def _share_of_energy(self) -> Fraction:
        """The energy of a bit that is sent, over the energy that the point's value is of."""
        return self.rate

    @property
    def mean_llr(self) -> float:
        return 4 * float(self._share_of_energy) * math.pow(10, float(self.value) / 10)

    @property
    def _exact_mean_llr(self) -> Any:
        return _mean_llr(self._share_of_energy, self.value)

    @property
    def _gain(self) -> float:
        """The square root of 2 Es/N0."""
        return float(exact(1).context.sqrt(self._exact_mean_llr * self.modem.bits / 2))

    @property
    def sigma(self) -> float:
        return float(exact(2).context.sqrt(2 / self._exact_mean_llr))

    def _decays(self) -> tuple[Any, Any]:
        """With fading, return how fast the LLR's density falls below 0, and above it."""
        middle = exact(1).context.sqrt(0.25 + 1 / self._exact_mean_llr)
        return middle + 0.5, middle - 0.5

    def _below(self, llr: Any) -> Any:
        """Return the probability of a lower LLR."""
        mean = self._exact_mean_llr
        if not self.modem.fades:
            return mean.context.ncdf(llr, mean, mean.context.sqrt(2 * mean))
        left, right = self._decays()
        if llr <= 0:
            return right / (left + right) * mean.context.exp(left * llr)
        return 1 - left / (left + right) * mean.context.exp(-right * llr)

    def noise_on(self, code: Code, value_format: ValueFormat) -> Noise:
        if self.modem.is_one_table:
            return self.noise(value_format)
        order = self.modem.order(code)
        whole = np.pad(order, (0, -len(order) % self.modem.bits), constant_values=PADDING)
        unit = exact(value_format.scale) / (self._exact_mean_llr if value_format.samples else 1)
        return Symbols(self.modem, whole, self._gain, float(unit), value_format)

    def noise(self, value_format: ValueFormat) -> Bins | Normal | Laplace:
        assert self.modem.is_one_table
        unit = self._exact_mean_llr if value_format.samples else 1
        if value_format.bits is None and self.modem.fades:
            left, right = self._decays()
            return Laplace(float(self._below(0)), float(1 / left / unit), float(1 / right / unit))
        if value_format.bits is None:
            samples = value_format.samples
            return Normal(1, self.sigma) if samples else Normal(self.mean_llr, math.sqrt(2 * self.mean_llr))
        values = value_range(value_format)
        edges = [0] if value_format.bits == 1 else [value_format.upper_edge(v) * unit for v in values[:-1]]
        below = [self._below(edge) for edge in edges]
        # The values past a clip keep their places in the table, where a rig expects them, and get no share.
        if unused := value_format.largest - value_format.largest_received:
            below = [exact(0)] * unused + below[unused:-unused] + [exact(1)] * unused
        return Bins.of([min(nearest(share * 2**32), 2**32 - 1) for share in below], values, value_format)

    @property
    def is_one_table(self) -> bool:
        return self.modem.is_one_table

    @property
    def theory_error(self) -> float | None:
        if self.modem.combines:
            return None
        return 0 if self.modem.is_one_table else _INTEGRATION_ERROR

    def shares(self, value_format: ValueFormat) -> Shares:
        """Where the code repeats bits, these are the shares of a bit that is sent once."""

        def below(llr: float) -> float:
            if self.modem.bits > 2:
                llrs, probabilities = llr_distribution(self.modem, self._gain)
                return float(probabilities[llrs < llr].sum())
            if self.modem.fades:
                return float(self._below(llr))
            return math.erfc((self.mean_llr - llr) / math.sqrt(4 * self.mean_llr)) / 2

        if value_format.bits in (None, 1):
            return Shares(below(0), 0, 0)
        unit = self.mean_llr if value_format.samples else 1
        edges = (value_format.upper_edge(value) for value in (0, value_format.largest_received))
        half_step, clip = (float(edge) * unit for edge in edges)
        return Shares(below(-half_step), below(half_step) - below(-half_step), below(-clip) + 1 - below(clip))


class EsAwgn(Awgn):
    """The same by Es/N0, which is per symbol."""

    kind: ClassVar[str] = "esn0"

    @property
    def _share_of_energy(self) -> Fraction:
        return Fraction(1, self.modem.bits)
