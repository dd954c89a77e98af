"""A board, which may outrun the model and may go wrong at any time.

A block is provisional until the check at its end has passed, and `count` returns only then. So nothing
outside this engine ever holds a provisional count.
"""

import contextlib
import math
import os
import random
import time
from collections.abc import Iterator
from concurrent.futures import Future

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.counts import Counts
from ldpc_rig.counts.blocks import frame_count
from ldpc_rig.counts.tally import first_disagreement
from ldpc_rig.engines.engine import Engine, Measurement, Pace, batches
from ldpc_rig.engines.mismatch import count_difference
from ldpc_rig.engines.model_thread import ModelThread, Speed
from ldpc_rig.engines.rtl import RtlEngine
from ldpc_rig.engines.sampling import (
    FAILURE_SHARE,
    FEWEST_FRAMES,
    NoisyPoint,
    SamplePlan,
    contradiction,
    random_part,
)
from ldpc_rig.engines.verdict import Judge, Mismatch, Result
from ldpc_rig.errors import DecoderFault, InputError
from ldpc_rig.frames import Decisions, FrameSource, Values
from ldpc_rig.rig import Rig, RigRun

SHARE_VARIABLE = "LDPC_RIG_CHECK_SHARE"
DEFAULT_SHARE = 0.75

_RUN_TO_IDLE = 56
"""A block runs for 28 to 56 times as long as the board stands idle around it."""
_SHORTEST_BLOCK_S, LONGEST_BLOCK_S = 1.0, 300.0
_BUDGET_TO_NOISY_RANGE = 4
_GRACE_S = 0.1
"""Sampling has its own costs, so a board may rather wait about this long for the model."""


def check_share() -> float:
    """How much of one core the model may use to check one board."""
    text = os.environ.get(SHARE_VARIABLE, "").strip()
    try:
        share = float(text or DEFAULT_SHARE)
    except ValueError:
        share = math.nan
    if not share > 0:
        raise InputError(f"{SHARE_VARIABLE} must be a number above 0, such as 0.25, not {text}")
    return share


def block_seconds(idle_seconds: float, noisy_model_seconds: float, share: float) -> float:
    wanted = max(_RUN_TO_IDLE * idle_seconds, _BUDGET_TO_NOISY_RANGE * noisy_model_seconds / share)
    return min(max(wanted, _SHORTEST_BLOCK_S), LONGEST_BLOCK_S)


