"""How a seed, a point, a purpose and a frame index select random words."""

import enum
import hashlib
import struct

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ldpc_rig.threefry import halves, joined, threefry

Key = tuple[int, ...]


class Purpose(enum.IntEnum):
    NOISE = 0
    CODEWORD = 1
    DECODER_SEED = 2
    SYMBOL = 3


def derive_key(seed: int, subject: str) -> Key:
    """Derive a generator's key from the seed.

    `subject` is a channel point, such as "bsc 0.01", or "codewords".
    """
    return struct.unpack("<4I", hashlib.sha256(f"ldpc-rig {seed} {subject}".encode()).digest()[:16])


def draw(key: Key, purpose: Purpose, index: ArrayLike, call: ArrayLike) -> NDArray[np.uint32]:
    """Return draws 4 * call to 4 * call + 3 of frame `index`, on the first axis."""
    return threefry(key, (*halves(index), call, int(purpose)))


def decoder_seeds(key: Key, indices: NDArray[np.uint64]) -> NDArray[np.uint64]:
    low, high, _, _ = draw(key, Purpose.DECODER_SEED, indices, 0)
    return joined(low, high)
