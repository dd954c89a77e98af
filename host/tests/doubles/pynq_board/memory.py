"""Contiguous memory behind a cache that the DMA does not see."""

import ctypes
import mmap

import numpy as np

_PAGE = 4096
_JUNK = 0xA5
_HIGH_BANK = 0x8_0000_0000

libc = ctypes.CDLL("libc.so.6")
libc.mmap.restype = ctypes.c_void_p
libc.mmap.argtypes = [ctypes.c_void_p, ctypes.c_size_t, *[ctypes.c_int] * 3, ctypes.c_long]
libc.munmap.argtypes = [ctypes.c_void_p, ctypes.c_size_t]


class Region:
    """The processor sees `cached`, and the DMA `stored`. Only a flush or an invalidation joins them.

    `cached` is really mapped, so pynq really unmaps it, and a use after that is a segmentation fault.
    """

    def __init__(self, address, size):
        self.address, self.size = address, size
        self.stored = np.full(size, _JUNK, np.uint8)
        self.pointer = libc.mmap(
            None, size, mmap.PROT_READ | mmap.PROT_WRITE, mmap.MAP_PRIVATE | mmap.MAP_ANONYMOUS, -1, 0
        )
        self.cached = np.frombuffer((ctypes.c_char * size).from_address(self.pointer), np.uint8)
        # The kernel clears new memory through the cache, which leaves its lines dirty.
        self._dirty = np.ones(size, bool)

    def flush(self, part):
        self.stored[part], self._dirty[part] = self.cached[part], False

    def invalidate(self, part):
        # The worst case: dirty lines were evicted just before, over whatever the DMA had written.
        np.copyto(self.stored[part], self.cached[part], where=self._dirty[part])
        self.cached[part], self._dirty[part] = self.stored[part], False


class Memory:
    """With a `high_bank`, as on a 64-bit board, Linux takes a single page from above 4 GB."""

    def __init__(self, faults, *, high_bank):
        self.capacity = 128 << 20
        self.regions, self.allocations = [], 0
        self._faults, self._high_bank = faults, high_bank
        self._next_address = 0x1680_0000

    def allocate(self, size):
        if size + sum(region.size for region in self.regions) > self.capacity:
            raise MemoryError
        high = (self._high_bank and size <= _PAGE) or "memory above 4 GB" in self._faults
        self.regions.append(Region(self._next_address + _HIGH_BANK * high, size))
        self.allocations += 1
        self._next_address += -(-size // _PAGE) * _PAGE
        return self.regions[-1]

    def free(self, region):
        # A region may outlive the power cycle that it was allocated in.
        if region in self.regions:
            self.regions.remove(region)

    def sync(self, region, to_device, offset, size):
        part = slice(offset, offset + size)
        if to_device and "flush does nothing" not in self._faults:
            region.flush(part)
        if not to_device and "invalidate does nothing" not in self._faults:
            region.invalidate(part)

    def at(self, address, size):
        for region in self.regions:
            if 0 <= (offset := address - region.address) <= region.size - size:
                return region.stored[offset : offset + size]
        raise AssertionError(f"the DMA reaches 0x{address:X}, which is not allocated")
