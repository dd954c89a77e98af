"""Both streams through an AXI DMA in direct register mode (AMD's PG021), on pynq's driver.

pynq's own waits spin for ever. Here the status registers are polled instead, and its driver is called only
when it has nothing to wait for.
"""

import time
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.errors import ToolError
from ldpc_rig.links.pynq_overlay import DMA_CELL, LoadedOverlay
from ldpc_rig.links.traffic import traffic

SEND_BUFFER_BYTES = 256 * 1024
RECEIVE_BUFFER_BYTES = 1024 * 1024
"""From 3.1 on, pynq invalidates a whole buffer for each transfer, so a larger one would be slower."""
SETTLE_TIMEOUT_S = 1.0
"""For what takes the DMA microseconds."""

_MM2S, _S2MM = 0x00, 0x30
_CONTROL, _STATUS, _LENGTH = 0x00, 0x04, 0x28
_RUN, _RESET = 0x1, 0x4
_HALTED, _IDLE, _SCATTER_GATHER, _INTERNAL_ERROR, _MEMORY_ERRORS = 0x01, 0x02, 0x08, 0x10, 0x60
_WIDEST_WORD_BYTES = 128
# A 64-bit Linux takes a single page from anywhere, even above 4 GB, and larger buffers from its low pool.
_SMALLEST_BUFFER_BYTES = 8192
_NOTHING = np.empty(0, np.uint8)

CHECK_TLAST = "see that the rig's TLAST reaches the DMA unchanged"


def settles(condition: Callable[[], object]) -> bool:
    deadline = time.monotonic() + SETTLE_TIMEOUT_S
    while True:
        # The clock is read first, so that a process which was suspended looks once more.
        late = time.monotonic() > deadline
        if condition():
            return True
        if late:
            return False
        time.sleep(1e-4)


