"""Stands in for XRT, the library under pynq: its C functions for pynq 3.0, and `pyxrt` for later ones."""

import ctypes
import types

from tests.doubles.pynq_board.memory import libc

_TO_DEVICE, _FROM_DEVICE = 0, 1
_NO_BUFFER = 0xFFFF_FFFF


def replace_c_functions(xrt, board_memory):
    """`xrt` is pynq's own binding, and `board_memory()` the memory of the board as it is now."""
    regions = []

    def allocate(handle, size, kind, flags):
        try:
            regions.append(board_memory().allocate(size))
        except MemoryError:
            return _NO_BUFFER
        return len(regions) - 1

    def describe(handle, buffer, properties):
        properties.size, properties.paddr = regions[buffer].size, regions[buffer].address

    def sync(handle, buffer, direction, size, offset):
        board_memory().sync(regions[buffer], direction == _TO_DEVICE, offset, size)
        return 0

    def free(handle, buffer):
        board_memory().free(regions[buffer])
        regions[buffer] = None

    xrt.xclAllocBO, xrt.xclGetBOProperties, xrt.xclSyncBO, xrt.xclFreeBO = allocate, describe, sync, free
    xrt.xclMapBO = lambda handle, buffer, writable: regions[buffer].pointer
    xrt.xclOpen = lambda *_: 1
    for name in ("xclGetDeviceInfo2", "xclLockDevice", "xclUnlockDevice", "xclLoadXclBin", "xclClose"):
        setattr(xrt, name, lambda *_: 0)


def pyxrt_module(board_memory):
    class Buffer:
        flags = types.SimpleNamespace(normal=0, cacheable=1 << 24)

        def __init__(self, device, size, flags, bank):
            self._region = board_memory().allocate(size)

        def __del__(self):
            # XRT unmaps it, whether or not pynq has done so already.
            if region := getattr(self, "_region", None):
                libc.munmap(region.pointer, region.size)
                board_memory().free(region)

        def map(self):
            return memoryview((ctypes.c_char * self.size()).from_address(self._region.pointer))

        def size(self):
            return self._region.size

        def address(self):
            return self._region.address

        def sync(self, direction):
            board_memory().sync(self._region, direction == _TO_DEVICE, 0, self.size())

    class Names:
        def __getattr__(self, name):
            return name

    return types.SimpleNamespace(
        bo=Buffer,
        device=lambda index: types.SimpleNamespace(get_info=str, load_xclbin=lambda file: None),
        xrt_info_device=Names(),
        xclBOSyncDirection=types.SimpleNamespace(
            XCL_BO_SYNC_BO_TO_DEVICE=_TO_DEVICE, XCL_BO_SYNC_BO_FROM_DEVICE=_FROM_DEVICE
        ),
    )