class BoardEngine:
    """`count` raises a DecoderFault for a mismatch that repeats, and a BoardFault for any other."""

    def __init__(
        self, rig: Rig, model: Engine, *, from_chip: bool, share: float, chance: random.Random | None = None
    ) -> None:
        self.rig, self.build = rig, rig.build_id
        self._model = ModelThread(model, rig.on_poll)
        self._rtl = RtlEngine(rig, self._model, from_chip=from_chip)
        self._judge = Judge(self._rtl)
        self._from_chip = from_chip
        self._share = share
        # Not from the run's seed, so that no two runs check the same frames.
        self._chance = chance or random.SystemRandom()
        self._source: FrameSource | None = None
        self._noisy: NoisyPoint | None = None
        self._board_speed, self._model_speed, self._noisy_speed = Speed(), Speed(), Speed()

    def load(self, source: FrameSource) -> None:
        if self._from_chip:
            self.rig.require_source(source)
        self.rig.load(source)

    def count(self, source: FrameSource, span: range) -> Measurement:
        if source is not self._source:
            self._source, self._board_speed, self._model_speed = source, Speed(), Speed()
        frames = frame_count(span)
        started = time.monotonic() - self._model.waited_seconds
        try:
            seconds = self._model_budget(frames)
            if seconds is None or frames <= max(seconds * self._model_speed.frames_per_second, FEWEST_FRAMES):
                runs, checked = self._count_checking_all(source, span), frames
            else:
                runs, checked = self._count_checking_a_sample(source, span, seconds)
        except Mismatch as mismatch:
            self._model.drop()
            raise self._judge.verdict(mismatch) from None
        finally:
            self._model.drop()

        running = sum(run.seconds for run in runs)
        idle = time.monotonic() - self._model.waited_seconds - started - running
        self._board_speed.add(frames, running)
        pace = Pace(
            self._board_speed.frames_per_second, idle, block_seconds(idle, self._noisy_seconds, self._share)
        )
        counts = Counts.sum(run.counts for run in runs)
        return Measurement(counts, self.rig.build_id, checked, sum(run.cycles for run in runs), pace)

    def decode(self, values: Values, seeds: NDArray[np.uint64], limit: int) -> Decisions:
        return self._rtl.decode(values, seeds, limit)

    def close(self) -> None:
        self._model.close()
        self._rtl.close()

    @property
    def _noisy_seconds(self) -> float:
        """What the model spends on one noisy range."""
        speed = self._noisy_speed
        return self._noisy.frames / speed.frames_per_second if self._noisy and speed.frames else 0.0

    def _model_budget(self, frames: int) -> float | None:
        """Return the seconds that the model may spend. Until the speeds are known there is no limit."""
        if not self._from_chip or not self._board_speed.frames:
            return None
        return self._share * (frames / self._board_speed.frames_per_second + _GRACE_S)

    def _count_checking_all(self, source: FrameSource, span: range) -> list[RigRun]:
        if self._from_chip:
            expected = self._model.start_count(source, span, self._model_speed)
            return [self._agreed(source, span, self._run(source, span), expected)]
        runs = []
        for part in batches(span, source.code.n):
            with _as_mismatch(source, part):
                run, difference = self._rtl.compare(source, part)
            if difference:
                raise Mismatch(Result(source, part, run.counts), difference)
            self._judge.remember(source, part, run.counts)
            runs.append(RigRun(run.counts, run.cycles, None, run.seconds))
        return runs

    def _count_checking_a_sample(
        self, source: FrameSource, block: range, seconds: float
    ) -> tuple[list[RigRun], int]:
        model, speed = self._model, self._model_speed
        noisy = self._noisy = self._noisy or NoisyPoint.find(model, source, self.rig.description.sources)
        seconds = max(seconds - self._noisy_seconds, 0)
        plan = SamplePlan.draw(block, seconds * speed.frames_per_second, self._chance)
        noisy_span = range(first := random_part(block, 1, self._chance).start, first + noisy.frames)
        expected_sample = model.start_count(source, plan.sample, speed)
        expected_windows = [model.start_count(source, window, speed) for window in plan.windows]
        expected_closing = model.start_count(source, plan.closing, speed)
        expected_noisy = model.start_count(noisy.source, noisy_span, self._noisy_speed)

        # The board goes from one range straight to the next. Its results are compared afterwards.
        runs, expected_failures = [], []
        for piece in plan.pieces:
            runs.append(run := self._run(source, piece))
            if seen := contradiction(run.counts, piece):
                raise Mismatch(Result(source, piece, run.counts), seen, None if piece == plan.sample else -1)
            listed = [] if piece == plan.sample else run.counts.failures["index"].tolist()
            self._chance.shuffle(listed)
            expected_failures.append(model.start_each(source, listed, seconds * FAILURE_SHARE / 2))
        # Nothing is reset or loaded before the closing range, which could put right what had gone wrong.
        closing_run = self._run(source, plan.closing)
        noisy_run = self._run(noisy.source, noisy_span)

        checked = frame_count(plan.sample)
        for piece, run, singles in zip(plan.pieces, runs, expected_failures, strict=True):
            if piece == plan.sample:
                self._agreed(source, piece, run, expected_sample)
                continue
            seen_by_model = {range(i, i + 1): counts for i, counts in model.collect(singles).items()}
            for window, expected in zip(plan.windows, expected_windows, strict=True):
                if window.start in piece:
                    seen_by_model[window] = model.collect(expected)
            _compare_failures(Result(source, piece, run.counts), run.counts, seen_by_model)
        self._agreed(source, plan.closing, closing_run, expected_closing)
        self._agreed(noisy.source, noisy_span, noisy_run, expected_noisy)
        return runs, checked

    def _run(self, source: FrameSource, span: range) -> RigRun:
        with _as_mismatch(source, span):
            return self.rig.run_on_chip(source, span)

    def _agreed(self, source: FrameSource, span: range, run: RigRun, expected: "Future[Counts]") -> RigRun:
        if difference := count_difference(run.counts, self._model.collect(expected)):
            raise Mismatch(Result(source, span, run.counts), difference)
        self._judge.remember(source, span, run.counts)
        return run


@contextlib.contextmanager
def _as_mismatch(source: FrameSource, span: range) -> Iterator[None]:
    """Report a decoder's fault as a mismatch, since even a frame that hangs may be the board's doing."""
    try:
        yield
    except DecoderFault as fault:
        index = fault.index if fault.index is not None and fault.index in span else -1
        raise Mismatch(Result(source, span, str(fault)), str(fault), index) from None


def _compare_failures(result: Result, counts: Counts, seen_by_model: dict[range, Counts]) -> None:
    disagreements = (
        first_disagreement(counts.failures, expected.failures, span)
        for span, expected in seen_by_model.items()
    )
    index = min((index for index in disagreements if index is not None), default=None)
    if index is None:
        return
    listed = index in counts.failures["index"].tolist()
    seen = "is listed as a failure that the model does not find" if listed else "fails, and is not listed"
    raise Mismatch(result, f"frame {index} {seen}", index)
