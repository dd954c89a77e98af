"""How bits become symbols, and what happens to those beside the noise."""

import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.channel_kinds import MODEM_OPTIONS
from ldpc_rig.codes import Code
from ldpc_rig.codes.sparse import Indices
from ldpc_rig.errors import InputError
from ldpc_rig.files.values import one_of, reader
from ldpc_rig.frames.exact import exact

_BITS = {"bpsk": 1, "qpsk": 2, "8psk": 3, "16qam": 4, "64qam": 6, "256qam": 8}
# The angle of each label in eighths of a turn, as in DVB-S2.
_EIGHTHS = (1, 0, 4, 5, 2, 7, 3, 6)


@dataclass(frozen=True)
class Modem:
    modulation: str = "bpsk"
    demapper: str = "exact"
    fading: str = "none"
    interleaved: bool = False
    """Whether the bits go through 5G's interleaver."""
    combines: bool = False
    """Whether the code sends some bits several times, so that their LLRs add."""

    @classmethod
    def chosen(cls, options: Mapping[str, Any], code: Code) -> "Modem":
        names = {}
        for option, choices in MODEM_OPTIONS.items():
            # 16-QAM and maxlog are taken too.
            spellings = {re.sub("[-_ ]", "", choice): choice for choice in choices}
            typed = choices[0] if options.get(option) is None else options[option]
            names[option] = spellings.get(re.sub("[-_ ]", "", str(typed).lower())) or reader(
                option, one_of(*choices)
            )(typed)
        bits = _BITS[names["modulation"]]
        if bits <= 2:
            names["demapper"] = "exact"  # With one bit on each axis, the two are the same.
        is_5g = bool(re.fullmatch(r"5g-\d+-\d+", code.name))
        modem = cls(**names, interleaved=is_5g and bits > 1, combines=code.binary.repeats)
        length = len(code.sent_order) // (code.usage.transmissions if code.usage else 1)
        if modem.interleaved and length % bits:
            raise InputError(
                f"5G's interleaver needs whole symbols, and {length} bits are no multiple of the {bits} of "
                f"{modem.modulation}; send {-length % bits} more"
            )
        return modem

    @property
    def stored(self) -> dict[str, Any] | None:
        return None if self == Modem() else asdict(self)

    @property
    def bits(self) -> int:
        """Of a symbol."""
        return _BITS[self.modulation]

    @property
    def is_one_table(self) -> bool:
        """Whether each bit's value is drawn alone, and from the same distribution."""
        return self.bits <= 2 and not self.combines

    @property
    def fades(self) -> bool:
        return self.fading != "none"

    def options(self) -> dict[str, str]:
        """Return the options that differ from their defaults."""
        return {
            name: value
            for name, choices in MODEM_OPTIONS.items()
            if (value := getattr(self, name)) != choices[0]
        }

    def order(self, code: Code) -> Indices:
        """Return the column of each bit that goes to the mapper, in turn."""
        if not self.interleaved:
            return code.sent_order
        # Each transmission is written in as many rows as a symbol has bits, and read by columns.
        rows = code.sent_order.reshape(code.usage.transmissions if code.usage else 1, self.bits, -1)
        return rows.transpose(0, 2, 1).ravel()

    def axes(self) -> list[list[int]]:
        """Group a symbol's bits by the part of it that they choose. Each part is demapped alone."""
        if self.bits % 2:
            return [list(range(self.bits))]
        return [list(range(first, self.bits, 2)) for first in (0, 1)]

    def points(self) -> NDArray[np.float64]:
        """Return a part's point for each label, as a row of one or two coordinates.

        A symbol has mean energy 1. A part's first bit is its label's highest. QAM is as in 3GPP TS 38.211.
        """
        context = exact(1).context
        if self.modulation == "8psk":
            return np.array(
                [
                    [float(f(exact(eighths) / 4)) for f in (context.cospi, context.sinpi)]
                    for eighths in _EIGHTHS
                ]
            )
        levels = [1, -1]
        for bits in range(1, len(self.axes()[0])):
            levels = [sign * (2**bits - level) for sign in (1, -1) for level in levels]
        energy = len(self.axes()) * exact(sum(level**2 for level in levels)) / len(levels)
        return np.array([[float(level / context.sqrt(energy))] for level in levels])
