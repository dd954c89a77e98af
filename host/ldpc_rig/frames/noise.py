"""The ways in which draws become the values of a sent 0. Kernels and rigs are loaded with these."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.frames.draws import Key, Purpose, draw
from ldpc_rig.frames.symbols import Symbols
from ldpc_rig.frames.values import FLOAT_LARGEST, ValueFormat, Values

SEGMENT_BITS = 256
DRAWS_PER_CALL = 4
_CALLS_PER_SEGMENT = SEGMENT_BITS // DRAWS_PER_CALL
_FEWEST_LEVELS = 2


def threshold(part: Fraction | int, whole: int = 1) -> int:
    """A draw is below it with the probability `part / whole`, to the nearest 2^-32, with halves up."""
    return min((part * 2**33 // whole + 1) // 2, 2**32 - 1)


@functools.lru_cache(maxsize=8)
def _counts_by_top_bits(thresholds: bytes) -> NDArray[np.int16]:
    """Tabulate a draw's count by its top 16 bits, with -1 where they do not settle it."""
    table, lowest = np.frombuffer(thresholds, np.uint32), np.arange(1 << 16, dtype=np.uint32) << 16
    first, last = (np.searchsorted(table, draws, "right") for draws in (lowest, lowest | 0xFFFF))
    return np.where(first == last, first, -1).astype(np.int16)


def _reached(thresholds: NDArray[np.uint32], draws: NDArray[np.uint32]) -> NDArray[np.int16]:
    """How many thresholds each draw reaches. A look-up settles most, several times faster than a search."""
    counts = _counts_by_top_bits(thresholds.tobytes()).take((draws >> 16).astype(np.intp))
    unsettled = counts < 0
    counts[unsettled] = np.searchsorted(thresholds, draws[unsettled], "right")
    return counts


def gap_errors(
    thresholds: NDArray[np.uint32], key: Key, indices: NDArray[np.uint64], n: int
) -> NDArray[np.uint8]:
    """The error pattern of each frame, over all `n` columns, sent or not."""
    errors = np.zeros((len(indices), n), np.uint8)
    segments = -(-n // SEGMENT_BITS)
    frame, segment = np.divmod(np.arange(len(indices) * segments), segments)
    start = segment * SEGMENT_BITS
    end = np.minimum(start + SEGMENT_BITS, n)
    call = segment * _CALLS_PER_SEGMENT
    while len(frame):
        for gap in _reached(thresholds, draw(key, Purpose.NOISE, indices[frame], call)):
            position = start + gap
            inside = position < end
            errors[frame[inside], position[inside]] = 1
            start = position + 1
        going_on = start < end
        frame, start, end, call = frame[going_on], start[going_on], end[going_on], call[going_on] + 1
    return errors


def _column_draws(key: Key, indices: NDArray[np.uint64], n: int) -> NDArray[np.uint32]:
    draws = draw(key, Purpose.NOISE, indices[:, None], np.arange(-(-n // 4)))
    return np.moveaxis(draws, 0, -1).reshape(len(indices), -1)[:, :n]


@dataclass(frozen=True, eq=False)
class Gaps:
    """Each draw is the distance to the next error."""

    thresholds: NDArray[np.uint32]
    magnitude: float
    value_format: ValueFormat

    def values(self, key: Key, indices: NDArray[np.uint64], n: int) -> Values:
        clean: Values = np.full(n, self.magnitude, self.value_format.dtype)
        return self.value_format.for_words(clean, gap_errors(self.thresholds, key, indices, n))


@dataclass(frozen=True, eq=False)
class Bins:
    """Each column has a draw, and the last threshold that it reaches picks its value."""

    thresholds: NDArray[np.uint32]
    """A power of two of them. Those in front are 0, the first always."""
    bin_values: Values

    @classmethod
    def of(
        cls, inner_thresholds: Sequence[int], values: Sequence[float], value_format: ValueFormat
    ) -> "Bins":
        """Make a table from its values and the thresholds between them, which are one fewer."""
        padding = (1 << max((len(values) - 1).bit_length(), _FEWEST_LEVELS)) - len(values)
        return cls(
            np.array([0] * (padding + 1) + list(inner_thresholds), np.uint32),
            np.array([values[0]] * padding + list(values), value_format.dtype),
        )

    @property
    def levels(self) -> int:
        return len(self.thresholds).bit_length() - 1

    def values(self, key: Key, indices: NDArray[np.uint64], n: int) -> Values:
        return self.bin_values[_reached(self.thresholds[1:], _column_draws(key, indices, n))]


@dataclass(frozen=True)
class Normal:
    """Each column's draw goes through the inverse normal CDF. For floating point only."""

    mean: float
    deviation: float

    def values(self, key: Key, indices: NDArray[np.uint64], n: int) -> Values:
        from scipy.special import ndtri

        llrs = self.mean + self.deviation * ndtri((_column_draws(key, indices, n) + 0.5) / 2**32)
        return np.asarray(np.minimum(llrs, FLOAT_LARGEST), np.float32)


@dataclass(frozen=True)
class Laplace:
    """Each column's draw goes through the inverse CDF of an LLR under fading. For floating point only."""

    negative_share: float
    negative_mean: float
    positive_mean: float
    """The mean size on each side of 0."""

    def values(self, key: Key, indices: NDArray[np.uint64], n: int) -> Values:
        below, share = (_column_draws(key, indices, n) + 0.5) / 2**32, self.negative_share
        negative = self.negative_mean * np.log(below / share)
        positive = -self.positive_mean * np.log((1 - below) / (1 - share))
        return np.asarray(np.minimum(np.where(below < share, negative, positive), FLOAT_LARGEST), np.float32)


Noise = Gaps | Bins | Normal | Laplace | Symbols


def value_range(value_format: ValueFormat) -> list[int]:
    """List every value of a fixed-point format, in ascending order."""
    return [-1, 0] if value_format.bits == 1 else list(range(-value_format.largest, value_format.largest + 1))
