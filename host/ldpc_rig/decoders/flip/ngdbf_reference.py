"""Noisy GDBF (Sundararajan, Winstead and Boutillon 2014, section III), in floating and in fixed point."""

from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.codes import Code
from ldpc_rig.decoders.flip.tables import sparse_matrix
from ldpc_rig.frames import Decisions, Values

Array = NDArray[Any]
MODES = ("multi", "single", "switching")


class Arithmetic(Protocol):
    @property
    def weight(self) -> float: ...

    def samples(self, values: Values) -> Array: ...

    def thresholds(self, non_flips: Array) -> Array:
        """Return the thresholds of equation 11."""

    def noise(self, seeds: NDArray[np.uint64], n: int, limit: int) -> "Noise": ...


class Noise(Protocol):
    def __call__(self, frames: Array, iteration: int) -> Array: ...


def decode(
    code: Code,
    arithmetic: Arithmetic,
    mode: str,
    smoothed: range,
    values: Values,
    seeds: NDArray[np.uint64],
    limit: int,
) -> Decisions:
    """The words after the `smoothed` numbers of iterations vote, if the last of them is not a codeword."""
    h, y = sparse_matrix(code), arithmetic.samples(values)
    noise = arithmetic.noise(seeds, code.n, limit)
    result = Decisions((y < 0).astype(np.uint8), np.zeros(len(y), np.uint16), np.zeros(len(y), np.bool_))
    bits = result.bits
    non_flips, votes = np.zeros(y.shape, np.int32), np.zeros(y.shape, np.int32)
    one_at_a_time, last_objective = np.full(len(y), mode == "single"), np.full(len(y), -np.inf)
    live: Array = np.arange(len(y))

    for t in range(limit + 1):
        if t in smoothed:
            # Equation 6.
            votes[live] += 1 - 2 * bits[live].astype(np.int32)
        if t in smoothed[-1:]:
            failing = live[code.syndrome(bits[live]).any(axis=1)]
            bits[failing] = votes[failing] < 0
        checks = code.syndrome(bits[live])
        unsatisfied = checks.any(axis=1)
        result.iterations[live], result.converged[live] = t, ~unsatisfied
        live, s = live[unsatisfied], 1 - 2 * checks[unsatisfied].astype(np.int32)
        if t == limit or not len(live):
            break

        xy = np.where(bits[live], -y[live], y[live])
        if mode == "switching":
            # Equation 2: once the objective has fallen, one bit flips at a time.
            objective = xy.sum(axis=1) + arithmetic.weight * s.sum(axis=1)
            one_at_a_time[live] |= objective < last_objective[live]
            last_objective[live] = objective
        # Equation 8.
        inversion = xy + arithmetic.weight * (s @ h) + noise(live, t)
        flips = inversion < arithmetic.thresholds(non_flips[live])
        lowest = np.arange(code.n) == inversion.argmin(axis=1)[:, None]
        flips = np.where(one_at_a_time[live, None], lowest, flips)
        bits[live] ^= flips
        non_flips[live] += ~flips
    return result
