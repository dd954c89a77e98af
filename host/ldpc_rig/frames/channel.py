"""What every channel point offers."""

import abc
import dataclasses
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, ClassVar, NamedTuple

from ldpc_rig.channel_kinds import KINDS
from ldpc_rig.codes import Code
from ldpc_rig.frames.exact import exact
from ldpc_rig.frames.noise import Noise
from ldpc_rig.frames.points import parse_points, point_text
from ldpc_rig.frames.values import ValueFormat

COARSE_PROBABILITY = 100 / 2**32
"""Below this, a probability is under 100 steps of the generator."""
_HARMLESS_CLIP = 1 / 3
"""Of the whole range. Most LLRs pass a higher clip only on a channel so clean that it loses little."""


class Shares(NamedTuple):
    """How the values of a sent 0 fall."""

    negative: float
    zero: float
    """None of a hard decision's values counts here."""
    saturated: float


class Channel(abc.ABC):
    """One point of a symmetric channel."""

    kind: ClassVar[str]
    """Its name in `channel_kinds`."""
    quantises: ClassVar[bool] = True
    """Whether its values have several sizes, so that a quantiser may saturate or zero some."""
    value: Decimal

    @classmethod
    @abc.abstractmethod
    def restored(cls, value: Decimal, rate: Fraction, table: Mapping[str, Any] | None) -> "Channel":
        """Make a point from what a store keeps of it: the code's rate, and its own table or modem."""

    @classmethod
    def chosen(cls, options: Mapping[str, Any], code: Code) -> list["Channel"]:
        """Make the points that the kind's option names."""
        return [
            cls.restored(value, code.rate, None) for value in parse_points(options[KINDS[cls.kind].option])
        ]

    @classmethod
    def ladder(cls, rate: Fraction) -> list["Channel"]:
        """Return points from very clean to hopeless, for a search. A kind may have none."""
        return []

    @abc.abstractmethod
    def noisier(self) -> "Channel":
        """Return a point that is a little noisier."""

    def towards(self, other: "Channel", share: float) -> "Channel | None":
        """Return the point that lies so far on the way to another of its kind, if there is one."""
        if self.table:
            return None
        value = float(self.value) + share * float(other.value - self.value)
        return self.at(Decimal(f"{value:.4g}"))

    def at(self, value: Decimal) -> "Channel":
        """Return the same channel at another point. A table has no other."""
        return dataclasses.replace(self, value=value)  # type: ignore[type-var]

    def arguments(self) -> list[str]:
        """Return the options that select this point."""
        option, text = f"--{KINDS[self.kind].point_option}", point_text(self.value)
        # A negative value would read as an option if it stood alone.
        return [f"{option}={text}"] if self.value < 0 else [option, text]

    def __str__(self) -> str:
        return f"{self.kind} {point_text(self.value)}"

    @property
    def subject(self) -> str:
        """What the generator's key is derived from."""
        return str(self)

    @property
    def table(self) -> dict[str, Any] | None:
        """What a store must keep, besides the kind and the value, to make this point again."""
        return None

    @property
    def stored_modem(self) -> dict[str, Any] | None:
        """The same for a channel that is not BPSK alone."""
        return None

    @property
    def is_one_table(self) -> bool:
        """Whether each bit's value is drawn alone and alike, which a chip and a prediction need."""
        return True

    @property
    def theory_error(self) -> float | None:
        """How far off `shares` may be, relatively. None if they are not those of this code's bits."""
        return 0

    @property
    def identity(self) -> str:
        """The channel's part in a curve's id."""
        return self.kind

    @property
    def raw_error_rate(self) -> float:
        return self.shares(ValueFormat()).negative

    @property
    def sigma(self) -> float:
        """The deviation of the AWGN with the same raw error rate, for a decoder that takes samples."""
        rate = exact(min(max(self.raw_error_rate, 1e-15), 0.49))
        return float(1 / (rate.context.sqrt(2) * rate.context.erfinv(1 - 2 * rate)))

    @abc.abstractmethod
    def noise(self, value_format: ValueFormat) -> Noise: ...

    def noise_on(self, code: Code, value_format: ValueFormat) -> Noise:
        """Return the noise for a code, which matters only where symbols or repetition join its bits."""
        return self.noise(value_format)

    @abc.abstractmethod
    def shares(self, value_format: ValueFormat) -> Shares:
        """Return the shares of negative, zero and saturated values, from theory and not from the tables."""

    def largest_error(self, value_format: ValueFormat) -> int:
        """Return the size of the largest value that has the wrong sign."""
        return value_format.largest_received

    def caveats(self, value_format: ValueFormat) -> list[str]:
        shares, found = self.shares(value_format), []
        if 0 < self.raw_error_rate < COARSE_PROBABILITY:
            found.append(
                f"at {self} the raw error rate is {self.raw_error_rate:.1e}, close to "
                "the generator's step of 2^-32; "
                "do not rely on this point"
            )
        if value_format.bits is not None and not value_format.samples and self.theory_error is not None:
            found += [
                f"at {self}, {caveat}"
                for caveat in quantiser_caveats(value_format, shares.saturated, shares.zero)
            ]
        return found


def quantiser_caveats(value_format: ValueFormat, saturated: float, zeroed: float) -> list[str]:
    fates = [(zeroed, "round to zero; raise llr_scale")]
    if not value_format.clip:
        fates.insert(0, (saturated, "saturate; lower llr_scale"))
    elif value_format.clip < _HARMLESS_CLIP * value_format.largest:
        fates.insert(0, (saturated, "are clipped; raise llr_clip"))
    return [f"{share:.0%} of the samples {fate}" for share, fate in fates if share > 0.5]
