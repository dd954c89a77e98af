"""When each step may read, given the writes before it that may still be in the RTL's pipeline.

Writes land in order. So a step is safe once no more are pending than were issued after the last one that it
depends on: its slack. That follows from the program alone, whatever the pipeline's depth.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ldpc_rig.decoders.qc.passes import MOST_SLACK, Base, Pass, Step, Term

PIPELINE_CLOCKS = 8
"""From a group's last read to its first write. It steers only the speed."""
_ROUNDS = 3
_LONG_AGO = -(1 << 40)


class Slack(NamedTuple):
    first: int
    second: int
    syndrome: int


class _Writes:
    """Numbers the writes as they are issued, and remembers the last one at each place."""

    def __init__(self, z: int, parallelism: int) -> None:
        self._z, self._parallelism = z, parallelism
        self._last: dict[tuple[str, int], NDArray[np.int64]] = {}
        self._never = np.full(z, _LONG_AGO, np.int64)
        self.issued = 0

    def copy(self) -> "_Writes":
        other = _Writes(self._z, self._parallelism)
        other._last, other.issued = dict(self._last), self.issued
        return other

    def needed_by(self, step: Step) -> NDArray[np.int64]:
        """The last write that each position of the step's walk depends on."""
        places = [("sum", step.column)] if step.base is Base.SUM else []
        if step.term is not Term.NONE:
            places.append(("area", step.read_area))
        latest: NDArray[np.int64] = np.maximum.reduce(
            [self._never, *(self._last.get(place, self._never) for place in places)]
        )
        return np.roll(latest, -step.shift)

    def issue(self, steps: Pass) -> None:
        writers = [step for step in steps if step.writes]
        chunks = np.arange(self._z, dtype=np.int64) // self._parallelism
        for rank, step in enumerate(writers):
            numbers = np.roll(self.issued + chunks * len(writers) + rank, step.shift)
            if step.write_sum:
                self._last["sum", step.column] = numbers
            if step.write_area is not None:
                self._last["area", step.write_area] = numbers
        self.issued += (int(chunks[-1]) + 1) * len(writers)


def _with_writes_before(steps: Pass) -> Iterator[tuple[Step, int]]:
    before = 0
    for step in steps:
        yield step, before
        before += step.writes


def slacks(passes: list[Pass], z: int, parallelism: int) -> list[list[Slack]]:
    """Work out the slacks for an iteration that follows another, and for a syndrome check that does."""
    writes = _Writes(z, parallelism)
    for steps in passes:
        writes.issue(steps)
    syndrome = [
        [writes.issued - 1 - writes.needed_by(s)[:parallelism].max() for s in steps] for steps in passes
    ]
    found = []
    for steps, syndrome_slacks in zip(passes, syndrome, strict=True):
        in_a_chunk, row = sum(step.writes for step in steps), []
        for (step, before), for_syndrome in zip(_with_writes_before(steps), syndrome_slacks, strict=True):
            needed, latest = writes.needed_by(step), writes.issued + before - 1
            three = (latest - needed[:parallelism].max(), latest + in_a_chunk - needed.max(), for_syndrome)
            row.append(Slack(*(min(int(slack), MOST_SLACK) for slack in three)))
        found.append(row)
        writes.issue(steps)
    return found


def with_best_starts(passes: list[Pass], z: int, parallelism: int) -> list[Pass]:
    """A layer may start at any of its checks, with the same result. Take the one that is fastest."""
    writes, passes = _Writes(z, parallelism), list(passes)
    for steps in passes:
        writes.issue(steps)
    starts = np.arange(z)
    for _ in range(_ROUNDS):
        for number, steps in enumerate(passes):
            if steps[0].check:
                lost = _waits(steps, writes, z, parallelism) + _split_steps(steps, z, parallelism)
                # To the next pass, this one starting later is much like itself starting earlier.
                after = writes.copy()
                after.issue(steps)
                lost += _waits(passes[(number + 1) % len(passes)], after, z, parallelism)[-starts]
                start = int(np.argmin(lost))
                passes[number] = [replace(step, shift=(step.shift + start) % z) for step in steps]
            writes.issue(passes[number])
    return passes


def _waits(steps: Pass, writes: _Writes, z: int, parallelism: int) -> NDArray[np.int64]:
    """Count, for each start, the clocks that the first chunk waits for earlier writes."""
    width = min(parallelism, z)
    waits = np.zeros(z, np.int64)
    for step, before in _with_writes_before(steps):
        needed = writes.needed_by(step)
        in_window = sliding_window_view(np.concatenate([needed, needed[: width - 1]]), width).max(axis=1)
        waits = np.maximum(waits, len(steps) + PIPELINE_CLOCKS - (writes.issued + before - 1 - in_window))
    return waits


def _split_steps(steps: Pass, z: int, parallelism: int) -> NDArray[np.int64]:
    """Count, for each start, the steps that wrap in mid-chunk and so take a clock more."""
    wraps = -(np.array([[step.shift] for step in steps]) + np.arange(z)) % z
    return np.where(z % parallelism != 0, (wraps % parallelism != 0).sum(axis=0), 0)
