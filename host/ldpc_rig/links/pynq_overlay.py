"""Load a bitstream on this PYNQ board, at the clock that it was timed for."""

import asyncio
import errno
import importlib.util
import os
import socket
import warnings
from pathlib import Path
from typing import Any

from ldpc_rig.errors import InputError, RigWarning, ToolError
from ldpc_rig.links.bitstream import BitstreamRecord
from ldpc_rig.links.traffic import traffic

RIG_CELL, DMA_CELL = "rig_0", "axi_dma_0"

_DIVISORS = range(1, 64)
# pynq takes a Zynq UltraScale's crystal for 33.333 MHz, and Vivado rounds periods to a picosecond.
_CLOCK_TOLERANCE = 1.001
_NOTICEABLY_SLOWER = 0.99
_COPY_AGAIN = "copy the .bit, .hwh and .json files again, all from one build"


def clock_divisors(source_mhz: float, timed_mhz: float) -> tuple[int, int]:
    """The two that come closest to the timed clock without passing it, or else the largest."""
    pairs = [(first, second) for first in _DIVISORS for second in _DIVISORS if second <= first]
    slow_enough = [pair for pair in pairs if source_mhz / (pair[0] * pair[1]) <= timed_mhz * _CLOCK_TOLERANCE]
    return min(slow_enough or pairs[-1:], key=lambda pair: (pair[0] * pair[1], pair[1]))


class LoadedOverlay:
    """A loaded bitstream, which keeps other runs of ldpc-rig from loading the FPGA until it is closed."""

    def __init__(self, bitstream: Path) -> None:
        self.bitstream = bitstream
        self.record = _record_of(bitstream)
        self.pynq = _import_pynq()
        self._claim = _claim(self.pynq.Device.active_device.tag)
        try:
            self.overlay = self._load()
            self.check_clock()
        except BaseException:
            self.close()
            raise

    def registers(self, cell: str) -> Any:
        """A `pynq.MMIO`."""
        found = self.overlay.ip_dict[cell]
        try:
            return self.pynq.MMIO(found["phys_addr"], found["addr_range"])
        except OSError as error:
            raise ToolError(
                f"cannot map the registers of {cell} ({error}); run as root, with access to /dev/mem"
            ) from None

    def check_clock(self) -> None:
        mhz, timed = self.pynq.Clocks.fclk0_mhz, self.record.clock_mhz
        if mhz > timed * _CLOCK_TOLERANCE:
            raise ToolError(
                f"the FPGA's clock is set to {mhz:g} MHz, but {self.bitstream.name} was timed for "
                f"{timed:g} MHz; stop whatever sets fclk0, or build again with a higher --clock"
            )

    def close(self) -> None:
        self._claim.close()

    def _load(self) -> Any:
        try:
            self._forget_lost_bitstream()
            overlay = self.pynq.Overlay(str(self.bitstream.absolute()), download=False)
        except Exception as error:  # pynq's parsers fail with whatever a damaged file trips.
            raise InputError(
                f"pynq cannot read {self.bitstream} or its .hwh file ({_described(error)}); {_COPY_AGAIN}"
            ) from None
        if missing := [cell for cell in (RIG_CELL, DMA_CELL) if cell not in overlay.ip_dict]:
            raise InputError(
                f"{self.bitstream.with_suffix('.hwh')} has no cell {missing[0]}, so it is not a rig's; "
                f"{_COPY_AGAIN}"
            )
        try:
            self._set_clock()
            # Otherwise pynq would set the clock anew: up to 3.1 from the design's dividers, whatever the
            # PLL's rate, and from 4.0 to the nearest frequency, which may be too high.
            overlay.clock_dict = {}
            traffic.info("loading the FPGA, with its clock at %g MHz", self.pynq.Clocks.fclk0_mhz)
            overlay.download()
            traffic.info("loaded; the rig and the DMA are reached next")
        except Exception as error:
            raise ToolError(
                f"pynq cannot load {self.bitstream} ({_described(error)}); it was built for "
                f"{self.record.board}, so see that this is such a board, and what `dmesg` says"
            ) from None
        return overlay

    def _forget_lost_bitstream(self) -> None:
        """Clear pynq's record of a bitstream that has gone. pynq 3.0 reads the last bitstream again before it
        loads any, and fails if that file has gone.
        """
        state = self.pynq.pl_server.global_state
        try:
            state.load_global_state()
        except FileNotFoundError:
            state.clear_global_state()

    def _set_clock(self) -> None:
        """The boot image sets the PLL, and not always as the design has it, so its rate is read first."""
        clocks, timed = self.pynq.Clocks, self.record.clock_mhz
        clocks.set_pl_clk(0, _DIVISORS[-1], 1)
        clocks.set_pl_clk(0, *clock_divisors(clocks.fclk0_mhz * _DIVISORS[-1], timed))
        if clocks.fclk0_mhz < timed * _NOTICEABLY_SLOWER:
            warnings.warn(
                f"{self.bitstream.name} was timed for {timed:g} MHz, but this board's PLL comes no closer "
                f"than {clocks.fclk0_mhz:g} MHz, so the rig runs at that",
                RigWarning,
                stacklevel=1,
            )


