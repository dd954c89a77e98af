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
class Measurement:
    counts: Counts
    build: str | None = None
    """The id of the RTL build that ran. None in software."""
    checked: int = 0
    """Frames on which the RTL was compared with the model."""
    cycles: int = 0


class Engine(Protocol):
    def load(self, source: FrameSource) -> None:
        """Do now any slow set-up that the first `count` of this source would do."""

    def count(self, source: FrameSource, span: range) -> Measurement:
        """Simulate these frames."""

    def decode(self, values: Values, seeds: NDArray[np.uint64], limit: int) -> Decisions:
        """Decode given frames, with at most `limit` iterations."""

    def close(self) -> None: ...


def batches(span: range, n: int) -> Iterator[range]:
    """Parts small enough to hold a byte for every bit, so that memory does not grow with a run."""
    size = max(_BATCH_VALUES // n, 8)
    return (span[start : start + size] for start in range(0, len(span), size))
