"""A rig at the other end of a serial line, or of a TCP connection to `ldpc-rig serve`."""

import struct
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.errors import ToolError
from ldpc_rig.links.link import Access
from ldpc_rig.links.uart_operations import (
    MAX_NUMBER_BYTES,
    MAX_TRANSFER_BYTES,
    REGISTERS,
    WORD_BYTES,
    Op,
    Operation,
    decode_numbers,
    encode_operations,
    pack_accesses,
)
from ldpc_rig.links.uart_port import Port, SerialPort
from ldpc_rig.links.uart_session import Session

DEFAULT_BAUD = 115200
_TIMEOUT_S = 10
_WAIT_MS = 250
_WAIT_FOR_ROOM_MS = 10
_STREAM_OPERATIONS = 4
_ADDRESSES = range(0, REGISTERS * WORD_BYTES, WORD_BYTES)


class PortLink:
    """The UART protocol over any port. `timeout_s` is how long one request is tried for."""

    receive_limit = MAX_TRANSFER_BYTES

    def __init__(self, port: Port, *, timeout_s: float = _TIMEOUT_S) -> None:
        self.name = port.name
        self._port = port
        self._session = Session(port, timeout_s)
        self._streaming = self._stop_owed = False
        self._unsent = memoryview(b"")
        self._received = bytearray()
        self._awaited_bytes = self._room_words = 0
        try:
            self._session.open()
        except BaseException:
            self.close()
            raise

    @property
    def bytes_sent(self) -> int:
        return self._session.bytes_sent

    @property
    def bytes_received(self) -> int:
        return self._session.bytes_received

    @property
    def turns(self) -> int:
        """The number of requests that were sent, retries included. Each costs the adapter's latency."""
        return self._session.turns

    @property
    def retries(self) -> int:
        return self._session.retries

    def access(self, accesses: Sequence[Access]) -> list[int]:
        for address in {address for address, _ in accesses}:
            if address not in _ADDRESSES:
                raise ToolError(f"the rig on {self.name} has no register at 0x{address:02X}")
        words: list[int] = []
        start = 0
        while start < len(accesses):
            self._pay_stop()
            operations, start = pack_accesses(accesses, start, self._session.payload_size)
            words += self._ask(operations)[0]
        return words

    def begin_streams(self, send: NDArray[np.uint8], receive_bytes: int) -> None:
        self._stop_owed |= self._streaming
        self._streaming, self._received = False, bytearray()
        self._pay_stop()
        if not (send.size or receive_bytes):
            return
        if send.size % WORD_BYTES or receive_bytes % WORD_BYTES or max(send.size, receive_bytes) >= 2**32:
            raise ToolError(f"a transfer on {self.name} must be whole 32-bit words, and under 4 GiB")
        self._unsent, self._awaited_bytes = np.ascontiguousarray(send).ravel().data, receive_bytes
        self._streaming = True
        begin = Operation(Op.BEGIN, 2, operands=struct.pack("<II", send.size, receive_bytes))
        [self._room_words], _ = self._ask([begin, Operation(Op.ROOM)])

    def wait(self) -> None:
        """The board holds its reply until it wants attention, so a long run costs a few turns a second."""
        if not self._streaming:
            self._ask([Operation(Op.WAIT, _WAIT_MS)])
            return
        until = self._port.now() + _WAIT_MS / 1000
        while self._move_streams() and self._port.now() < until:
            pass

    def end_streams(self) -> NDArray[np.uint8]:
        streaming, self._streaming, self._unsent = self._streaming, False, memoryview(b"")
        self._stop_owed |= streaming
        # The driver comes here after Ctrl-C or a failure too, and must not then wait on the line again.
        if streaming and self._session.in_step:
            self._ask([Operation(Op.STOP), *self._receive()])
            self._stop_owed = False
            while self._awaited_bytes and self._ask(self._receive())[1]:
                pass
        received, self._received = self._received, bytearray()
        return np.frombuffer(received, np.uint8)

    def close(self) -> None:
        self._session.close()

    def _pay_stop(self) -> None:
        """Send a stop if one is owed.

        Words left over from an unfinished transfer must not flow into the next run.
        """
        if self._stop_owed:
            self._ask([Operation(Op.STOP)])
            self._stop_owed = False

    def _move_streams(self) -> bool:
        """Move the streams by one turn, and return whether any word went either way."""
        most = self._session.payload_size // WORD_BYTES - _STREAM_OPERATIONS
        words = min(len(self._unsent) // WORD_BYTES, self._room_words, most)
        if words:
            sending, self._unsent = self._unsent[: words * WORD_BYTES], self._unsent[words * WORD_BYTES :]
            first = Operation(Op.SEND, words, operands=bytes(sending))
        else:
            first = Operation(Op.WAIT, _WAIT_FOR_ROOM_MS if self._unsent else _WAIT_MS)
        [self._room_words], came = self._ask([first, Operation(Op.ROOM), *self._receive()])
        return bool(words or came or (self._unsent and self._room_words))

    def _receive(self) -> list[Operation]:
        words = min(self._awaited_bytes, self._session.payload_size - MAX_NUMBER_BYTES) // WORD_BYTES
        return [Operation(Op.RECEIVE, words)] if words else []

    def _ask(self, operations: Sequence[Operation]) -> tuple[list[int], int]:
        """The reply's numbers, and how many bytes of the output stream it brought."""
        reply = self._session.request(
            encode_operations(operations),
            sum(operation.longest_reply for operation in operations),
            sum(operation.count for operation in operations if operation.op == Op.WAIT) / 1000,
        )
        try:
            numbers, stream = decode_numbers(reply, sum(operation.numbers for operation in operations))
        except ValueError as error:
            raise self._session.nonsense(str(error)) from None
        asked_for = operations[-1].longest_reply if operations[-1].op == Op.RECEIVE else 0
        if len(stream) > asked_for or len(stream) % WORD_BYTES:
            raise self._session.nonsense(f"it ends with {len(stream)} bytes that were not asked for")
        self._received += stream
        self._awaited_bytes -= len(stream)
        return numbers, len(stream)


class UartLink(PortLink):
    """`port_or_url` is a serial port, or any of pyserial's URLs, such as socket://HOST:PORT."""

    def __init__(self, port_or_url: str, baud: int = DEFAULT_BAUD, *, timeout_s: float = _TIMEOUT_S) -> None:
        super().__init__(SerialPort(port_or_url, baud), timeout_s=timeout_s)
