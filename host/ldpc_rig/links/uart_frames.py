"""The UART protocol's frames, as they lie on the line. See `docs/uart.md`."""

import enum
import struct
import zlib
from dataclasses import dataclass

VERSION = 1
MAX_PAYLOAD = 65536
"""No end takes or gives more. Each board says how much of this it can hold."""

FLAG = b"\x7e"
_ESCAPE = b"\x7d"
_ESCAPED_FLAG, _ESCAPED_ESCAPE = b"\x7d\x5e", b"\x7d\x5d"
_HEADER, _CRC = struct.Struct("<BBH"), struct.Struct("<I")
_LONGEST_ESCAPED = 2 * (_HEADER.size + MAX_PAYLOAD + _CRC.size)


class Kind(enum.IntEnum):
    """The kinds of frame, numbered as `kind_e` in `uart_pkg.sv`. The host sends the first two."""

    HELLO = 0x01
    REQUEST = 0x02
    WELCOME = 0x81
    REPLY = 0x82
    DAMAGED = 0x83
    NO_SESSION = 0x84
    BUSY = 0x85
    FAILED = 0x86


@dataclass(frozen=True)
class Frame:
    kind: int
    sequence: int
    payload: bytes = b""
    version: int = VERSION

    def encode(self) -> bytes:
        body = _HEADER.pack(self.kind, self.version, self.sequence) + self.payload
        body += _CRC.pack(zlib.crc32(body))
        return FLAG + body.replace(_ESCAPE, _ESCAPED_ESCAPE).replace(FLAG, _ESCAPED_FLAG) + FLAG


def next_sequence(sequence: int) -> int:
    return (sequence + 1) & 0xFFFF


class Deframer:
    """Finds frames in bytes that come in any pieces, and holds at most one frame's worth."""

    def __init__(self) -> None:
        self._unfinished = b""

    def feed(self, data: bytes) -> list[Frame | None]:
        """The frames that these bytes end, with None for a damaged one."""
        *bodies, rest = (self._unfinished + data).split(FLAG)
        self._unfinished = rest[: _LONGEST_ESCAPED + 1]
        # Less than a header between two flags is noise on an idle line.
        return [_decode(body) for body in bodies if len(body) >= _HEADER.size]


def _decode(escaped: bytes) -> Frame | None:
    body = escaped.replace(_ESCAPED_FLAG, FLAG).replace(_ESCAPED_ESCAPE, _ESCAPE)
    if not 0 <= len(body) - _HEADER.size - _CRC.size <= MAX_PAYLOAD:
        return None
    body, crc = body[: -_CRC.size], body[-_CRC.size :]
    if crc != _CRC.pack(zlib.crc32(body)):
        return None
    kind, version, sequence = _HEADER.unpack_from(body)
    return Frame(kind, sequence, body[_HEADER.size :], version)
