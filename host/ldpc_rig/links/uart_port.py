"""A serial port or pyserial URL, with each way that it fails turned into a remedy."""

import contextlib
import errno
import select
import time
from typing import Protocol
from urllib.parse import urlsplit

import serial

from ldpc_rig.errors import InputError, ToolError
from ldpc_rig.links.traffic import note_bytes

BITS_PER_BYTE = 10
_BAUDS = range(300, 100_000_001)
_WRITE_TIMEOUT_S = 30
_POLL_S = 0.001
_READ_BYTES = 65536


class Port(Protocol):
    """A line that may lose, change or repeat bytes, but keeps their order."""

    name: str
    baud: int

    def write(self, data: bytes) -> None: ...

    def read(self, timeout_s: float) -> bytes:
        """What has come, as soon as anything has. It may return nothing before the time is up."""

    def now(self) -> float:
        """Return the time in seconds, by the clock that time-outs go by. A simulated line has its own."""

    def close(self) -> None: ...


class SerialPort:
    def __init__(self, port_or_url: str, baud: int) -> None:
        if baud not in _BAUDS:
            raise InputError(f"the baud rate must be from {_BAUDS[0]} to {_BAUDS[-1]}, not {baud}")
        _check_address(port_or_url)
        self.name, self.baud = f"uart:{port_or_url}", baud
        # pyserial refuses a write time-out over RFC 2217, where its socket has one anyway.
        write_timeout_s = None if port_or_url.lower().startswith("rfc2217://") else _WRITE_TIMEOUT_S
        try:
            # Changing pyserial's time-out sets the port up again, so reads do not block and we wait here.
            self._serial = serial.serial_for_url(
                port_or_url, baud, timeout=0, write_timeout=write_timeout_s, exclusive=True
            )
        except Exception as error:  # pyserial lets termios.error, KeyError and others through.
            raise ToolError(f"cannot open {port_or_url}: {_why_not_open(port_or_url, baud, error)}") from None
        # An FTDI adapter otherwise holds the end of each reply for 16 ms. Other ports have no such mode.
        with contextlib.suppress(AttributeError, NotImplementedError, ValueError):
            self._serial.set_low_latency_mode(True)
        self._descriptor: int | None = None
        with contextlib.suppress(OSError):
            self._descriptor = self._serial.fileno()

    def write(self, data: bytes) -> None:
        note_bytes("line: sent", data)
        try:
            self._serial.write(data)
        except OSError as error:
            raise self._lost(error) from None

    def read(self, timeout_s: float) -> bytes:
        try:
            if self._descriptor is not None:
                select.select([self._descriptor], [], [], timeout_s)
            elif not self._serial.in_waiting:
                time.sleep(min(timeout_s, _POLL_S))
            data = bytes(self._serial.read(_READ_BYTES))
        except OSError as error:
            raise self._lost(error) from None
        note_bytes("line: came", data)
        return data

    def now(self) -> float:
        return time.monotonic()

    def close(self) -> None:
        with contextlib.suppress(OSError):
            self._serial.close()

    def _lost(self, error: OSError) -> ToolError:
        return ToolError(
            f"lost the connection to {self.name} ({error}); "
            "check the cable and the board's power, or that `ldpc-rig serve` still runs"
        )


def _check_address(port_or_url: str) -> None:
    if not port_or_url:
        raise InputError("uart: needs a port, as in uart:/dev/ttyUSB0 or uart:socket://HOST:PORT")
    if port_or_url.lower().startswith(("socket://", "rfc2217://")):
        with contextlib.suppress(ValueError):
            parts = urlsplit(port_or_url)
            if parts.hostname and parts.port:
                return
        raise InputError(f"{port_or_url} needs a host and a port from 1 to 65535, as in socket://HOST:PORT")


def _why_not_open(port_or_url: str, baud: int, error: Exception) -> str:
    number = getattr(error, "errno", None) or getattr(error.__context__, "errno", None)
    if "://" in port_or_url:
        if number == errno.ECONNREFUSED:
            return (
                "the connection was refused; start `ldpc-rig serve` there with this --port, "
                "and with --listen if it is on another machine"
            )
        if isinstance(error.__context__, OSError):
            return f"{error.__context__}; check the address and the network"
        return f"pyserial does not take this URL ({error}); give a serial port, or socket://HOST:PORT"
    if number in (errno.ENOENT, errno.ENODEV, errno.ENXIO):
        return f"there is no such port; check the cable and the name ({_ports_here()})"
    if number in (errno.EACCES, errno.EPERM):
        return "permission denied; join the group that owns it (usually dialout), and log in again"
    if number in (errno.EBUSY, errno.EAGAIN):
        return "another program is using it; end the other run or terminal"
    if isinstance(error, ValueError | NotImplementedError):
        return f"it does not take {baud} baud; choose a rate that the adapter has, and build the board for it"
    return f"it is not a serial port that works ({error}); check the name ({_ports_here()})"


def _ports_here() -> str:
    from serial.tools.list_ports import comports

    ports = sorted(port.device for port in comports())
    return f"this machine has {', '.join(ports)}" if ports else "this machine shows no serial port"
