"""The binary symmetric channel, drawn as the gaps between errors."""

import functools
import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.errors import InputError
from ldpc_rig.frames.draws import Key, Purpose, draw
from ldpc_rig.frames.points import point_text

SEGMENT_BITS = 256
_CALLS_PER_SEGMENT = SEGMENT_BITS // 4
# Below this, a table entry is under 100 steps of 2^-32.
_COARSE_BELOW = Fraction(100, 2**32)


@dataclass(frozen=True)
class Bsc:
    kind: ClassVar[str] = "bsc"
    value: Decimal
    """The crossover probability, exactly as typed."""

    def __post_init__(self) -> None:
        if not 0 <= self.value <= Decimal("0.5"):
            raise InputError(
                f"a BSC's crossover probability lies between 0 and 0.5, and {self.value} does not"
            )

    def __str__(self) -> str:
        return f"{self.kind} {point_text(self.value)}"

    @property
    def raw_error_rate(self) -> float:
        return float(self.value)

    @property
    def caveat(self) -> str | None:
        if 0 < Fraction(self.value) < _COARSE_BELOW:
            return (
                f"crossover probability {self.value:e} is close to the generator's step of 2^-32, "
                "so errors are not spread evenly; do not rely on this point"
            )
        return None

    @functools.cached_property
    def thresholds(self) -> NDArray[np.uint32]:
        """Entry k is 2^32 P(gap <= k), rounded half up. A gap is how many entries a draw reaches."""
        clean = 1 - Fraction(self.value)
        scaled = ((1 - clean ** (k + 1)) * 2**32 for k in range(SEGMENT_BITS))
        return np.array([min(math.floor(x + Fraction(1, 2)), 2**32 - 1) for x in scaled], np.uint32)

    def errors(self, key: Key, indices: NDArray[np.uint64], n: int) -> NDArray[np.uint8]:
        """The error pattern of each frame, over all `n` columns, sent or not."""
        errors = np.zeros((len(indices), n), np.uint8)
        segments = -(-n // SEGMENT_BITS)
        frame, segment = np.divmod(np.arange(len(indices) * segments), segments)
        start = segment * SEGMENT_BITS
        end = np.minimum(start + SEGMENT_BITS, n)
        call = segment * _CALLS_PER_SEGMENT
        while len(frame):
            gaps = np.searchsorted(self.thresholds, draw(key, Purpose.NOISE, indices[frame], call), "right")
            for gap in gaps:
                position = start + gap
                inside = position < end
                errors[frame[inside], position[inside]] = 1
                start = position + 1
            unfinished = start < end
            frame, start, end, call = (
                frame[unfinished],
                start[unfinished],
                end[unfinished],
                call[unfinished] + 1,
            )
        return errors
