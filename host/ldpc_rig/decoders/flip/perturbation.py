"""PGDBF's random signal R, which lets a bit of the highest energy flip."""

import enum
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.threefry import halves, threefry

LFSR_DRAW_BITS = 8
# The LFSR's polynomial is x^32 + x^7 + x^6 + x^2 + 1.
LFSR_TAPS = (0, 2, 6, 7)


class Rng(enum.IntEnum):
    """Numbered as in the kernel and the RTL."""

    NONE = 0
    LFSR = 1
    IVRG = 2
    IDEAL = 3


@dataclass(frozen=True)
class Perturbation:
    rng: Rng = Rng.NONE
    p0: float = 1.0
    sequence_length: int = 1
    warmup: int = 0

    @property
    def first_iteration(self) -> int:
        """The IVRG's register is loaded during iteration 0, so that one is always plain GDBF."""
        return max(self.warmup, 1) if self.rng is Rng.IVRG else self.warmup

    @property
    def threshold(self) -> int:
        """A draw below this gives R = 1."""
        return round(self.p0 * (1 << (32 if self.rng is Rng.IDEAL else LFSR_DRAW_BITS)))

    def lfsr_sequence(self, seeds: NDArray[np.uint64]) -> NDArray[np.bool_]:
        """The truncated sequence of each frame (4.3.2.2): each draw is the LFSR's next eight bits."""
        stream = np.zeros((len(seeds), 32 + LFSR_DRAW_BITS * self.sequence_length), np.uint8)
        stream[:, :32] = (seeds[:, None] | np.uint64(1)) >> np.arange(32, dtype=np.uint64) & np.uint64(1)
        for t in range(0, stream.shape[1] - 32, LFSR_DRAW_BITS):
            for tap in LFSR_TAPS:
                stream[:, t + 32 : t + 32 + LFSR_DRAW_BITS] ^= stream[:, t + tap : t + tap + LFSR_DRAW_BITS]
        draws = np.packbits(stream[:, 32:], axis=1, bitorder="little")
        sequence: NDArray[np.bool_] = draws.astype(np.uint16) < self.threshold
        if self.threshold < 2**LFSR_DRAW_BITS:
            # All ones would be GDBF for ever.
            sequence[sequence.all(axis=1), 0] = False
        return sequence

    def ivrg_sequence(self, first_syndrome: NDArray[np.uint8]) -> NDArray[np.bool_]:
        """The truncated sequence of each frame (4.3.2.3): its first checks, complemented."""
        return np.logical_not(first_syndrome[:, : self.sequence_length])

    def ideal_signal(
        self, seeds: NDArray[np.uint64], columns: NDArray[np.intp], iteration: int
    ) -> NDArray[np.bool_]:
        """R for each pair of a seed and a column, drawn afresh in every iteration."""
        draws = threefry((*halves(seeds), 0, 0), (columns, iteration, 0, 0))[0]
        return np.asarray(draws.astype(np.int64) < self.threshold)
