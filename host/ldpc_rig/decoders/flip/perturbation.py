"""PGDBF's random signal R, which lets a bit of the highest energy flip."""

import enum
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.codes import Code
from ldpc_rig.frames import MAX_ITERATIONS
from ldpc_rig.threefry import halves, threefry

LFSR_DRAW_BITS = 8
# The LFSR's polynomial is x^32 + x^7 + x^6 + x^2 + 1.
LFSR_TAPS = (0, 2, 6, 7)
SEED_STEP = 0x9E3779B9
NEVER = MAX_ITERATIONS
"""As a period: no update has that number."""


class Rng(enum.IntEnum):
    """Numbered as in the kernel and the RTL."""

    NONE = 0
    LFSR = 1
    IVRG = 2
    IDEAL = 3
    VNSA = 4
    VNSA_IM = 5

    @property
    def shifts_nodes(self) -> bool:
        return self in (Rng.VNSA, Rng.VNSA_IM)


@dataclass(frozen=True)
class Perturbation:
    """Decoding falls into attempts, with a rewind between them, and an attempt into phases of one p0."""

    rng: Rng = Rng.NONE
    p0: float = 1.0
    sequence_length: int = 1
    warmup: int = 0
    attempt_length: int = NEVER
    phase_length: int = NEVER
    p0_step: float = 0.0

    @property
    def first_iteration(self) -> int:
        """The IVRG's register is loaded during iteration 0, so that one is always plain GDBF."""
        return max(self.warmup, 1) if self.rng is Rng.IVRG else self.warmup

    @property
    def draw_range(self) -> int:
        return 1 << (32 if self.rng is Rng.IDEAL else LFSR_DRAW_BITS)

    @property
    def threshold(self) -> int:
        """The draw below which R = 1, in an attempt's first phase."""
        return round(self.p0 * self.draw_range)

    @property
    def threshold_step(self) -> int:
        return round(self.p0_step * self.draw_range)

    def threshold_at(self, iteration: int) -> int:
        steps = iteration % self.attempt_length // self.phase_length
        return min(max(self.threshold + steps * self.threshold_step, 1), self.draw_range)

    def phase_of(self, iteration: int) -> int:
        """Return an iteration's phase, counted through all attempts."""
        attempt, within = divmod(iteration, self.attempt_length)
        return attempt * -(-self.attempt_length // self.phase_length) + within // self.phase_length

    def lfsr_sequence(self, seeds: NDArray[np.uint64], iteration: int = 0) -> NDArray[np.bool_]:
        """The truncated sequence of each frame in that iteration's phase (4.3.2.2).

        Each draw is the LFSR's next eight bits.
        """
        starts = seeds + np.uint64(self.phase_of(iteration) * SEED_STEP) | np.uint64(1)
        stream = np.zeros((len(seeds), 32 + LFSR_DRAW_BITS * self.sequence_length), np.uint8)
        stream[:, :32] = starts[:, None] >> np.arange(32, dtype=np.uint64) & np.uint64(1)
        for t in range(0, stream.shape[1] - 32, LFSR_DRAW_BITS):
            for tap in LFSR_TAPS:
                stream[:, t + 32 : t + 32 + LFSR_DRAW_BITS] ^= stream[:, t + tap : t + tap + LFSR_DRAW_BITS]
        draws, threshold = (
            np.packbits(stream[:, 32:], axis=1, bitorder="little"),
            self.threshold_at(iteration),
        )
        sequence: NDArray[np.bool_] = draws.astype(np.uint16) < threshold
        if threshold < self.draw_range:
            # All ones would be GDBF for ever.
            sequence[sequence.all(axis=1), 0] = False
        return sequence

    def ivrg_sequence(self, first_syndrome: NDArray[np.uint8]) -> NDArray[np.bool_]:
        """The truncated sequence of each frame (4.3.2.3): its first checks, complemented."""
        return np.logical_not(first_syndrome[:, : self.sequence_length])

    def ideal_signal(
        self, seeds: NDArray[np.uint64], columns: NDArray[np.intp], iteration: int
    ) -> NDArray[np.bool_]:
        """Return R for each pair of a seed and a column, drawn afresh in every iteration."""
        draws = threefry((*halves(seeds), 0, 0), (columns, iteration, 0, 0))[0]
        return np.asarray(draws.astype(np.int64) < self.threshold_at(iteration))

    def flipping_units(self, code: Code) -> NDArray[np.bool_]:
        """Choose VNSA's units of type 1 (5.6.1). Each block column has p0 Z of them, in its own shuffle."""
        draws = threefry((0, 0, 0, 0), (np.arange(code.n), 0, 0, 0))[0].reshape(-1, code.z)
        ranks = np.argsort(np.argsort(draws, kind="stable"))
        return np.asarray(ranks < max(round(self.p0 * code.z), 1))
