"""Frames as a pure function of the code, the channel point, the seed and the index."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass, field, fields

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.codes import Code, Mark
from ldpc_rig.frames.channel import Channel
from ldpc_rig.frames.draws import Key, Purpose, decoder_seeds, derive_key, draw
from ldpc_rig.frames.noise import Noise
from ldpc_rig.frames.values import ValueFormat, Values

FRAME_VERSION = 1
POOL_SIZE = 16
CODEWORD_MODES = ("random", "zero")


@dataclass(frozen=True)
class Frames:
    indices: NDArray[np.uint64]
    words: NDArray[np.uint8]
    """What was sent, a frame a row."""
    values: Values
    """What the decoder gets."""
    seeds: NDArray[np.uint64]
    """For the decoder's own randomness."""

    def __getitem__(self, rows: NDArray[np.intp] | slice) -> "Frames":
        return Frames(self.indices[rows], self.words[rows], self.values[rows], self.seeds[rows])

    @classmethod
    def joined(cls, parts: Sequence["Frames"]) -> "Frames":
        return cls(*(np.concatenate([getattr(part, each.name) for part in parts]) for each in fields(cls)))


def codeword_pool(code: Code, seed: int, mode: str) -> NDArray[np.uint8]:
    """The words that a curve sends. Frame i takes row i mod 16."""
    if mode == "zero":
        return np.zeros((POOL_SIZE, code.n), np.uint8)
    entry, call = np.ogrid[:POOL_SIZE, : -(-code.n // 128)]
    draws = np.moveaxis(draw(derive_key(seed, "codewords"), Purpose.CODEWORD, entry, call), 0, -1)
    octets = np.ascontiguousarray(draws, "<u4").view(np.uint8).reshape(POOL_SIZE, -1)
    return code.encode(np.unpackbits(octets, axis=1, bitorder="little")[:, code.info_positions])


@dataclass(frozen=True, eq=False)
class FrameSource:
    """All frames of one point of one curve."""

    code: Code
    """In bits: the binary image of a non-binary code."""
    channel: Channel
    seed: int
    pool: NDArray[np.uint8]
    value_format: ValueFormat = field(default_factory=ValueFormat)

    @classmethod
    def create(
        cls, code: Code, channel: Channel, value_format: ValueFormat, seed: int = 0, codeword: str = "random"
    ) -> "FrameSource":
        return cls(code.binary, channel, seed, codeword_pool(code.binary, seed, codeword), value_format)

    @functools.cached_property
    def key(self) -> Key:
        return derive_key(self.seed, self.channel.subject)

    @functools.cached_property
    def counted(self) -> NDArray[np.bool_]:
        return self.value_format.counted(self.code)

    @functools.cached_property
    def noise(self) -> Noise:
        return self.channel.noise_on(self.code, self.value_format)

    def frames(self, span: range | NDArray[np.uint64]) -> Frames:
        indices = (
            np.uint64(span.start) + np.arange(len(span), dtype=np.uint64) if isinstance(span, range) else span
        )
        clean = self.noise.values(self.key, indices, self.code.n)
        return self.received(indices, clean, decoder_seeds(self.key, indices))

    def received(self, indices: NDArray[np.uint64], for_zeros: Values, seeds: NDArray[np.uint64]) -> Frames:
        """The frames in which the zero word would have got these values."""
        words = self.pool[(indices % np.uint64(POOL_SIZE)).astype(np.intp)]
        values = self.value_format.for_words(for_zeros, words)
        values[:, np.flatnonzero(self.code.marks == Mark.PUNCTURED)] = 0
        values[:, np.flatnonzero(self.code.marks == Mark.KNOWN)] = self.value_format.largest
        return Frames(indices, words, values, seeds)
