"""One run of the bare decoder, in few enough words to type it again."""

import functools
from dataclasses import dataclass, fields
from decimal import Decimal
from typing import Any

import numpy as np

from ldpc_rig.codes import Mark
from ldpc_rig.decoders import Decoder
from ldpc_rig.errors import InputError, known_names
from ldpc_rig.files.values import one_of, real_number, truth, whole_number
from ldpc_rig.frames import MAX_ITERATIONS, Awgn, Bsc, Channel, Frames, FrameSource
from ldpc_rig.frames.points import parse_point

STARTS = ("zeros", "ones", "random")
EXTREME_KINDS = 8

_INDEX = whole_number(0, 2**64 - 1)
_PARSERS: dict[str, Any] = {
    "frames": lambda text: tuple(map(_INDEX, text.split("+"))),
    "bsc": parse_point,
    "ebn0": parse_point,
    "seed": _INDEX,
    "gap": real_number(0, 0.99),
    "stall": real_number(0, 0.99),
    "patient": truth,
    "reset_at": whole_number(0, 2**48),
    "start": one_of(*STARTS),
    "most_negative": truth,
    "limit": whole_number(0, MAX_ITERATIONS),
}


@dataclass(frozen=True)
class Case:
    frames: tuple[int, ...]
    """Indices, as in a run at this point and seed. With no point they are extreme frames."""
    bsc: Decimal | None = None
    ebn0: Decimal | None = None
    seed: int = 0
    gap: float = 0
    stall: float = 0
    """The chances, in each clock, that the input and the output pause."""
    patient: bool = False
    """The output's ready waits for its valid."""
    reset_at: int | None = None
    """After so many clocks there is a reset, and all frames are sent again."""
    start: str = "random"
    """The state before the first reset."""
    limit: int | None = None
    """Fewer iterations than the settings give."""
    most_negative: bool = False
    """The core gets its most negative LLR in the place of the one above."""

    def __str__(self) -> str:
        changed = {f.name: getattr(self, f.name) for f in fields(self) if getattr(self, f.name) != f.default}
        changed["frames"] = "+".join(map(str, self.frames))
        return ",".join(f"{name}={value}" for name, value in changed.items())

    @classmethod
    def read(cls, text: str) -> "Case":
        given = {}
        for name, _, value in (part.strip().partition("=") for part in text.split(",")):
            if name not in _PARSERS:
                raise InputError(f"a case has no {name!r}; {known_names(name, _PARSERS)}")
            try:
                given[name] = _PARSERS[name](value)
            except ValueError as expected:
                raise InputError(f"in a case, {name} must be {expected}, not {value!r}") from None
        if "frames" not in given:
            raise InputError("a case needs its frames; copy it whole from where `check` printed it")
        return cls(**given)

    def channel(self, decoder: Decoder) -> Channel:
        if self.ebn0 is not None:
            return Awgn(self.ebn0, decoder.code.rate)
        return Bsc(self.bsc or Decimal(0))

    def source(self, decoder: Decoder) -> FrameSource:
        return _source(decoder, self.channel(decoder), self.seed)

    def stimulus(self, decoder: Decoder) -> Frames:
        source = self.source(decoder)
        frames = source.frames(np.array(self.frames, np.uint64))
        if self.bsc is None and self.ebn0 is None:
            is_sent = source.code.marks == Mark.SENT
            for row, index in enumerate(self.frames):
                llrs = _extreme(index, frames.words[row], np.random.default_rng([self.seed, index]))
                largest = max(source.value_format.largest, 1) / source.value_format.scale
                frames.values[row, is_sent] = source.value_format.from_llrs(largest * llrs)[is_sent]
        if self.most_negative:
            largest = source.value_format.largest
            # The adapter negates each value for a core of the other sign, and the most negative stays as it
            # is.
            above = largest if decoder.packing().negated else -largest
            frames.values[frames.values == above] = -largest - 1
        return frames


@functools.lru_cache(maxsize=16)
def _source(decoder: Decoder, channel: Channel, seed: int) -> FrameSource:
    return FrameSource.create(decoder.code, channel, decoder.value_format, seed)


def _extreme(index: int, word: Any, random: np.random.Generator) -> Any:
    """Make one frame of extreme LLRs, as shares of the largest LLR."""
    n, right = len(word), 1 - 2.0 * word
    kinds = (
        np.zeros(n),
        np.ones(n),
        -np.ones(n),
        random.choice([-1.0, 1.0], n),
        random.uniform(-1, 1, n),
        right * np.where(random.random(n) < 3 / n, -1, 1),
        right * (random.random(n) < 0.7),
        right * np.where(random.random(n) < 0.03, -1, random.random(n) / 4),
    )
    return kinds[index % EXTREME_KINDS]
