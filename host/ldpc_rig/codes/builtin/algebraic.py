"""Array codes and cyclic Euclidean-geometry codes."""

from itertools import count
from math import isqrt

from ldpc_rig.codes.code import Code
from ldpc_rig.codes.limits import check_size
from ldpc_rig.errors import InputError

EUCLIDEAN = {"eg-255-175": 4, "eg-1023-781": 5}
"""s, for the plane over GF(2^s)."""
_POLYNOMIALS = {2: 0x13, 3: 0x43, 4: 0x11D, 5: 0x409, 6: 0x1053}
"""Primitive, for GF(2^2s)."""


def array_code(name: str, block_rows: int, prime: int) -> Code:
    if prime > 2:
        check_size(name, prime * prime, 1)
    if not _is_odd_prime(prime):
        below = [number for number in range(prime) if _is_odd_prime(number)][-1:]
        above = next(number for number in count(prime) if _is_odd_prime(number))
        nearest = " or ".join(f"array-{min(block_rows, number)}-{number}" for number in [*below, above])
        raise InputError(f"{name}: in array-J-P, P must be an odd prime, and {prime} is not. Try {nearest}.")
    if not 2 <= block_rows <= prime:
        raise InputError(f"{name}: in array-J-P, J is the column weight. Choose it from 2 to P = {prime}.")
    check_size(name, prime * prime, block_rows * prime, block_rows * prime * prime)
    circulants = [(row, column, row * column % prime) for row in range(block_rows) for column in range(prime)]
    return Code.from_circulants(name, block_rows, prime, prime, circulants)


def euclidean_code(name: str) -> Code:
    return euclidean_plane_code(name, EUCLIDEAN[name])


def euclidean_plane_code(name: str, s: int) -> Code:
    """Build the cyclic code of a Euclidean plane.

    Column j is the point alpha^j, and row k is alpha^k times the line {1 + b alpha: b in GF(2^s)}.
    """
    n, polynomial = 4**s - 1, _POLYNOMIALS[s]
    powers = [1]
    while len(powers) < n:
        doubled = powers[-1] << 1
        powers.append(doubled ^ polynomial if doubled > n else doubled)
    # The subfield's elements other than 0 are the powers of alpha^(2^s + 1).
    line = [1, *(1 ^ point for point in powers[1 :: 2**s + 1])]
    return Code.from_circulants(name, 1, 1, n, [(0, 0, powers.index(point)) for point in line])


def _is_odd_prime(number: int) -> bool:
    return number > 2 and all(number % divisor for divisor in range(2, isqrt(number) + 1))
