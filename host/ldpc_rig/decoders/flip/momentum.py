"""Momentum (Savin, ISTC 2021): a bit that has just flipped is less ready to flip back."""

from dataclasses import dataclass

from ldpc_rig.codes import Code
from ldpc_rig.decoders.settings import Value
from ldpc_rig.files.values import truth, whole_number

_LONGEST, _LARGEST = 8, 15


@dataclass(frozen=True)
class Momentum:
    """The energy is 2 for each unsatisfied check, plus `channel_weight` if the bit differs from y,
    less `discounts[i]` if it last flipped i + 1 iterations ago."""

    discounts: tuple[int, ...]
    channel_weight: int

    @classmethod
    def preset(cls, code: Code) -> "Momentum":
        """Return Savin's momentum for a (3,6) or a (4,8) code."""
        return cls((2, 2, 2, 1), 1) if code.edges < 3.5 * code.n else cls((4, 2, 1), 2)

    def highest_energy(self, code: Code) -> int:
        return 2 * int(code.column_degrees.max()) + self.channel_weight

    def level_bits(self, code: Code) -> int:
        """Return the bits that, with a sign bit more, hold any energy less one."""
        return max(self.highest_energy(code) - 1, *self.discounts).bit_length()


def parse_momentum(code: Code, text: str) -> Value:
    """Parse the setting into False, or the discounts as text."""
    try:
        if text.isalpha():
            return truth(text) and ",".join(map(str, Momentum.preset(code).discounts))
        discounts = [whole_number(0, _LARGEST)(part.strip()) for part in text.split(",")]
        if len(discounts) <= _LONGEST:
            return any(discounts) and ",".join(map(str, discounts))
    except ValueError:
        pass
    raise ValueError(f"true, false, or up to {_LONGEST} numbers from 0 to {_LARGEST}, such as 2,2,2,1")
