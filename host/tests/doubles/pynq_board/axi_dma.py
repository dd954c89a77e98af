"""AXI DMA 7.1 in direct register mode, with 32 address bits: registers as in AMD's PG021, and faults.

Where the guide leaves the behaviour undefined or a matter of timing, this takes the awkward case.
"""

from tests.doubles.pynq_board.fabric import WORD_BYTES

CONTROL, STATUS, ADDRESS, LENGTH = 0x00, 0x04, 0x18, 0x28
RUN, RESET = 0x1, 0x4
HALTED, IDLE, INTERNAL_ERROR, DECODE_ERROR, COMPLETE_IRQ, ERROR_IRQ = 0x1, 0x2, 0x10, 0x40, 0x1000, 0x4000
_S2MM_OFFSET = 0x30
_EARLY_BYTES = 4 * WORD_BYTES
"""S2MM takes in this much before it has a transfer, and keeps it for the next."""
_LAG_READS = 3
"""A reset, a start and the end of a transfer each show only after this many reads of a register."""


class Channel:
    def __init__(self):
        self.control, self.status = 0x1_0002, HALTED
        self.address = self.length = self.moved = 0
        self.active = False
        self.next_status, self.lag = None, 0

    def show_later(self, status):
        self.next_status, self.lag = status, _LAG_READS

    def read_status(self):
        self.lag -= 1
        if self.next_status is not None and self.lag < 0:
            self.status, self.next_status = self.next_status, None
        return self.status

    def end(self, error=0):
        self.active = False
        self.control &= ~RUN if error else ~0
        self.show_later(HALTED | ERROR_IRQ | error if error else IDLE | COMPLETE_IRQ)


class AxiDma:
    def __init__(self, fabric, memory, length_bits, faults):
        self._fabric, self._memory, self._faults = fabric, memory, faults
        self._length_mask = 2**length_bits - 1
        self.sent, self.received = [], []
        """The address and length of each transfer so far."""
        self._reset()
        self._resetting = 0

    def _reset(self):
        self.mm2s, self.s2mm = Channel(), Channel()
        self._held, self._held_last = b"", False
        self._resetting = _LAG_READS

    def read(self, offset):
        channel = self.s2mm if offset >= _S2MM_OFFSET else self.mm2s
        register = offset % _S2MM_OFFSET
        if register == STATUS:
            return channel.read_status()
        if register == CONTROL and self._resetting:
            self._resetting -= "reset never ends" not in self._faults
            return channel.control | RESET
        return {CONTROL: channel.control, ADDRESS: channel.address, LENGTH: channel.length}.get(register, 0)

    def write(self, offset, word):
        channel = self.s2mm if offset >= _S2MM_OFFSET else self.mm2s
        register = offset % _S2MM_OFFSET
        if self._resetting:
            return
        if register == CONTROL and word & RESET:
            self._reset()
        elif register == CONTROL:
            if word & RUN and not channel.control & RUN and "never starts" not in self._faults:
                channel.show_later(0)
            elif not word & RUN and not channel.active:
                channel.show_later(HALTED)
            channel.control = word | 0x2
        elif register == STATUS:
            channel.status &= ~(word & (COMPLETE_IRQ | ERROR_IRQ))
        elif register == ADDRESS:
            channel.address = word
        elif register == LENGTH:
            self._start(channel, word & self._length_mask)

    def _start(self, channel, length):
        if channel.status & HALTED or not length:
            return
        assert not channel.active and channel.next_status is None, (
            "a transfer began before the last had ended"
        )
        assert channel.address % WORD_BYTES == length % WORD_BYTES == 0, "a transfer is not of whole words"
        channel.length, channel.moved, channel.active = length, 0, True
        channel.status &= ~IDLE
        (self.sent if channel is self.mm2s else self.received).append((channel.address, length))
        if "memory not mapped" in self._faults:
            channel.end(DECODE_ERROR)

    def run(self, clocks):
        """Memory is read and written as the words move, so a buffer that is reused too soon shows."""
        mm2s, s2mm, faults = self.mm2s, self.s2mm, self._faults
        send = b""
        if mm2s.active and "mm2s stalls" not in faults:
            size = min(mm2s.length - mm2s.moved, clocks * WORD_BYTES)
            send = self._memory.at(mm2s.address + mm2s.moved, size).tobytes()
        writing = s2mm.active and "s2mm stalls" not in faults
        room = _EARLY_BYTES - len(self._held) + (s2mm.length - s2mm.moved if writing else 0)
        sent, given, last = self._fabric.run(clocks, send, 0 if self._held_last else room)

        mm2s.moved += sent
        if mm2s.active and mm2s.moved == mm2s.length:
            mm2s.end()
        self._held += given
        self._held_last |= last and not faults & {"no tlast", "no tlast, flagged"}
        self._held_last |= bool(given) and "early tlast" in faults
        if writing:
            self._write_held()

    def _write_held(self):
        s2mm = self.s2mm
        room = s2mm.length - s2mm.moved
        data, self._held = self._held[:room], self._held[room:]
        self._memory.at(s2mm.address + s2mm.moved, len(data))[:] = memoryview(data)
        s2mm.moved += len(data)
        if self._held_last and not self._held:
            s2mm.length, self._held_last = s2mm.moved, False
            s2mm.end()
        elif self._held or (s2mm.moved == s2mm.length and "no tlast, flagged" in self._faults):
            s2mm.end(INTERNAL_ERROR)  # The packet is longer than the buffer.
