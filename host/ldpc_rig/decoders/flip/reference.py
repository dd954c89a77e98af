"""GDBF and PGDBF on the BSC, written to be read beside the thesis."""

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.codes import Code
from ldpc_rig.decoders.flip.perturbation import Perturbation, Rng
from ldpc_rig.frames import Decisions


def decode(
    code: Code,
    perturbation: Perturbation,
    values: NDArray[np.int8],
    seeds: NDArray[np.uint64],
    limit: int,
) -> Decisions:
    from scipy.sparse import csr_matrix

    h = csr_matrix((np.ones(code.edges, np.int32), code.row_columns, code.row_starts), (code.m, code.n))
    y = (values < 0).astype(np.uint8)
    result = Decisions(y.copy(), np.zeros(len(y), np.uint16), np.zeros(len(y), np.bool_))
    v = result.bits
    sequence = np.ones((len(y), perturbation.sequence_length), np.bool_)
    live: NDArray[np.intp] = np.arange(len(y))

    for k in range(limit + 1):
        checks = code.syndrome(v[live])
        unsatisfied = checks.any(axis=1)
        result.iterations[live], result.converged[live] = k, ~unsatisfied
        live, checks = live[unsatisfied], checks[unsatisfied]
        if k == limit or not len(live):
            break

        # Equation 2.9: disagreement with the channel, plus the bit's unsatisfied checks.
        energy = (v[live] ^ y[live]) + checks @ h
        rows, columns = np.nonzero(energy == energy.max(axis=1, keepdims=True))
        frames = live[rows]

        if perturbation.rng is Rng.IVRG and k == 0:
            sequence[live] = perturbation.ivrg_sequence(checks)
        if perturbation.rng is Rng.LFSR and k == perturbation.first_iteration:
            sequence[live] = perturbation.lfsr_sequence(seeds[live])

        # Equation 2.20: of the bits with the highest energy, those with R = 1 flip.
        shifts = k - perturbation.first_iteration
        if shifts < 0:
            v[frames, columns] ^= 1
        elif perturbation.rng is Rng.IDEAL:
            v[frames, columns] ^= perturbation.ideal_signal(seeds[frames], columns, k)
        else:
            # Equation 4.1: copies of the sequence lie end to end, and it turns one place an iteration.
            v[frames, columns] ^= sequence[frames, (columns - shifts) % perturbation.sequence_length]
    return result
