"""Noise that is drawn symbol by symbol. `docs/frames.md` defines it, and `kernel/symbols.cpp` does the same.

Every step is an addition, multiplication, division or square root of 32-bit floats, in the order written
here. IEEE 754 fixes the result of each, so the values are the same on every machine. A library's logarithm or
sine would not be, and so those are series.
"""

import functools
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.codes.sparse import Indices
from ldpc_rig.codes.usage import PADDING
from ldpc_rig.frames.draws import Key, Purpose, draw
from ldpc_rig.frames.modem import Modem
from ldpc_rig.frames.values import ValueFormat, Values

Floats = NDArray[np.float32]
Draws = NDArray[np.uint32]
_F = np.float32
_LN_2, _QUARTER_TURN, _SQRT_HALF_BITS = _F(0.6931471805599453), _F(1.5707963267948966), 0x3F3504F3
_SYMBOLS_AT_ONCE = 1 << 15


@dataclass(frozen=True, eq=False)
class Symbols:
    modem: Modem
    order: Indices
    """The column of each bit, in whole symbols."""
    gain: float
    """A symbol's size, in deviations of the noise on one axis."""
    unit: float
    """What an LLR is multiplied by to give steps of a value."""
    value_format: ValueFormat

    @functools.cached_property
    def points(self) -> Floats:
        return self.modem.points().astype(_F)

    def values(self, key: Key, indices: NDArray[np.uint64], n: int) -> Values:
        symbols = len(self.order) // self.modem.bits
        # The column past the last takes the padding.
        sums, columns = np.zeros((len(indices), n + 1), _F), np.where(self.order == PADDING, n, self.order)
        step = max(_SYMBOLS_AT_ONCE // symbols, 1)
        for first in range(0, len(indices), step):
            rows = slice(first, first + step)
            llrs = self._llrs(draw(key, Purpose.SYMBOL, indices[rows, None], np.arange(symbols)))
            if self.modem.combines:
                np.add.at(sums[rows].T, columns, llrs.T)
            else:
                sums[rows, columns] += llrs
        return self._quantised(sums[:, :n])

    def _llrs(self, draws: Draws) -> Floats:
        """Return each bit's LLR, with the sign that it would have if the bit were 0."""
        radius, angle, fade, label = draws
        noise = _normal_pair(radius, angle)
        gain = (
            _F(self.gain) * np.sqrt(_exponential(fade))
            if self.modem.fades
            else np.full(label.shape, self.gain, _F)
        )
        combine = _log_sum if self.modem.demapper == "exact" else np.maximum
        llrs = np.empty((*label.shape, self.modem.bits), _F)
        for part, bits in enumerate(self.modem.axes()):
            sent = (label >> np.uint32(8 * part) & np.uint32(len(self.points) - 1)).astype(np.intp)
            received = [gain * axis[sent] + noise[part + i] for i, axis in enumerate(self.points.T)]
            metrics = []
            for point in self.points:
                distances = [seen - gain * place for seen, place in zip(received, point, strict=True)]
                metrics.append(_F(-0.5) * functools.reduce(np.add, [d * d for d in distances]))
            for place, bit in enumerate(bits):
                mask = len(metrics) >> place + 1
                zero, one = (
                    functools.reduce(combine, [m for j, m in enumerate(metrics) if bool(j & mask) == is_set])
                    for is_set in (False, True)
                )
                llrs[..., bit] = np.where(sent & mask, one - zero, zero - one)
        return llrs.reshape(len(llrs), -1)

    def _quantised(self, llrs: Floats) -> Values:
        value_format = self.value_format
        if value_format.bits == 1:
            return -(llrs < 0).view(np.int8)
        sizes = np.minimum(np.abs(llrs) * _F(self.unit), _F(value_format.largest_received))
        if value_format.bits is not None:
            sizes = sizes.astype(np.int8) | 1 if value_format.samples else (sizes + _F(0.5)).astype(np.int8)
        return np.asarray(np.where(llrs < 0, 0 - sizes, sizes))


def _twice_atanh(x: Floats) -> Floats:
    square = x * x
    series = _F(2) + square * (_F(2 / 3) + square * (_F(2 / 5) + square * _F(2 / 7)))
    return np.asarray(x * series, _F)


def _exponential(draws: Draws) -> Floats:
    """Return -ln(u), where u is the draw's upper 31 bits and a half, over 2^31."""
    bits = ((draws >> np.uint32(1)).astype(np.int32).astype(_F) + _F(0.5)).view(np.int32)
    exponent = bits - np.int32(_SQRT_HALF_BITS) >> 23
    near_1 = (bits - (exponent << 23)).view(_F)
    return (31 - exponent).astype(_F) * _LN_2 - _twice_atanh((near_1 - _F(1)) / (near_1 + _F(1)))


def _normal_pair(radius: Draws, angle: Draws) -> tuple[Floats, Floats]:
    """Make two normal numbers by Box and Muller's method. The angle's top two bits give its quadrant."""
    size = np.sqrt(_F(2) * _exponential(radius))
    x = ((angle & np.uint32(0x7FFFFF)).astype(np.int32).astype(_F) - _F(0x3FFFFF + 0.5)) * (
        _QUARTER_TURN / _F(0x800000)
    )
    square = x * x
    sine = x * (_F(1) - square * (_F(1 / 6) - square * (_F(1 / 120) - square * _F(1 / 5040))))
    cosine = _F(1) - square * (
        _F(1 / 2) - square * (_F(1 / 24) - square * (_F(1 / 720) - square * _F(1 / 40320)))
    )
    size = np.where(angle >> np.uint32(31), -size, size)
    is_swapped = angle >> np.uint32(30) & np.uint32(1)
    return size * np.where(is_swapped, sine, cosine), size * np.where(is_swapped, cosine, sine)


def _log_sum(a: Floats, b: Floats) -> Floats:
    """Return ln(e^a + e^b), to within 2e-5."""
    x = np.minimum(np.abs(a - b), _F(16)) * _F(1 / 16)
    small = _F(1) - x * (_F(1) - x * (_F(1 / 2) - x * (_F(1 / 6) - x * _F(1 / 24))))
    for _ in range(4):
        small = small * small
    return np.maximum(a, b) + _twice_atanh(small / (_F(2) + small))
