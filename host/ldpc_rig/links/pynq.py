"""The rig in the FPGA of the PYNQ board that this runs on."""

import contextlib
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.errors import InputError, RigError, ToolError
from ldpc_rig.links.link import Access
from ldpc_rig.links.pynq_dma import CHECK_TLAST, SETTLE_TIMEOUT_S, DmaStreams, settles
from ldpc_rig.links.pynq_overlay import RIG_CELL, LoadedOverlay

# What this link must know of rig/registers.py, which lies in a layer above it. A test compares them.
BUILD_ID, COMMAND, STATUS, TIMEOUT, FRAMES = 0x08, 0x1C, 0x24, 0x44, 0x60
COMMAND_START = 0x2
STATUS_RUNNING, STATUS_FAULT, STATUS_MANY_FAILURES = 0x1, 0x6, 0xE000

STALL_TIMEOUT_S = 10.0
_WAIT_S = 0.05
_LONGEST_PAUSE_S = 0.002


class PynqLink:
    """Opening it loads the bitstream afresh. No interrupts are used: `wait` polls the rig and the DMA."""

    def __init__(self, bitstream: Path, *, stall_timeout_s: float = STALL_TIMEOUT_S) -> None:
        self.name = f"pynq:{bitstream}"
        self._stall_timeout_s = stall_timeout_s
        self._stalled_s, self._frames_done = 0.0, 0
        self._may_hold_stale_words = self._closed = False
        self._loaded = LoadedOverlay(bitstream)
        try:
            self._rig = self._loaded.registers(RIG_CELL)
            self._check_build()
            self._dma = DmaStreams(self._loaded)
        except BaseException:
            self._loaded.close()
            raise
        self.receive_limit = self._dma.receive_limit

    def access(self, accesses: Sequence[Access]) -> list[int]:
        self._check_open()
        read = []
        for address, word in accesses:
            if word is None:
                read.append(self._rig.read(address))
                continue
            if address == COMMAND and word & COMMAND_START:
                self._prepare_run()
            self._rig.write(address, int(word))
        return read

    def begin_streams(self, send: NDArray[np.uint8], receive_bytes: int) -> None:
        self._check_open()
        if self._dma.busy:
            self._dma.reset()
        self._stalled_s = 0.0
        with self._abandoning_on_failure():
            self._dma.begin(send, receive_bytes)

    def wait(self) -> None:
        self._check_open()
        started = last_moved = time.monotonic()
        with self._abandoning_on_failure():
            while (now := time.monotonic()) - started < _WAIT_S:
                if self._dma.advance():
                    self._stalled_s, last_moved = 0.0, now
                status = self._rig.read(STATUS)
                if not status & STATUS_RUNNING or status & STATUS_MANY_FAILURES:
                    return
                # Short runs are seen to end at once, and long ones leave the cores to the model.
                time.sleep(min((now - last_moved) / 8, _LONGEST_PAUSE_S))
            if self._dma.busy:
                self._watch_for_stall()

    def end_streams(self) -> NDArray[np.uint8]:
        self._check_open()
        with self._abandoning_on_failure():
            if self._run_ended_well():
                self._drain()
                self._may_hold_stale_words = False
            received = self._dma.take_received()
            self._loaded.check_clock()
        if self._dma.busy:
            self._dma.reset()
        return received

    def close(self) -> None:
        if not self._closed:
            self._closed = True
            with contextlib.closing(self._loaded), contextlib.suppress(ToolError):
                self._dma.close()

    def _check_open(self) -> None:
        if self._closed:
            raise ToolError(f"the link to {self.name} has been closed; open another")

    def _build_id(self) -> str:
        return f"{self._rig.read(BUILD_ID + 4):08x}{self._rig.read(BUILD_ID):08x}"

    def _check_build(self) -> None:
        bitstream, found, recorded = self._loaded.bitstream, self._build_id(), self._loaded.record.build_id
        if found != recorded:
            raise InputError(
                f"{bitstream} holds build {found}, but {bitstream.with_suffix('.json').name} is of build "
                f"{recorded}, so the clock that it was timed for is not known; copy the .bit, .hwh and .json "
                "files again, all from one build"
            )

    def _prepare_run(self) -> None:
        self._loaded.check_clock()
        # An idle DMA takes in a few words, so a rig that was left running has put some there. They must go
        # now: the rig has been stopped, and the next run's first words have not yet come.
        if self._may_hold_stale_words:
            self._dma.reset()
        self._may_hold_stale_words = True

    @contextlib.contextmanager
    def _abandoning_on_failure(self) -> Iterator[None]:
        try:
            yield
        except RigError:
            with contextlib.suppress(ToolError):  # The first failure is the one to report.
                self._dma.reset()
            raise

    def _watch_for_stall(self) -> None:
        """Raise an error if the streams have stopped.

        Only time spent waiting counts, since the rig also stops when the host is busy or suspended.
        """
        frames = self._rig.read(FRAMES)
        self._stalled_s = self._stalled_s + _WAIT_S if frames == self._frames_done else 0.0
        self._frames_done = frames
        # The rig's watchdog names a decoder that hangs within two periods, and must have its turn first.
        limit_s = self._stall_timeout_s + 2 * self._rig.read(TIMEOUT) / (self._loaded.record.clock_mhz * 1e6)
        if self._stalled_s > limit_s:
            raise ToolError(
                f"the DMA on {self.name} has completed no transfer for {limit_s:.3g} s, and the rig waits "
                f"for it after {frames} frames ({self._dma.state()}); see that the block design connects "
                "both streams and the DMA's memory ports"
            )

    def _run_ended_well(self) -> bool:
        """Say whether the run ended well.

        If not, the driver names the cause: a fault, a reset or another bitstream.
        """
        return (
            not self._rig.read(STATUS) & (STATUS_RUNNING | STATUS_FAULT)
            and self._rig.read(TIMEOUT) != 0
            and self._build_id() == self._loaded.record.build_id
        )

    def _drain(self) -> None:
        """The rig's last words are still on their way to memory."""

        def finished() -> bool:
            self._dma.advance()
            return not self._dma.busy

        if not settles(finished):
            remedy = CHECK_TLAST if self._dma.receiving else "see that both streams are as wide as the rig's"
            raise ToolError(
                f"the rig on {self.name} has ended its run, but {SETTLE_TIMEOUT_S:g} s later the DMA has not "
                f"completed ({self._dma.state()}); {remedy}"
            )
