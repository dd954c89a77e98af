"""NGDBF's numbers: floats with fresh noise, or the quantised ones of the paper's sections IV-E and V."""

import functools
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.decoders.flip.ngdbf_reference import Array, Noise
from ldpc_rig.frames import Values
from ldpc_rig.frames.exact import exact, nearest
from ldpc_rig.threefry import halves, threefry

DRAW_BITS = 12
"""A sign, and 11 bits that pick the size."""
# The LFSR's polynomial is x^64 + x^4 + x^3 + x + 1.
LFSR_TAPS = (0, 1, 3, 4)
SLOWEST_DECAY = 0.997
"""The RTL counts the non-flips between two events in eight bits."""


@dataclass(frozen=True)
class FloatingPoint:
    ymax: float
    theta: float
    decay: float
    weight: float
    deviation: float

    def samples(self, values: Values) -> Array:
        return np.clip(values, -self.ymax, self.ymax)

    def thresholds(self, non_flips: Array) -> Array:
        return self.theta * self.decay**non_flips

    def noise(self, seeds: NDArray[np.uint64], n: int, limit: int) -> Noise:
        from scipy.special import ndtri

        def fresh(frames: Array, iteration: int) -> Array:
            low, high = halves(seeds[frames, None])
            draws = threefry((0, 0, 0, 0), (low, high, np.arange(-(-n // 4)), iteration))
            uniform = (np.moveaxis(draws, 0, -1).reshape(len(frames), -1)[:, :n] + 0.5) / 2**32
            return np.asarray(self.deviation * ndtri(uniform))

        return fresh


@dataclass(frozen=True)
class FixedPoint:
    """NGDBF's arithmetic in half steps of the quantiser, so that each of its levels is an odd integer."""

    bits: int
    real: FloatingPoint

    @property
    def largest(self) -> int:
        return (1 << self.bits) - 1

    @functools.cached_property
    def half_step(self) -> Any:
        return exact(self.real.ymax) / 2**self.bits

    def quantised(self, size: Any) -> int:
        """Quantise a size by equation 7."""
        return min(int(size / self.half_step) | 1, self.largest)

    @property
    def weight(self) -> int:
        return self.quantised(exact(self.real.weight))

    @functools.cached_property
    def events(self) -> list[tuple[int, int]]:
        """Each threshold of Table II, and the non-flips from which it holds.

        A non-flip passes at most one.
        """
        size, decay = -exact(self.real.theta), exact(self.real.decay)
        events, non_flips = [(-self.quantised(size), 0)], 0
        while events[-1][0] < -1 and decay < 1:
            size, non_flips = size * decay, non_flips + 1
            if -self.quantised(size) > events[-1][0]:
                events.append((events[-1][0] + 2, non_flips))
        return events

    @property
    def gaps(self) -> list[int]:
        """A list whose entry m is the non-flips for which threshold -(2m + 1) holds, or 0 for ever."""
        gaps = [0] * 2 ** (self.bits - 1)
        for (threshold, start), (_, end) in zip(self.events, self.events[1:], strict=False):
            gaps[-threshold // 2] = end - start
        return gaps

    @functools.cached_property
    def noise_edges(self) -> list[int]:
        """The noise is larger by a step for each of these that a draw's 11 bits reach."""
        sizes, deviation = 2 ** (DRAW_BITS - 1), exact(self.real.deviation)
        edges = (2 * step * self.half_step for step in range(1, 2 ** (self.bits - 1)))
        context = deviation.context
        return [
            nearest(sizes * context.erf(edge / deviation / context.sqrt(2))) if deviation else sizes
            for edge in edges
        ]

    def samples(self, values: Values) -> Array:
        return values.astype(np.int32) | 1

    def thresholds(self, non_flips: Array) -> Array:
        thresholds, starts = np.array(self.events).T
        return np.asarray(thresholds[np.searchsorted(starts, non_flips, "right") - 1])

    def noise_samples(self, seeds: NDArray[np.uint64], count: int) -> Array:
        """What the one source gives: each draw is the LFSR's next twelve bits, the sign lowest."""
        state, draws = seeds | np.uint64(1), np.empty((len(seeds), count), np.int32)
        for i in range(count):
            fresh = functools.reduce(np.bitwise_xor, (state >> np.uint64(tap) for tap in LFSR_TAPS))
            draws[:, i] = fresh & np.uint64(2**DRAW_BITS - 1)
            state = state >> np.uint64(DRAW_BITS) | fresh << np.uint64(64 - DRAW_BITS)
        sizes = 2 * np.searchsorted(self.noise_edges, draws >> 1, "right") + 1
        return np.where(draws & 1, -sizes, sizes).astype(np.int8)

    def noise(self, seeds: NDArray[np.uint64], n: int, limit: int) -> Noise:
        """Return the noise of section V-B, whose samples move along a chain, one place an iteration."""
        chain = self.noise_samples(seeds, n + limit)
        return lambda frames, iteration: chain[frames, iteration : iteration + n]
