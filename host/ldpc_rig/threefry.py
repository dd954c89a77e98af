"""Threefry-4x32 with 13 rounds (Salmon, Moraes, Dror and Shaw, SC 2011): the one random generator."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

ROUNDS = 13
_ROTATIONS = ((10, 26), (11, 21), (13, 27), (23, 5), (6, 20), (17, 11), (25, 10), (18, 20))
_KEY_PARITY = np.uint32(0x1BD11BDA)


def halves(value: ArrayLike) -> tuple[NDArray[np.uint32], NDArray[np.uint32]]:
    """The low and high words of 64-bit values."""
    wide = np.atleast_1d(np.asarray(value, np.uint64))
    return wide.astype(np.uint32), (wide >> np.uint64(32)).astype(np.uint32)


def joined(low: NDArray[np.uint32], high: NDArray[np.uint32]) -> NDArray[np.uint64]:
    return low.astype(np.uint64) | high.astype(np.uint64) << np.uint64(32)


def threefry(key: Sequence[ArrayLike], counter: Sequence[ArrayLike]) -> NDArray[np.uint32]:
    """Return four random words, on the first axis, for each counter. The eight input words broadcast."""
    keys = [np.atleast_1d(np.asarray(word, np.uint32)) for word in key]
    keys.append(_KEY_PARITY ^ keys[0] ^ keys[1] ^ keys[2] ^ keys[3])
    x = np.stack(np.broadcast_arrays(*(np.asarray(counter[i], np.uint32) + keys[i] for i in range(4))))
    for round_number in range(ROUNDS):
        pairs = ((0, 1), (2, 3)) if round_number % 2 == 0 else ((0, 3), (2, 1))
        for (a, b), rotation in zip(pairs, _ROTATIONS[round_number % 8], strict=True):
            x[a] += x[b]
            x[b] = (x[b] << np.uint32(rotation) | x[b] >> np.uint32(32 - rotation)) ^ x[a]
        if round_number % 4 == 3:
            injection = round_number // 4 + 1
            for i in range(4):
                x[i] += keys[(injection + i) % 5]
            x[3] += np.uint32(injection)
    return x
