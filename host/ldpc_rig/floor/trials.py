"""Decode made-up noise at one point, on the whole code and with the bit-exact model."""

import functools
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.codes import Mark
from ldpc_rig.decoders import Decoder
from ldpc_rig.engines import Placement
from ldpc_rig.floor.failures import wrong_bits
from ldpc_rig.frames import Channel, Frames, FrameSource, Values
from ldpc_rig.frames.noise import Bins, Gaps
from ldpc_rig.frames.values import FLOAT_LARGEST

_BATCH_VALUES = 1 << 22
_NORMAL_STEPS, _NORMAL_REACH = 1000, 12.0


@dataclass(frozen=True)
class Alphabet:
    """The values that a sent 0 can get, in ascending order, and their probabilities."""

    values: Values
    probabilities: NDArray[np.float64]

    @classmethod
    def of(cls, source: FrameSource) -> "Alphabet":
        noise, value_format = source.noise, source.value_format
        if isinstance(noise, Gaps):
            right: Values = np.full(1, noise.magnitude, value_format.dtype)
            wrong, crossover = (
                value_format.for_words(right, np.ones(1, np.uint8)),
                float(source.channel.value),
            )
            return cls(np.concatenate([wrong, right]), np.array([crossover, 1 - crossover]))
        if isinstance(noise, Bins):
            shares = np.diff(noise.thresholds.astype(float), append=2.0**32) / 2**32
            # Past a clip, the largest value keeps one draw in 2^32, which no estimate should lean on.
            kept = (shares > 0) & (noise.bin_values <= value_format.largest_received)
            return cls(noise.bin_values[kept], shares[kept])
        # Floats are taken on a grid that is far finer than any decoder can tell.
        steps = np.linspace(-_NORMAL_REACH, _NORMAL_REACH, _NORMAL_STEPS)
        density = np.exp(-(steps**2) / 2)
        values = np.minimum(noise.mean + noise.deviation * steps, FLOAT_LARGEST).astype(np.float32)
        return cls(values, density / density.sum())

    @property
    def is_binary(self) -> bool:
        return len(self.values) == 2


def draw_letters(
    probabilities: NDArray[np.float64], shape: tuple[int, ...], random: np.random.Generator
) -> NDArray[np.int16]:
    uniform = random.random(shape)
    if len(probabilities) == 2:
        return np.asarray(uniform >= probabilities[0], np.int16)
    return np.searchsorted(np.cumsum(probabilities)[:-1], uniform, "right").astype(np.int16)


class Trials:
    """Each frame gets a random codeword and decoder seed. `count` says which errors make a failure."""

    def __init__(self, decoder: Decoder, channel: Channel, seed: int, count: str = "codeword") -> None:
        self.decoder, self.count = decoder.at(channel), count
        self.source = FrameSource.create(decoder.code, channel, decoder.value_format, seed)
        self.code, self.channel = self.source.code, channel
        self.engine = Placement().open(self.decoder)
        self.random = np.random.default_rng([seed, *self.source.key])
        self.batch = max(_BATCH_VALUES // self.code.n, 64)
        self.is_sent = self.code.marks == Mark.SENT

    @functools.cached_property
    def alphabet(self) -> Alphabet:
        return Alphabet.of(self.source)

    def frames_of(self, letters: NDArray[np.int16]) -> Frames:
        entries = self.random.integers(len(self.source.pool), size=len(letters), dtype=np.uint64)
        seeds = self.random.integers(2**64, size=len(letters), dtype=np.uint64)
        return self.source.received(entries, self.alphabet.values[letters], seeds)

    def fails(self, frames: Frames) -> NDArray[np.bool_]:
        wrong = wrong_bits(self.decoder, self.engine, frames)
        return np.asarray((wrong[:, self.code.info_positions] if self.count == "info" else wrong).any(axis=1))
