"""Drive a module one clock at a time."""

import random
from dataclasses import dataclass

import cocotb
import numpy as np
from cocotb.triggers import Timer

from cocotb_tests.runner import SEED

gaps_and_stalls = cocotb.parametrize(gap=[0.0, 0.6], stall=[0.0, 0.6])
_QUIET_CLOCKS = 80


def to_int(bits):
    """The first bit is the lowest."""
    return int.from_bytes(np.packbits(bits, bitorder="little").tobytes(), "little")


def to_bits(value, width):
    return np.array([value >> i & 1 for i in range(width)], np.uint8)


def to_beats(bits, width):
    return [to_int(bits[start : start + width]) for start in range(0, len(bits), width)]


def packed(words, width):
    """The first word is the lowest."""
    return sum(int(word) << width * i for i, word in enumerate(words))


def unpacked(value, width, count):
    return [value >> width * i & 2**width - 1 for i in range(count)]


@dataclass(frozen=True)
class Stream:
    """The names of a valid/ready port's signals."""

    valid: str
    ready: str
    payload: tuple[str, ...]


class Bench:
    """`bench.name` is the value of a signal or parameter."""

    def __init__(self, dut):
        self.dut = dut
        self.random = random.Random(SEED)

    @classmethod
    async def held_in_reset(cls, dut, **inputs):
        """A bench whose first clock edge already sees a reset, so that no assertion meets a random state."""
        bench = cls(dut)
        await bench.settle(clk_i=0, rst_i=1, **inputs)
        await bench.cycle()
        return bench

    def __getattr__(self, name):
        return int(getattr(self.dut, name).value)

    def chance(self, probability):
        return int(self.random.random() < probability)

    def noise(self, *names):
        """Random values for these inputs."""
        return {name: self.random.getrandbits(len(getattr(self.dut, name))) for name in names}

    async def settle(self, **inputs):
        for name, value in inputs.items():
            getattr(self.dut, name).value = int(value)
        await Timer(5, "ns")

    async def cycle(self, **inputs):
        """Go to the next clock and change these inputs. Outputs are then as its closing edge sees them."""
        await self.settle(clk_i=1)
        await self.settle(clk_i=0, **inputs)

    async def reset(self, **inputs):
        """One clock must be enough."""
        await self.cycle(rst_i=1, **inputs)
        await self.cycle(rst_i=0)

    async def exchange(self, inlet, items, outlet, count, *, gap=0, stall=0, steer=None, drain=True):
        """Send `items` and return the payloads that come out, checking that each is held until it is taken.

        After `count` of them it stops at once, or with `drain` waits to see whether more follow. In each
        clock, `steer` maps how many have come to further inputs. With no inlet, nothing is sent.
        """
        received, held = [], None
        sent, offering, quiet_clocks = 0, False, 0
        while len(received) < count or (drain and quiet_clocks < _QUIET_CLOCKS):
            draining = len(received) >= count
            quiet_clocks += draining
            inputs = {
                outlet.ready: draining or not self.chance(stall),
                **(steer(len(received)) if steer else {}),
            }
            if inlet:
                offering = offering or (sent < len(items) and not self.chance(gap))
                inputs[inlet.valid] = offering
                inputs |= (
                    zip(inlet.payload, items[sent], strict=True) if offering else self.noise(*inlet.payload)
                )
            await self.cycle(**inputs)

            if offering and getattr(self, inlet.ready):
                sent, offering = sent + 1, False
            valid = getattr(self, outlet.valid)
            payload = tuple(getattr(self, name) for name in outlet.payload) if valid else None
            assert held in (None, payload), f"{outlet.valid} or its payload changed before it was taken"
            held = None if inputs[outlet.ready] else payload
            if valid and inputs[outlet.ready]:
                received.append(payload)
        return received
