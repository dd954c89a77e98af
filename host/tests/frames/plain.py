"""The generator, read literally from its definition."""

import hashlib
import struct

from ldpc_rig.threefry import threefry


def plain_draw(seed, subject, purpose, index, number):
    """docs/frames.md, read literally."""
    key = struct.unpack("<4I", hashlib.sha256(f"ldpc-rig {seed} {subject}".encode()).digest()[:16])
    return int(threefry(key, (index % 2**32, index >> 32, number // 4, purpose))[number % 4, 0])
