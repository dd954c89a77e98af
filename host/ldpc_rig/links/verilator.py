"""A rig simulated inside this process."""

import ctypes
import os
import time
import weakref
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.errors import DecoderFault, ToolError
from ldpc_rig.links.framing_note import framing_note
from ldpc_rig.links.link import Access

_POINTER, _SIZE = ctypes.c_void_p, ctypes.c_uint64
_SIGNATURES = {
    "bridge_open": (_POINTER, [ctypes.c_int, ctypes.c_char_p]),
    "bridge_close": (None, [_POINTER]),
    "bridge_access": (_SIZE, [_POINTER, _POINTER, _SIZE, _POINTER]),
    "bridge_begin_streams": (None, [_POINTER, _POINTER, _SIZE, _POINTER, _SIZE]),
    "bridge_run": (None, [_POINTER, _SIZE]),
    "bridge_stopped": (ctypes.c_bool, [_POINTER]),
    "bridge_bytes_awaited": (_SIZE, [_POINTER]),
    "bridge_clocks": (_SIZE, [_POINTER]),
}
_WAIT_S = 0.05


class VerilatorLink:
    """Simulated time passes only inside its methods."""

    name = "verilator"
    receive_limit = 2**62

    def __init__(self, library: Path, *, waveform: Path | None = None, initial_state_seed: int = 1) -> None:
        try:
            self._library = ctypes.CDLL(str(library))
        except OSError as error:
            raise ToolError(
                f"cannot load the simulation ({error}); delete {library.parent} to rebuild it"
            ) from None
        for name, (result, arguments) in _SIGNATURES.items():
            function = getattr(self._library, name)
            function.restype, function.argtypes = result, arguments
        self._pointer: int = self._library.bridge_open(initial_state_seed, os.fsencode(waveform or ""))
        self._close = weakref.finalize(self, self._library.bridge_close, self._pointer)
        self._sending: NDArray[np.uint8] = np.empty(0, np.uint8)
        self._receiving = self._sending
        self._clocks_per_wait = 256

    @property
    def _bridge(self) -> int:
        if not self._close.alive:
            raise ToolError("the simulation has been closed; open another")
        return self._pointer

    @property
    def clocks(self) -> int:
        """The number of clocks that were simulated, register accesses included."""
        return int(self._library.bridge_clocks(self._bridge))

    @property
    def framing_note(self) -> str:
        return framing_note(self._library)

    def access(self, accesses: Sequence[Access]) -> list[int]:
        table = np.array([(address, -1 if word is None else word) for address, word in accesses], np.int64)
        read = np.empty(sum(word is None for _, word in accesses), np.uint32)
        done = self._library.bridge_access(self._bridge, table.ctypes.data, len(table), read.ctypes.data)
        if self._library.bridge_stopped(self._bridge):
            raise DecoderFault(
                "the RTL stopped the simulation, with a failed assertion, $fatal or $finish; "
                "Verilator has printed where"
            )
        if done < len(table):
            raise ToolError(f"the simulated rig does not answer at register 0x{accesses[done][0]:02X}")
        return list(read.tolist())

    def begin_streams(self, send: NDArray[np.uint8], receive_bytes: int) -> None:
        sending, receiving = np.ascontiguousarray(send), np.empty(receive_bytes, np.uint8)
        self._library.bridge_begin_streams(
            self._bridge, sending.ctypes.data, sending.size, receiving.ctypes.data, receiving.size
        )
        self._sending, self._receiving = sending, receiving

    def wait(self) -> None:
        started, before = time.perf_counter(), self.clocks
        self._library.bridge_run(self._bridge, self._clocks_per_wait)
        if self.clocks - before == self._clocks_per_wait:
            rate = self._clocks_per_wait / max(time.perf_counter() - started, 1e-6)
            self._clocks_per_wait = max(int(rate * _WAIT_S), 16)

    def end_streams(self) -> NDArray[np.uint8]:
        received = self._receiving[: self._receiving.size - self._library.bridge_bytes_awaited(self._bridge)]
        self.begin_streams(np.empty(0, np.uint8), 0)
        return received

    def close(self) -> None:
        self._close()
