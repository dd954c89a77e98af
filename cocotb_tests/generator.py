"""What `threefry_pkg.sv` defines, for the tests of everything that holds or calls a generator."""

from cocotb_tests.bench import packed, unpacked
from ldpc_rig.threefry import threefry

LATENCY = 18
_INJECTIONS = 4


def key_schedule(key):
    words = [*key, 0x1BD11BDA ^ key[0] ^ key[1] ^ key[2] ^ key[3]]
    added = [
        (words[(injection + i) % 5] + injection * (i == 3)) % 2**32
        for injection in range(_INJECTIONS)
        for i in range(4)
    ]
    return packed(added, 32)


def hash_of(counter, key=(0, 0, 0, 0)):
    """The first two draws of a call."""
    return packed(threefry(key, unpacked(counter, 32, 4))[:2, 0], 32)
