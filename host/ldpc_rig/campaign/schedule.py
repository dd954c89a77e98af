"""Which block of a point to run next, and which finished ones count. It knows no workers or clocks."""

import heapq
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.campaign.stop import StopRule, counted_errors
from ldpc_rig.counts.blocks import block_at, boundary_step, frame_count
from ldpc_rig.counts.tally import lowest_failures
from ldpc_rig.engines import Measurement
from ldpc_rig.errors import DecoderFault
from ldpc_rig.results import Check
from ldpc_rig.store import Track

MAX_TRIES = 3
"""For a single frame."""
_MAX_WAITING = 10_000
_SPLIT_PARTS = 8


@dataclass(frozen=True)
class Counted:
    """Replaced whole, so that an interrupt at any moment finds it consistent."""

    track: Track
    failures: NDArray[np.void]


class Schedule:
    """Blocks are offsets within the shard. They may finish in any order, and count in the order of their
    frames, so the result is the same for any workers. What was run past the stop is dropped."""

    def __init__(self, counted: Counted, rule: StopRule, count: str) -> None:
        self.counted = counted
        self._rule = rule
        self._count = count
        self._next_offset = self.frames
        self._redo: list[tuple[int, int]] = []
        self._waiting: dict[int, tuple[range, Measurement]] = {}
        self._faults: list[tuple[range, DecoderFault]] = []
        self._losses: Counter[int] = Counter()
        self._end = rule.last_frame
        self._judge()

    @property
    def frames(self) -> int:
        return self.counted.track.prefix.frames

    @property
    def done(self) -> bool:
        return self.frames >= self._end

    @property
    def fault(self) -> DecoderFault | None:
        """The lowest so far. The schedule ends just before it, so that no earlier one is missed."""
        return min(self._faults, key=lambda fault: fault[0].start)[1] if self._faults else None

    @property
    def has_suspect(self) -> bool:
        """Whether a single frame was lost and is not yet counted. Workers then run a block at a time."""
        return any(self.frames <= offset < self._end for offset in self._losses)

    def next_block(self, most_frames: float) -> range | None:
        while self._redo:
            block = range(*heapq.heappop(self._redo))
            if self.frames <= block.start < self._end:
                return block
        offset = self._next_offset
        if offset >= self._end or len(self._waiting) >= _MAX_WAITING:
            return None
        if self._rule.looks_at_errors:
            most_frames = min(most_frames, boundary_step(offset))
        block = block_at(offset, min(most_frames, self._end - offset))
        self._next_offset = block.stop
        return block

    def finish(self, block: range, measurement: Measurement) -> None:
        self._waiting[block.start] = (block, measurement)
        while not self.done and self.frames in self._waiting:
            self._accept(self._waiting.pop(self.frames)[1])
            self._judge()

    def fail(self, block: range, fault: DecoderFault) -> None:
        self._faults.append((block, fault))
        self._end = min(self._end, block.start)

    def give_back(self, block: range) -> None:
        """Queue a block to run again as it is."""
        heapq.heappush(self._redo, (block.start, block.stop))

    def lose(self, block: range, how: str, *, alone: bool) -> None:
        """Queue a block whose worker died or hung, in parts, which corners a frame that is to blame.

        A loss is held against a frame only if the worker had nothing else to do.
        """
        if frame_count(block) == 1:
            self._losses[block.start] += alone
            if self._losses[block.start] >= MAX_TRIES:
                index = self.counted.track.key.first_index + block.start
                self.fail(
                    block,
                    DecoderFault(f"frame {index} was tried {MAX_TRIES} times, and its worker {how}", index),
                )
                return
        size = max(frame_count(block) // _SPLIT_PARTS, 1)
        for start in block[::size]:
            self.give_back(range(start, start + size))

    def _accept(self, measurement: Measurement) -> None:
        track, failures, counts = self.counted.track, self.counted.failures, measurement.counts
        builds = track.builds
        if measurement.build:
            check = Check(measurement.checked, 0, measurement.cycles, counts.frames - measurement.checked)
            builds = {**builds, measurement.build: builds.get(measurement.build, Check()) + check}
        if len(counts.failures):
            failures = lowest_failures(np.concatenate([failures, counts.failures]))
        self.counted = Counted(replace(track, prefix=track.prefix.extended(counts), builds=builds), failures)

    def _judge(self) -> None:
        prefix, rule = self.counted.track.prefix, self._rule
        if rule.met_by(prefix, self._count):
            self._end = self.frames
        elif rule.errors is not None and counted_errors(prefix, self._count) >= rule.errors:
            step = boundary_step(self.frames)
            self._end = min(self._end, (self.frames // step + 1) * step)
