"""The signature: a sum of one non-linear hash a frame, so it covers every frame in any order."""

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.threefry import halves, joined, threefry

_PERIODS = (31, 33)


def digest(bits: NDArray[np.uint8]) -> NDArray[np.uint64]:
    """Fold each row into 64 bits: bit p flips digest bits p mod 31 and 31 + p mod 33."""
    parts = []
    for period in _PERIODS:
        padded = np.pad(bits, ((0, 0), (0, -bits.shape[1] % period)))
        parts.append(np.bitwise_xor.reduce(padded.reshape(len(bits), -1, period), axis=1))
    return np.packbits(np.hstack(parts), axis=1, bitorder="little").view("<u8")[:, 0]


def signature(
    indices: NDArray[np.uint64],
    input_wires: NDArray[np.uint8],
    errors: NDArray[np.uint8],
    iterations: NDArray[np.uint16],
    converged: NDArray[np.bool_],
) -> int:
    outcome = iterations.astype(np.uint64) | converged.astype(np.uint64) << np.uint64(16)
    counter = (*halves(indices ^ digest(errors)), *halves(digest(input_wires) ^ outcome))
    low, high, _, _ = threefry((0, 0, 0, 0), counter)
    return int(joined(low, high).sum(dtype=np.uint64))
