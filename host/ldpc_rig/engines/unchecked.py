"""RTL that has no model. Only the port contract, and that its counts add up, can be checked."""

import time

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.counts import Counts
from ldpc_rig.engines.board import block_seconds
from ldpc_rig.engines.engine import Measurement, Pace, batches
from ldpc_rig.engines.sampling import contradiction
from ldpc_rig.errors import ToolError
from ldpc_rig.frames import Decisions, FrameSource, Values
from ldpc_rig.rig import Rig


class UncheckedEngine:
    def __init__(self, rig: Rig, *, from_chip: bool) -> None:
        self.rig, self.build = rig, rig.build_id
        self._from_chip = from_chip

    def load(self, source: FrameSource) -> None:
        if self._from_chip:
            self.rig.require_source(source)
        self.rig.load(source)

    def count(self, source: FrameSource, span: range) -> Measurement:
        started = time.monotonic()
        if self._from_chip:
            runs = [self.rig.run_on_chip(source, span)]
        else:
            runs = [
                self.rig.run_from_host(source, source.frames(part)) for part in batches(span, source.code.n)
            ]
        counts, running = Counts.sum(run.counts for run in runs), sum(run.seconds for run in runs)
        if seen := contradiction(counts, span):
            raise ToolError(
                f"the rig on {self.rig.link.name} contradicts itself: {seen}; check its power and clock"
            )
        idle = time.monotonic() - started - running
        pace = Pace(counts.frames / max(running, 1e-6), idle, block_seconds(idle, 0, 1))
        return Measurement(counts, self.build, cycles=sum(run.cycles for run in runs), pace=pace)

    def decode(self, values: Values, seeds: NDArray[np.uint64], limit: int) -> Decisions:
        return self.rig.decode(values, seeds, limit)

    def close(self) -> None:
        self.rig.link.close()