def _record_of(bitstream: Path) -> BitstreamRecord:
    if bitstream.suffix != ".bit" and bitstream.is_file():
        raise InputError(f"{bitstream} is not a bitstream; give the .bit file that `build` made")
    record = BitstreamRecord.beside(bitstream)
    if record.link != "pynq":
        raise InputError(
            f"{bitstream} was built for {record.board}, which has a UART; load it there, and give "
            "--on uart:PORT"
        )
    if not (handoff := bitstream.with_suffix(".hwh")).is_file():
        raise InputError(f"{handoff} is missing, and tells pynq what {bitstream.name} holds; {_COPY_AGAIN}")
    return record


def _import_pynq() -> Any:
    """What pynq would say of these faults names no remedy, and importing it takes a board many seconds."""
    if importlib.util.find_spec("pynq") is None:
        raise ToolError(
            "this Python has no pynq package; on the board, install ldpc-rig in PYNQ's own environment. From "
            "another machine, run `ldpc-rig serve` on the board and give --on uart:socket://BOARD:PORT"
        )
    if os.geteuid():
        raise ToolError("only root can load and reach the FPGA; run this in `sudo -i`, or in PYNQ's Jupyter")
    if not os.environ.get("XILINX_XRT"):
        raise ToolError(
            "XILINX_XRT is not set, so pynq cannot find the FPGA; run this in `sudo -i` rather than under "
            "plain sudo, or first run `export XILINX_XRT=/usr`"
        )
    _provide_event_loop()
    try:
        import pynq

        found = pynq.Device.devices
    except Exception as error:
        raise ToolError(
            f"pynq does not start ({_described(error)}); it needs NumPy 1, and XILINX_XRT set as the board's "
            "image has it (/usr)"
        ) from None
    if not found:
        raise ToolError(
            "pynq finds no FPGA here; run this on the board, or run `ldpc-rig serve` there and give "
            "--on uart:socket://BOARD:PORT"
        )
    return pynq


def _provide_event_loop() -> None:
    """Give this thread an event loop. pynq asks for one as it finds the FPGA and loads its drivers, and only
    the main thread has its own.
    """
    try:
        asyncio.get_event_loop()
    except RuntimeError:
        asyncio.set_event_loop(asyncio.new_event_loop())


def _claim(device: str) -> socket.socket:
    """A name in Linux's abstract namespace needs no folder, and is freed however its process ends."""
    claim = socket.socket(socket.AF_UNIX)
    try:
        claim.bind(f"\0ldpc-rig/{device}")
    except OSError as error:
        claim.close()
        if error.errno != errno.EADDRINUSE:
            raise ToolError(f"cannot reserve the FPGA ({error}); allow this process Unix sockets") from None
        raise ToolError(
            "another ldpc-rig is using this board's FPGA; stop it, or if it is `ldpc-rig serve`, "
            "give --on uart:socket://127.0.0.1:PORT"
        ) from None
    return claim


def _described(error: Exception) -> str:
    return f"{type(error).__name__}: {' '.join(str(error).split())[:200]}"
