"""The fields GF(2^m). An element is the integer whose bit i is the coefficient of alpha^i."""

from __future__ import annotations

import operator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.codes.sparse import Bits, read_only
from ldpc_rig.errors import InputError

Elements = NDArray[np.uint8]

MAX_BITS = 8
USUAL_POLYNOMIALS = {1: 0x3, 2: 0x7, 3: 0xB, 4: 0x13, 5: 0x25, 6: 0x43, 7: 0x89, 8: 0x11D}
"""The primitive polynomials of the coding textbooks, by degree."""


@dataclass(frozen=True, repr=False)
class Field:
    """GF(2^bits), where alpha is a root of `polynomial`: x^6+x+1 is 0b1000011. A sum of elements is XOR."""

    bits: int
    polynomial: int

    def __post_init__(self) -> None:
        for name in ("bits", "polynomial"):
            object.__setattr__(self, name, operator.index(getattr(self, name)))
        if not 1 <= self.bits <= MAX_BITS:
            raise InputError(f"A field has 1 to {MAX_BITS} bits a symbol, not {self.bits}.")
        remedy = f"The usual one is {polynomial_text(USUAL_POLYNOMIALS[self.bits])}."
        if self.polynomial >> self.bits != 1:
            raise InputError(
                f"GF({self.q}) needs a polynomial of degree {self.bits}, which as a number is {self.q} to "
                f"{2 * self.q - 1}, not {self.polynomial}. {remedy}"
            )
        for factor in range(2, 2 << self.bits // 2):
            if not _remainder(self.polynomial, factor):
                raise InputError(
                    f"{polynomial_text(self.polynomial)} is divisible by {polynomial_text(factor)}, so it "
                    f"defines no field. Give an irreducible polynomial. {remedy}"
                )

    @property
    def q(self) -> int:
        return 1 << self.bits

    @cached_property
    def products(self) -> Elements:
        """`products[a, b]` is a times b."""
        elements = np.arange(self.q)
        table = np.zeros((self.q, self.q), elements.dtype)
        shifted = elements.copy()
        for bit in range(self.bits):
            table ^= np.outer(shifted, elements >> bit & 1)
            shifted <<= 1
            shifted[shifted >= self.q] ^= self.polynomial
        return read_only(table.astype(np.uint8))

    @cached_property
    def inverses(self) -> Elements:
        """`inverses[a]` is 1/a. Entry 0 is 0."""
        return read_only(np.array(np.argmax(self.products == 1, axis=1), np.uint8))

    @cached_property
    def powers(self) -> Elements:
        """`powers[e]` is alpha^e, or a power of the least generator if the polynomial is not primitive."""
        cycles = map(self._cycle, range(1, self.q))
        return read_only(np.array(next(cycle for cycle in cycles if len(cycle) == self.q - 1), np.uint8))

    @cached_property
    def logarithms(self) -> Elements:
        """The inverse of `powers`. Entry 0 is 0, and means nothing."""
        table = np.zeros(self.q, np.uint8)
        table[self.powers] = np.arange(self.q - 1)
        return read_only(table)

    @property
    def is_primitive(self) -> bool:
        """Whether every element but 0 is a power of alpha."""
        return self.q == 2 or int(self.powers[1]) == 2

    def to_bits(self, symbols: Elements) -> Bits:
        """Turn [..., n] symbols into [..., n * bits] bits, the lowest bit of each symbol first."""
        bits = np.unpackbits(symbols[..., None], axis=-1, count=self.bits, bitorder="little")
        return bits.reshape(*symbols.shape[:-1], symbols.shape[-1] * self.bits)

    def to_symbols(self, bits: Bits) -> Elements:
        """The inverse of `to_bits`."""
        grouped = bits.reshape(*bits.shape[:-1], bits.shape[-1] // self.bits, self.bits)
        return np.packbits(grouped, axis=-1, bitorder="little")[..., 0]

    def __repr__(self) -> str:
        return f"Field({self.bits}, {self.polynomial:#b})"

    def __reduce__(self) -> tuple[type[Field], tuple[int, int]]:
        return Field, (self.bits, self.polynomial)

    def _cycle(self, element: int) -> list[int]:
        times, cycle = self.products[element].tolist(), [1]
        while times[cycle[-1]] != 1:
            cycle.append(times[cycle[-1]])
        return cycle


def polynomial_text(polynomial: int) -> str:
    terms = [power for power in reversed(range(polynomial.bit_length())) if polynomial >> power & 1]
    return "+".join({0: "1", 1: "x"}.get(power, f"x^{power}") for power in terms)


def _remainder(dividend: int, divisor: int) -> int:
    while dividend.bit_length() >= divisor.bit_length():
        dividend ^= divisor << dividend.bit_length() - divisor.bit_length()
    return dividend


GF2 = Field(1, USUAL_POLYNOMIALS[1])
