"""What the UART protocol's requests and replies carry. See `docs/uart.md`."""

import enum
import struct
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from ldpc_rig.links.link import Access

WORD_BYTES = 4
REGISTERS = 256
"""An operation names a register by its address over 4, in one byte."""
MAX_COUNT = 0xFFFF
MAX_NUMBER_BYTES = 5
MAX_TRANSFER_BYTES = 64 * 2**20 - WORD_BYTES
"""What a server holds, and an AXI DMA moves."""

_HEAD = struct.Struct("<BBH")
_SCAN = struct.Struct("<BBH")
_MAX_GROUP = 255


class Op(enum.IntEnum):
    """The operations, numbered as `op_e` in `uart_pkg.sv`."""

    READ = 1
    WRITE = 2
    FILL = 3
    SCAN = 4
    DRAIN = 5
    WAIT = 6
    BEGIN = 7
    SEND = 8
    ROOM = 9
    RECEIVE = 10
    STOP = 11


@dataclass(frozen=True)
class Operation:
    op: Op
    count: int = 1
    register: int = 0
    operands: bytes = b""

    def encode(self) -> bytes:
        return _HEAD.pack(self.op, self.register, self.count) + self.operands

    @property
    def numbers(self) -> int:
        """How many it adds to the reply."""
        if self.op in (Op.SCAN, Op.DRAIN):
            return self.count * int(_SCAN.unpack(self.operands)[1])
        return self.count if self.op in (Op.READ, Op.ROOM) else 0

    @property
    def longest_reply(self) -> int:
        return self.count * WORD_BYTES if self.op == Op.RECEIVE else self.numbers * MAX_NUMBER_BYTES

    def accesses(self) -> Iterator[Access]:
        """Yield the operation's register accesses, if it has any."""
        address = self.register * WORD_BYTES
        if self.op == Op.READ:
            yield from _reads(address, self.count)
        elif self.op in (Op.WRITE, Op.FILL):
            step = WORD_BYTES if self.op == Op.WRITE else 0
            for i, word in enumerate(struct.unpack(f"<{self.count}I", self.operands)):
                yield address + step * i, word
        elif self.op in (Op.SCAN, Op.DRAIN):
            selector, group, value = _SCAN.unpack(self.operands)
            for i in range(self.count):
                yield selector * WORD_BYTES, (value + i if self.op == Op.SCAN else value) & MAX_COUNT
                yield from _reads(address, group)


def encode_operations(operations: Iterable[Operation]) -> bytes:
    return b"".join(operation.encode() for operation in operations)


def decode_operations(payload: bytes) -> list[Operation]:
    """Split a payload into operations, and raise ValueError unless it is a whole number of known ones."""
    operations, start = [], 0
    while start < len(payload):
        if len(payload) - start < _HEAD.size:
            raise ValueError("it ends inside an operation")
        code, register, count = _HEAD.unpack_from(payload, start)
        try:
            op = Op(code)
        except ValueError:
            raise ValueError(f"there is no operation {code}") from None
        if op in (Op.WRITE, Op.FILL, Op.BEGIN, Op.SEND):
            words = count
        else:
            words = 1 if op in (Op.SCAN, Op.DRAIN) else 0
        operands = payload[start + _HEAD.size : start + _HEAD.size + words * WORD_BYTES]
        if len(operands) < words * WORD_BYTES:
            raise ValueError(f"it ends inside {op.name}")
        operations.append(Operation(op, count, register, operands))
        if op in (Op.SCAN, Op.DRAIN) and not operations[-1].numbers:
            raise ValueError(f"its {op.name} reads nothing")
        start += _HEAD.size + len(operands)
    return operations


def encode_numbers(numbers: Iterable[int]) -> bytes:
    """Encode numbers in LEB128, since most registers hold small counts."""
    octets = bytearray()
    for number in numbers:
        while number > 0x7F:
            octets.append(number & 0x7F | 0x80)
            number >>= 7
        octets.append(number)
    return bytes(octets)


def decode_numbers(payload: bytes, count: int) -> tuple[list[int], bytes]:
    """The first `count` numbers and the bytes after them. Raises ValueError if there are not so many."""
    numbers: list[int] = []
    number = shift = used = 0
    while len(numbers) < count:
        if used == len(payload) or shift == 7 * MAX_NUMBER_BYTES:
            raise ValueError(f"it holds {len(numbers)} numbers, not {count}")
        number |= (payload[used] & 0x7F) << shift
        shift += 7
        if payload[used] < 0x80:
            numbers.append(number & 0xFFFFFFFF)
            number = shift = 0
        used += 1
    return numbers, payload[used:]


def pack_accesses(accesses: Sequence[Access], start: int, size: int) -> tuple[list[Operation], int]:
    """Pack as many accesses from `start` on as fit a request and a reply of `size` bytes.

    It returns the operations, and where the next request must start.
    """
    operations = []
    words, numbers = size // WORD_BYTES, size // MAX_NUMBER_BYTES
    while start < len(accesses) and words >= 2 and numbers:
        if accesses[start][1] is None:
            taken = _run_of_reads(accesses, start, numbers)
            operation = Operation(Op.READ, taken, accesses[start][0] // WORD_BYTES)
        else:
            operation, taken = _repeated_group(accesses, start, numbers) or _writes(
                accesses, start, words - 1
            )
        operations.append(operation)
        start += taken
        words -= 1 + len(operation.operands) // WORD_BYTES
        numbers -= operation.numbers
    return operations, start


def _reads(address: int, count: int) -> list[Access]:
    return [(address + WORD_BYTES * i, None) for i in range(count)]


def _run_of_reads(accesses: Sequence[Access], start: int, most: int) -> int:
    """How many consecutive registers are read from `start` on."""
    count = 0
    for access in accesses[start : start + min(most, REGISTERS)]:
        if access != (accesses[start][0] + WORD_BYTES * count, None):
            break
        count += 1
    return count


def _writes(accesses: Sequence[Access], start: int, most: int) -> tuple[Operation, int]:
    first = accesses[start][0]
    step = 0 if start + 1 < len(accesses) and accesses[start + 1][0] == first else WORD_BYTES
    words: list[int] = []
    for position in range(start, min(start + most, len(accesses))):
        address, word = accesses[position]
        if word is None or address != first + step * len(words):
            break
        words.append(word)
    operands = struct.pack(f"<{len(words)}I", *words)
    return Operation(Op.WRITE if step else Op.FILL, len(words), first // WORD_BYTES, operands), len(words)


def _repeated_group(accesses: Sequence[Access], start: int, numbers: int) -> tuple[Operation, int] | None:
    """A write and then some reads, again and again: a table read by its address, or a queue by its head."""
    selector, value = accesses[start]
    group = _run_of_reads(accesses, start + 1, _MAX_GROUP)
    if value is None or value > MAX_COUNT or not 0 < group <= numbers:
        return None
    reads, stride = list(accesses[start + 1 : start + 1 + group]), 1 + group
    step = int((selector, value + 1) in accesses[start + stride : start + stride + 1])
    count = 1
    while count < numbers // group and value + step * count <= MAX_COUNT:
        position = start + stride * count
        if list(accesses[position : position + stride]) != [(selector, value + step * count), *reads]:
            break
        count += 1
    operands = _SCAN.pack(selector // WORD_BYTES, group, value)
    return Operation(
        Op.SCAN if step else Op.DRAIN, count, reads[0][0] // WORD_BYTES, operands
    ), count * stride
