"""The model in a thread of its own, so that it works while a board does."""

import concurrent.futures
import time
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.counts import Counts
from ldpc_rig.engines.engine import Dropped, Engine, Measurement
from ldpc_rig.frames import Decisions, FrameSource, Values

T = TypeVar("T")

_STEP_S = 0.1
"""Work is done in steps of about this length, so that it can be dropped promptly."""
_FIRST_STEP_FRAMES = 256


@dataclass
class Speed:
    """Over all that was measured, so that short ranges, which are mostly overhead, weigh little."""

    frames: int = 0
    seconds: float = 0.0

    def add(self, frames: int, seconds: float) -> None:
        self.frames, self.seconds = self.frames + frames, self.seconds + seconds

    @property
    def frames_per_second(self) -> float:
        return self.frames / max(self.seconds, 1e-6)


class ModelThread:
    """An engine whose work can be started now and collected later. `on_wait` may raise to stop waiting."""

    def __init__(self, model: Engine, on_wait: Callable[[], None]) -> None:
        self._model, self.build = model, model.build
        self._on_wait = on_wait
        self._thread = concurrent.futures.ThreadPoolExecutor(1, "model")
        self._round = 0
        self.waited_seconds = 0.0

    def start_count(self, source: FrameSource, span: range, speed: Speed) -> "Future[Counts]":
        """Start counting a span, and add the processor time that it takes to `speed`."""
        return self._thread.submit(self._count, self._round, source, span, speed)

    def start_each(
        self, source: FrameSource, indices: list[int], seconds: float
    ) -> "Future[dict[int, Counts]]":
        """Start counting single frames, in order, for as long as the time lasts. The first always runs."""

        def count_each(wanted_round: int) -> dict[int, Counts]:
            found, speed = {}, Speed()
            for index in indices:
                found[index] = self._count(wanted_round, source, range(index, index + 1), speed)
                if speed.seconds > seconds:
                    break
            return found

        return self._thread.submit(count_each, self._round)

    def collect(self, work: "Future[T]") -> T:
        started = time.monotonic()
        while not concurrent.futures.wait([work], _STEP_S).done:
            self._on_wait()
        self.waited_seconds += time.monotonic() - started
        return work.result()

    def drop(self) -> None:
        """Give up all that was started."""
        self._round += 1

    def load(self, source: FrameSource) -> None:
        pass

    def count(self, source: FrameSource, span: range) -> Measurement:
        return Measurement(self.collect(self.start_count(source, span, Speed())))

    def decode(self, values: Values, seeds: NDArray[np.uint64], limit: int) -> Decisions:
        return self.collect(self._thread.submit(self._model.decode, values, seeds, limit))

    def close(self) -> None:
        self.drop()
        self._thread.shutdown()

    def _count(self, wanted_round: int, source: FrameSource, span: range, speed: Speed) -> Counts:
        counts, start = Counts(), span.start
        while start < span.stop:
            if wanted_round != self._round:
                raise Dropped
            stop = min(start + max(int(speed.frames_per_second * _STEP_S), _FIRST_STEP_FRAMES), span.stop)
            began = time.thread_time()
            counts += self._model.count(source, range(start, stop)).counts
            speed.add(stop - start, time.thread_time() - began)
            start = stop
        return counts