class DmaStreams:
    """The input goes in pieces through two buffers, one filled while the other is sent.

    The output is one packet, and the DMA cannot spread a packet over transfers. The driver keeps it within
    `receive_limit`. A host that `serve` serves may ask for more, and then gets one buffer of the most that
    the DMA can move.

    No buffer is freed before the end. From 3.1 on, pynq unmaps a freed buffer at once, and XRT unmaps the
    same addresses again when its last view goes, by when they may be another buffer's.
    """

    def __init__(self, loaded: LoadedOverlay) -> None:
        self._allocate_buffer = loaded.pynq.allocate
        self._registers = loaded.registers(DMA_CELL)
        self._restart()
        try:
            driver = getattr(loaded.overlay, DMA_CELL)
            self._sender, self._receiver = driver.sendchannel, driver.recvchannel
        except (AttributeError, KeyError, RuntimeError):
            self._sender = self._receiver = None
        if self._sender is None or self._receiver is None or self._status(_MM2S) & _SCATTER_GATHER:
            raise ToolError(
                f"{DMA_CELL} in {loaded.bitstream.name} is not an AXI DMA with both channels and without "
                "scatter-gather; correct the block design, and build again"
            )
        self._address_bits = int(driver.description["parameters"].get("c_addr_width", 32))
        self._longest: int = min(driver.buffer_max_size, 2 ** (loaded.record.dma_length_bits or 26) - 1)
        self.receive_limit = min(self._longest, RECEIVE_BUFFER_BYTES)
        piece_bytes = min(SEND_BUFFER_BYTES, self._longest // _WIDEST_WORD_BYTES * _WIDEST_WORD_BYTES)
        self._send_buffers = [self._allocate(piece_bytes), self._allocate(piece_bytes)]
        self._receive_buffers = [self._allocate(self.receive_limit)]
        self._forget()

    def _forget(self) -> None:
        self._unsent: NDArray[np.uint8] = _NOTHING
        self._received: NDArray[np.uint8] = _NOTHING
        self._send_bytes = self._sent_bytes = self._filled_bytes = 0
        self._receiving_into: Any = _NOTHING
        self._sending = self.receiving = False

    @property
    def busy(self) -> bool:
        return self._sending or self.receiving

    def begin(self, send: NDArray[np.uint8], receive_bytes: int) -> None:
        if receive_bytes > self._longest:
            raise ToolError(
                f"the rig would send {receive_bytes} bytes at once, and the DMA's length register ends at "
                f"{self._longest}; build with a wider one (c_sg_length_width, up to 26)"
            )
        self._forget()
        if receive_bytes:
            if receive_bytes > self._receive_buffers[-1].size:
                self._receive_buffers.append(self._allocate(self._longest))
            buffer = next(buffer for buffer in self._receive_buffers if buffer.size >= receive_bytes)
            self._receiving_into, self.receiving = buffer[:receive_bytes], True
            self._transfer(self._receiver, self._receiving_into)
        self._unsent, self._send_bytes = send, send.size
        self._fill_next_buffer()
        self._send_next_buffer()

    def advance(self) -> bool:
        """Take up whatever has finished, without waiting. Returns whether anything had."""
        sent = self._sending and self._has_finished(_MM2S)
        if sent:
            self._sent_bytes = min(self._sent_bytes + self._send_buffers[0].size, self._send_bytes)
            self._send_next_buffer()
        received = self.receiving and self._has_finished(_S2MM)
        if received:
            self._collect()
        return sent or received

    def take_received(self) -> NDArray[np.uint8]:
        """Return what was received, or nothing unless all of it has come."""
        received, self._received = self._received, _NOTHING
        return received

    def state(self) -> str:
        return (
            f"{self._sent_bytes} of {self._send_bytes} bytes are known to be sent, MM2S_DMASR is "
            f"0x{self._status(_MM2S):X} and S2MM_DMASR 0x{self._status(_S2MM):X}"
        )

    def reset(self) -> None:
        """Drop both transfers, and any words that the DMA holds."""
        self._forget()
        self._restart()
        # They are running already. This tells pynq that a channel may be used although it is not idle.
        self._sender.start()
        self._receiver.start()

    def close(self) -> None:
        if self.busy:
            self.reset()  # Otherwise it could write to memory that has been given back.
        # pynq frees a buffer when its last view goes, and each channel keeps one of its last transfer.
        self._sender._active_buffer = self._receiver._active_buffer = None
        self._forget()
        self._send_buffers, self._receive_buffers = [], []

    def _status(self, channel: int) -> int:
        return int(self._registers.read(channel + _STATUS))

    def _restart(self) -> None:
        # Either channel's bit resets both.
        self._registers.write(_MM2S + _CONTROL, _RESET)
        if settles(lambda: not self._registers.read(_MM2S + _CONTROL) & _RESET):
            self._registers.write(_MM2S + _CONTROL, _RUN)
            self._registers.write(_S2MM + _CONTROL, _RUN)
            if settles(lambda: not (self._status(_MM2S) | self._status(_S2MM)) & _HALTED):
                return
        raise ToolError(
            f"the DMA did not reset and start within {SETTLE_TIMEOUT_S:g} s; see that the block design gives "
            "all its ports a clock, and restart the board"
        )

    def _allocate(self, size: int) -> Any:
        try:
            buffer = self._allocate_buffer((max(size, _SMALLEST_BUFFER_BYTES),), np.uint8, cacheable=True)
        except (RuntimeError, MemoryError, OSError) as error:
            raise ToolError(
                f"cannot get {size} bytes of contiguous memory for the DMA ({error}); shut down other "
                "notebooks, or restart the board"
            ) from None
        traffic.info("the DMA has %d bytes at 0x%X", size, buffer.physical_address)
        if buffer.physical_address + size > 2**self._address_bits:
            raise ToolError(
                f"Linux gave the DMA memory at 0x{buffer.physical_address:X}, beyond its "
                f"{self._address_bits} address bits; restart the board, and see that its CMA pool lies below "
                "4 GB (`dmesg | grep cma`)"
            )
        # A line left dirty from before could be written back over what the DMA brings.
        buffer.flush()
        return buffer[:size]

    def _fill_next_buffer(self) -> None:
        buffer = self._send_buffers[0]
        piece, self._unsent = self._unsent[: buffer.size], self._unsent[buffer.size :]
        buffer[: piece.size] = piece
        self._filled_bytes = piece.size

    def _send_next_buffer(self) -> None:
        self._sending = self._filled_bytes > 0
        if self._sending:
            self._transfer(self._sender, self._send_buffers[0][: self._filled_bytes])
            self._send_buffers.reverse()
            self._fill_next_buffer()

    def _transfer(self, channel: Any, buffer: Any) -> None:
        try:
            channel.transfer(buffer)  # It flushes what is to be sent.
        except RuntimeError as error:
            raise _disturbed(f"refuses a transfer ({error})") from None

    def _has_finished(self, channel: int) -> bool:
        status = self._status(channel)
        name = "MM2S" if channel == _MM2S else "S2MM"
        if status & _MEMORY_ERRORS:
            raise ToolError(
                f"the DMA cannot reach its buffer in memory ({name}_DMASR is 0x{status:X}); see that the "
                "block design maps all of the board's DDR for both its channels"
            )
        if status & _INTERNAL_ERROR and channel == _S2MM:
            raise ToolError(
                f"the DMA saw no TLAST in the {self._receiving_into.size} bytes that it was to receive "
                f"({name}_DMASR is 0x{status:X}); {CHECK_TLAST}"
            )
        if status & _HALTED:
            raise _disturbed(f"has halted in a transfer ({name}_DMASR is 0x{status:X})")
        return bool(status & _IDLE)

    def _collect(self) -> None:
        length, filled = self._registers.read(_S2MM + _LENGTH), self._receiving_into
        if length != filled.size:
            raise ToolError(f"the DMA saw TLAST after {length} of {filled.size} bytes; {CHECK_TLAST}")
        filled.invalidate()
        self._received, self.receiving = np.array(filled), False


def _disturbed(symptom: str) -> ToolError:
    return ToolError(
        f"the DMA {symptom}, so the FPGA was reset or given another bitstream; see that no other program "
        "uses it, and run again"
    )
