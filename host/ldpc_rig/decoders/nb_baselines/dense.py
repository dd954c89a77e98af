"""Check nodes that keep all q costs of a message: sum-product, min-sum and min-max."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ldpc_rig.decoders.nb_baselines.reference import Array

LEAST_PROBABILITY = 2.0**-22
"""Below this, the transform of 32-bit floats gives only rounding noise."""


class SumProductNodes:
    """Equation 2.8. A convolution over the field's addition is a product of Walsh-Hadamard transforms."""

    largest = 40.0

    def __call__(self, incoming: Array) -> tuple[Array, int]:
        frames, _, q = incoming.shape
        weights = np.exp(-incoming)
        spectra = _walsh_hadamard(weights / weights.sum(axis=-1, keepdims=True))
        probabilities = _walsh_hadamard(_of_the_others(np.multiply, spectra, np.ones((frames, q)))) / q
        return -np.log(np.maximum(probabilities, LEAST_PROBABILITY)), 0


@dataclass(frozen=True)
class MinimumNodes:
    """Min-sum (equation 2.18), or min-max (2.25)."""

    by_maximum: bool
    scale: int = 256
    """Multiplies each answer, in 256ths."""
    largest = 255

    def __call__(self, incoming: Array) -> tuple[Array, int]:
        frames, _, q = incoming.shape
        symbols, join = np.arange(q), np.maximum if self.by_maximum else np.add

        def convolve(a: Array, b: Array) -> Array:
            least: Array = np.full_like(a, self.largest)
            for y in symbols:
                least = np.minimum(least, join(a[:, y, None], b[:, symbols ^ y]))
            return least

        surely_zero = np.tile(np.where(symbols, self.largest, 0), (frames, 1))
        return (_of_the_others(convolve, incoming, surely_zero) * self.scale + 128) >> 8, 0


def _of_the_others(combine: Callable[[Array, Array], Array], edges: Array, neutral: Array) -> Array:
    """Combine, for each edge (second axis), those before it with those after it."""
    terms = list(edges.swapaxes(0, 1))
    before = itertools.accumulate(terms[:-1], combine, initial=neutral)
    after = list(itertools.accumulate(terms[:0:-1], combine, initial=neutral))
    return np.stack(list(map(combine, before, reversed(after))), axis=1)


def _walsh_hadamard(values: Array) -> Array:
    """Transform along the last axis. The transform is its own inverse, but for a factor q."""
    shape = values.shape
    for bit in range(shape[-1].bit_length() - 1):
        low, high = values.reshape(-1, 2, 1 << bit).swapaxes(0, 1)
        values = np.stack([low + high, low - high], axis=1)
    return values.reshape(shape)
