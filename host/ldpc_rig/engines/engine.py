"""What every engine offers. Runs, replays and checks use nothing else."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.counts import Counts
from ldpc_rig.frames import Decisions, FrameSource, Values

_BATCH_VALUES = 1 << 21


@dataclass(frozen=True)
class Pace:
    """How fast a board is. Between two blocks it stands idle, so its blocks must be long."""

    frames_per_second: float
    """While it runs."""
    idle_seconds: float
    """What a block costs whatever its length: loading, reading out, and ranges that are not counted."""
    block_seconds: float
    """The length that hides this cost, even when it is rounded down to a power of two of frames."""

    def block_frames(self, seconds_left: float) -> float:
        """A block that ends too late is dropped, so they shrink towards a time limit."""
        seconds = min(self.block_seconds, max(0.75 * (seconds_left - self.idle_seconds), 0.05))
        return self.frames_per_second * seconds


@dataclass(frozen=True)
class Measurement:
    counts: Counts
    build: str | None = None
    """The id of the RTL build that ran. None in software."""
    checked: int = 0
    """Frames on which the RTL was compared with the model. The rest of a board's passed only by sample."""
    cycles: int = 0
    pace: Pace | None = None
    """Only of a board."""


class Dropped(Exception):
    """The frames that an engine is counting are no longer wanted."""


class Engine(Protocol):
    build: str
    """The id of its RTL build. Empty in software."""

    def load(self, source: FrameSource) -> None:
        """Do now any slow set-up that the first `count` of this source would do."""

    def count(self, source: FrameSource, span: range) -> Measurement:
        """Simulate these frames."""

    def decode(self, values: Values, seeds: NDArray[np.uint64], limit: int) -> Decisions:
        """Decode given frames, with at most `limit` iterations."""

    def close(self) -> None: ...


def batches(span: range, n: int) -> Iterator[range]:
    """Cut a span into parts that can hold a byte for every bit, so that memory does not grow with a run."""
    return parts(span, max(_BATCH_VALUES // n, 8))


def parts(span: range, size: int) -> Iterator[range]:
    return (range(start, min(start + size, span.stop)) for start in range(span.start, span.stop, size))
