"""Draw a frame's noise afresh, or move it a little in a way that keeps its distribution.

A letter is the number of one of the values that a sent 0 can get.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

from ldpc_rig.floor import native

Letters = NDArray[np.int16]
Reals = NDArray[np.float64]

_DRAW_BITS, _GUIDE_BITS = 53, 10
_GRID_POINTS, _GRID_REACH = 4000, 13.0


class LetterTable:
    """Row i holds the probabilities of the letter that follows letter i. A single row serves every letter."""

    def __init__(self, rows: Reals) -> None:
        cumulative = np.cumsum(rows, axis=1)
        self._ends = np.round(cumulative / cumulative[:, -1:] * 2**_DRAW_BITS).astype(np.uint64)
        starts = np.arange(1 << _GUIDE_BITS, dtype=np.uint64) << np.uint64(_DRAW_BITS - _GUIDE_BITS)
        self._guides = np.array([np.searchsorted(ends, starts, "right") for ends in self._ends], np.int16)

    def draw(self, shape: tuple[int, ...], random: np.random.Generator) -> Letters:
        return self.redraw(np.empty(shape, np.int16), random)

    def redraw(self, old: Letters, random: np.random.Generator) -> Letters:
        rows, letters = self._ends.shape
        drawn, seed = np.empty(old.shape, np.int16), int(random.integers(2**63))
        arrays = self._ends, self._guides, np.ascontiguousarray(old), drawn
        native.call("redraw", old.size, letters, int(rows > 1), seed, *arrays)
        return drawn


def walk(probabilities: Reals, spread: float) -> Reals:
    """Return the probabilities of a step from each letter to each other.

    Each letter stands for a slice of a normal variable x, which moves to sqrt(1 - spread^2) x plus `spread`
    times a new one. The flow between two letters is made the same both ways, so the walk keeps
    `probabilities` exactly, however coarse the integral is.
    """
    below, above = np.cumsum(probabilities)[:-1], np.cumsum(probabilities[::-1])[::-1][1:]
    edges = np.where(below < above, ndtri(below), -ndtri(above))
    grid = np.linspace(-_GRID_REACH, _GRID_REACH, _GRID_POINTS)
    # Every slice gets a point, however thin it is.
    cuts = np.union1d(grid, edges)
    middles = (cuts[1:] + cuts[:-1]) / 2
    masses = np.exp(-(middles**2) / 2) * np.diff(cuts)
    reached = ndtr((edges - np.sqrt(1 - spread**2) * middles[:, None]) / spread)
    flows = np.zeros((len(probabilities), len(probabilities)))
    np.add.at(flows, np.searchsorted(edges, middles), masses[:, None] * np.diff(reached, prepend=0, append=1))
    flows *= (probabilities / np.maximum(flows.sum(axis=1), 1e-300))[:, None]
    flows = np.minimum(flows, flows.T)
    np.fill_diagonal(flows, 0)
    np.fill_diagonal(flows, np.maximum(probabilities - flows.sum(axis=1), 0))
    return np.asarray(flows / probabilities[:, None])
