"""Decode made-up noise at one point, on the whole code and with the bit-exact model."""

import copy
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.codes import Mark
from ldpc_rig.decoders import Decoder
from ldpc_rig.engines import Placement
from ldpc_rig.floor import native
from ldpc_rig.floor.budget import Budget
from ldpc_rig.floor.noise_walk import Letters, LetterTable, walk
from ldpc_rig.frames import Channel, Frames, FrameSource, Values
from ldpc_rig.frames.noise import Bins, Gaps, Normal
from ldpc_rig.frames.values import FLOAT_LARGEST

_BATCH_VALUES = 1 << 22
_NORMAL_STEPS, _NORMAL_REACH = 400, 10.0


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
        assert isinstance(noise, Normal)
        # Floats are taken on a grid that is far finer than any decoder can tell.
        steps = np.linspace(-_NORMAL_REACH, _NORMAL_REACH, _NORMAL_STEPS)
        density = np.exp(-(steps**2) / 2)
        values = np.minimum(noise.mean + noise.deviation * steps, FLOAT_LARGEST).astype(np.float32)
        return cls(values, density / density.sum())

    @property
    def is_binary(self) -> bool:
        return len(self.values) == 2


class Trials:
    """Each frame gets a random codeword and decoder seed. `count` says which errors make a failure.

    It is for one thread at a time. Decoding raises `TimeIsUp` once the budget is spent.
    """

    def __init__(
        self,
        decoder: Decoder,
        channel: Channel,
        seed: int,
        count: str = "codeword",
        budget: Budget | None = None,
    ) -> None:
        self.decoder, self.count, self.budget = decoder.at(channel), count, budget or Budget()
        self.source = FrameSource.create(decoder.code, channel, decoder.value_format, seed)
        self.code, self.channel = self.source.code, channel
        self.engine = Placement().open(self.decoder)
        self.random = np.random.default_rng([seed, *self.source.key])
        self.batch = max(_BATCH_VALUES // self.code.n, 64)
        self.is_sent = self.code.marks == Mark.SENT
        self.alphabet = Alphabet.of(self.source)
        self.fresh = LetterTable(self.alphabet.probabilities[None])
        self._walks = {1.0: self.fresh}

        value_format, values = self.source.value_format, self.alphabet.values
        self.counted = value_format.counted(self.code)
        if count == "info":
            self.counted = np.isin(np.arange(self.code.n), self.code.info_positions)
        # A bit is a sent 0, a sent 1, punctured or known.
        negated = value_format.for_words(values, np.ones(len(values), np.uint8))
        unsent = [np.zeros_like(values), np.full_like(values, value_format.largest)]
        self._values_by_role: Values = np.array([values, negated, *unsent], value_format.dtype)
        unsent_roles = np.where(self.code.marks == Mark.PUNCTURED, 2, 3)
        self._roles = np.ascontiguousarray(np.where(self.is_sent, self.source.pool, unsent_roles), np.uint8)

    def for_another_thread(self, stream: Sequence[int]) -> "Trials":
        """Return a copy with its own engine, and with random numbers that `stream` makes its own."""
        other = copy.copy(self)
        other.engine = Placement().open(self.decoder)
        other.random = np.random.default_rng([*self.source.key, *stream])
        return other

    def walk(self, spread: float) -> LetterTable:
        if spread not in self._walks:
            self._walks[spread] = LetterTable(walk(self.alphabet.probabilities, spread))
        return self._walks[spread]

    def draw_words_and_seeds(self, frames: int) -> tuple[NDArray[np.uint64], NDArray[np.uint64]]:
        """Draw each frame's entry in the pool of codewords, and its decoder seed."""
        entries = self.random.integers(len(self.source.pool), size=frames, dtype=np.uint64)
        return entries, self.random.integers(2**64, size=frames, dtype=np.uint64)

    def frames_of(self, letters: Letters) -> Frames:
        return self.received(letters, *self.draw_words_and_seeds(len(letters)))

    def received(self, letters: Letters, entries: NDArray[np.uint64], seeds: NDArray[np.uint64]) -> Frames:
        table = self._values_by_role
        values = np.empty(letters.shape, table.dtype)
        arrays = table, self._roles, np.ascontiguousarray(entries), np.ascontiguousarray(letters), values
        native.call("receive", *letters.shape, table.shape[1], table.itemsize, *arrays)
        return Frames(entries, self.source.pool[entries.astype(np.intp)], values, seeds)

    def fails(self, frames: Frames) -> NDArray[np.bool_]:
        return self.iterations(frames) > self.decoder.iteration_limit

    def iterations(self, frames: Frames) -> NDArray[np.int64]:
        """Return the iterations that each frame takes, or one more than the limit if it fails."""
        limit = self.decoder.iteration_limit
        wrong, iterations = self._decoded(frames, limit)
        if not self.counted.all():
            wrong &= self.counted
        return np.where(wrong.any(axis=1), limit + 1, iterations).astype(np.int64)

    def wrong_bits(self, frames: Frames, limit: int) -> NDArray[np.bool_]:
        """Return the bits that are wrong after so many iterations, counted or not."""
        return self._decoded(frames, limit)[0]

    def _decoded(self, frames: Frames, limit: int) -> tuple[NDArray[np.bool_], NDArray[np.uint16]]:
        self.budget.check()
        decided = self.engine.decode(frames.values, frames.seeds, limit)
        return np.bitwise_xor(decided.bits, frames.words, out=decided.bits).view(np.bool_), decided.iterations
