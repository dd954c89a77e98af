"""Registers and fields, as the generated map in `registers.py` names them."""

from collections.abc import Iterator
from dataclasses import dataclass

from ldpc_rig.links import Access, Link


@dataclass(frozen=True)
class Register:
    address: int
    words: int

    def write(self, value: int) -> list[Access]:
        return [(self.address + 4 * i, value >> 32 * i & 0xFFFFFFFF) for i in range(self.words)]

    def read(self) -> list[Access]:
        return [(self.address + 4 * i, None) for i in range(self.words)]

    def take(self, words: Iterator[int]) -> int:
        """Take the register's value from the next of the words that were read."""
        return sum(next(words) << 32 * i for i in range(self.words))


@dataclass(frozen=True)
class Field:
    low: int
    width: int

    def put(self, value: int) -> int:
        return value << self.low

    def get(self, word: int) -> int:
        return word >> self.low & (1 << self.width) - 1


def read_registers(link: Link, *registers: Register) -> list[int]:
    """Read registers in one batch."""
    words = iter(link.access([access for register in registers for access in register.read()]))
    return [register.take(words) for register in registers]
