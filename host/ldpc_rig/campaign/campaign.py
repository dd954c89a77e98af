"""Run planned series point by point, saving as it goes."""

import contextlib
import datetime
import functools
import math
import platform
import time
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.campaign.board_pool import BoardPool
from ldpc_rig.campaign.dispatcher import Dispatcher
from ldpc_rig.campaign.local_pool import LocalPool, available_cores
from ldpc_rig.campaign.plan import PlannedPoint, PlannedSeries
from ldpc_rig.campaign.pool import Pool
from ldpc_rig.campaign.progress import Progress
from ldpc_rig.campaign.schedule import Counted, Schedule
from ldpc_rig.campaign.stop import StopRule, counted_errors
from ldpc_rig.campaign.work import Job, Mismatched
from ldpc_rig.codes import Code, Mark
from ldpc_rig.counts import Counts
from ldpc_rig.decoders import is_built_in
from ldpc_rig.engines import Placement
from ldpc_rig.engines.mismatch import RepeatedFault
from ldpc_rig.errors import DecoderFault, RigWarning
from ldpc_rig.frames import FrameSource
from ldpc_rig.frames.source import codeword_pool
from ldpc_rig.results import Check, Point, Provenance, Results, gather_series, printable
from ldpc_rig.store import Label, Store, Track, TrackKey
from ldpc_rig.store.reading import read_point
from ldpc_rig.version import __version__

SAVE_PERIOD_S = 1.0


class Campaign:
    """After `run`, however it ended, `results` gives what the store holds of the planned points."""

    def __init__(
        self,
        plan: Sequence[PlannedSeries],
        store: Store,
        progress: Progress,
        *,
        shard: int = 0,
        workers: int | None = None,
        cluster: str | None = None,
        command: str = "",
    ) -> None:
        self._plan = plan
        self._store = store
        self._progress = progress
        self._shard = shard
        self._workers = workers or available_cores()
        self._cluster = cluster
        self._command = command
        self._dispatcher: Dispatcher | None = None
        self._boards: list[Placement] = []
        self._reached: dict[object, tuple[PlannedSeries, PlannedPoint]] = {}
        self._mismatches: list[tuple[Job, Mismatched]] = []

    def run(self) -> None:
        with self.started():
            for series in self._plan:
                self._run_series(series)

    @contextlib.contextmanager
    def started(self) -> Iterator[None]:
        """Keep the workers until the block ends. Within it, `measure` may count points outside the plan."""
        try:
            self._register(self._plan)
            yield
        finally:
            if self._dispatcher:
                self._dispatcher.close()
            self._progress.clear()

    def measure(self, series: PlannedSeries, deadline: float = math.inf) -> Point:
        """Count a series' one point, at the longest until `deadline` by the monotonic clock."""
        (point,) = series.points
        self._register([series])
        self._reach(series, point)
        if math.isfinite(deadline):
            seconds = self._resume(point).track.seconds + deadline - time.monotonic()
            series = replace(series, stop=replace(series.stop, seconds=max(seconds, 1e-3)))
        self._run_point(series, point)
        return read_point(self._store, point.curve, point.channel.value, point.track)

    def recall(self, series: PlannedSeries) -> list[Point]:
        """Return what the store has of a series' one curve, between its first point and its last."""
        first, values = series.points[0], [point.channel.value for point in series.points]
        stored = [
            value for value in self._store.values(first.curve.id) if min(values) <= value <= max(values)
        ]
        points = [read_point(self._store, first.curve, value, first.track) for value in stored]
        # Counts that the model made do not stand in for those of an RTL build.
        points = [point for point in points if not first.build or point.checked == point.counts.frames]
        for point in points:
            self._reach(series, replace(first, channel=first.channel.at(point.value)))
        return points

    def _reach(self, series: PlannedSeries, point: PlannedPoint) -> None:
        self._reached[series.label, point.curve.id, point.channel.value, point.curve.count, point.track] = (
            series,
            point,
        )

    def results(self) -> Results:
        with self._store.transaction():
            points = [
                (s.label, read_point(self._store, p.curve, p.channel.value, p.track))
                for s, p in self._reached.values()
            ]
            counted = [(label, point) for label, point in points if point.counts.frames or point.builds]
            return Results(gather_series(counted), self._store.provenance())

    def _register(self, plan: Sequence[PlannedSeries]) -> None:
        points = [(series.label, point) for series in plan for point in series.points]
        with self._store.transaction(write=True):
            for point in {point.curve.id: point for _, point in points}.values():
                self._store.add_curve(point.curve, point.decoder.code.to_bytes())
            self._store.add_labels([_label(text, point) for text, point in points if text])

    def _run_series(self, series: PlannedSeries) -> None:
        cleanest_needed = 0.0
        for point in series.points:
            if point.channel.raw_error_rate < cleanest_needed:
                continue
            self._reach(series, point)
            prefix = self._run_point(series, point).prefix
            if series.stop.ends_curve(prefix, point.curve.count):
                cleanest_needed = point.channel.raw_error_rate
                self._progress.note(
                    f"{self._name(series, point)}: FER is below {series.stop.below:g}, so the curve ends here"
                )

    def _name(self, series: PlannedSeries, point: PlannedPoint) -> str:
        """Name a point with only as much as tells it from the others."""
        if len(self._plan) == 1 or series not in self._plan:
            return str(point.channel)
        name = series.label or f"curve {self._plan.index(series) + 1} of {len(self._plan)}"
        return f"{printable(name)}, {point.channel}"

    def _run_point(self, series: PlannedSeries, point: PlannedPoint) -> Track:
        rule, name = series.stop, self._name(series, point)
        schedule = Schedule(self._resume(point), rule, point.curve.count)
        track = schedule.counted.track
        if schedule.done or _out_of_time(rule, track, track.seconds):
            errors = counted_errors(track.prefix, point.curve.count)
            self._progress.note(
                f"{name}: the store already has {track.prefix.frames} frames with "
                f"{errors} errors, which meets the target; all are reported"
            )
            return track

        curve, decoder = point.curve, point.decoder
        if not self._cluster:
            # Build here, once and with a notice, rather than in every worker.
            series.placement.build(decoder)
        pool = _codeword_pool(decoder.code.binary, curve.seed, curve.codeword)
        job = Job(
            point,
            series.placement,
            FrameSource(decoder.code.binary, point.channel, curve.seed, pool, decoder.value_format),
        )
        self._progress.begin(name, rule, curve.count)
        dispatcher = self._dispatcher_for(series.placement)
        track = self._count(dispatcher, job, schedule, rule)
        self._raise_fault(job, schedule)
        self._progress.end(track)
        for note in dispatcher.notes():
            self._progress.note(note)
        _check_channel(job.source, track.prefix.total())
        return track

    def _count(self, dispatcher: Dispatcher, job: Job, schedule: Schedule, rule: StopRule) -> Track:
        earlier_seconds = schedule.counted.track.seconds
        started = None  # The clock starts with the first block, so that builds and start-up are left out.
        next_save = time.monotonic() + SAVE_PERIOD_S

        def seconds() -> float:
            return earlier_seconds + (time.monotonic() - started if started else 0)

        def timed_track() -> Track:
            return replace(schedule.counted.track, seconds=seconds())

        try:
            while not schedule.done:
                if self._progress.wants_update():
                    self._progress.update(timed_track())
                block_seconds = dispatcher.step(job, schedule, (rule.seconds or math.inf) - seconds())
                now = time.monotonic()
                if block_seconds is not None:
                    started = started or now - block_seconds
                if started and _out_of_time(rule, schedule.counted.track, seconds()):
                    break
                if schedule.frames and now >= next_save:
                    next_save = now + SAVE_PERIOD_S
                    self._store.add_tracks([timed_track()], schedule.counted.failures)
        finally:
            track = timed_track()
            if track.prefix.frames:
                self._store.add_tracks([track], schedule.counted.failures)
        return track

    def _resume(self, point: PlannedPoint) -> Counted:
        key = TrackKey(point.curve.id, point.channel.value, self._shard, point.track)
        with self._store.transaction():
            tracks = self._store.tracks(key.curve, key.value, key.shard)
            failures = self._store.failures(key.curve, key.value)
        track = next((track for track in tracks if track.key == key), Track(key))
        if not key.build:
            track = replace(
                track, prefix=max((t.prefix for t in (track, *tracks)), key=lambda prefix: prefix.frames)
            )
        offsets = failures["index"] - np.uint64(key.first_index)
        return Counted(track, failures[offsets < np.uint64(track.prefix.frames)])

    def _dispatcher_for(self, placement: Placement) -> Dispatcher:
        """Return the dispatcher for a placement.

        Workers start only once there is work, so a finished run returns at once.
        """
        if self._dispatcher and self._boards == placement.boards:
            return self._dispatcher
        if self._dispatcher:
            self._dispatcher.close()
        else:
            started = datetime.datetime.now(datetime.timezone.utc).isoformat(timespec="seconds")
            self._store.add_provenance(Provenance(started, printable(self._command), self._versions()))
        self._dispatcher, self._boards = None, placement.boards
        self._dispatcher = Dispatcher(self._open_pool(), self._accepts_sample, self._note_mismatch)
        return self._dispatcher

    def _open_pool(self) -> Pool:
        if self._boards:
            return BoardPool(self._boards)
        if not self._cluster:
            # Copies of this process would share the state of a user's decoder, such as a random generator.
            ours = all(is_built_in(point.decoder) for series in self._plan for point in series.points)
            return LocalPool(self._workers, may_fork=ours and bool(self._plan))
        from ldpc_rig.campaign.cluster_pool import ClusterPool

        return ClusterPool(self._cluster)

    def _accepts_sample(self, job: Job, sample: str) -> bool:
        return self._store.agrees_with_sample(job.point.curve.id, sample)

    def _note_mismatch(self, job: Job, mismatch: Mismatched) -> None:
        self._mismatches.append((job, mismatch))

    def _versions(self) -> dict[str, str]:
        versions = {"ldpc-rig": __version__, "python": platform.python_version(), "numpy": np.__version__}
        # On a cluster the tools are the workers', and this machine may have none.
        for placement in () if self._cluster else {series.placement for series in self._plan}:
            versions |= placement.tool_versions()
        return versions

    def _raise_fault(self, job: Job, schedule: Schedule) -> None:
        """The lowest of this point, or else one that came back late for an earlier point."""
        fault: DecoderFault | None = schedule.fault
        for faulty_job, mismatch in self._mismatches:
            if mismatch.fault is fault or fault is None:
                job, fault = faulty_job, mismatch.fault
                counted = self._resume(job.point)
                check = counted.track.builds.get(mismatch.build, Check()) + Check(mismatches=1)
                track = replace(counted.track, builds={**counted.track.builds, mismatch.build: check})
                self._store.add_tracks([track], counted.failures)
                break
        if fault:
            channel = fault.channel if isinstance(fault, RepeatedFault) else job.point.channel
            replay = (
                fault.index is not None and f"\nreplay it with: {job.replay_command(fault.index, channel)}"
            )
            raise DecoderFault(f"at {channel}, {fault}{replay or ''}", fault.index)


def _label(text: str, point: PlannedPoint) -> Label:
    shown = {"count": point.curve.count, "settings": point.curve.settings}
    return Label(text, point.curve.id, point.channel.value, point.track, shown)


def _out_of_time(rule: StopRule, track: Track, seconds: float) -> bool:
    """A point always gets its first block."""
    return rule.seconds is not None and seconds >= rule.seconds and track.prefix.frames > 0


@functools.lru_cache(maxsize=1)
def _codeword_pool(code: Code, seed: int, mode: str) -> NDArray[np.uint8]:
    return codeword_pool(code, seed, mode)


def _check_channel(source: FrameSource, counts: Counts) -> None:
    """Warn if the channel made more or fewer errors than theory expects.

    All engines share the host's tables, so only theory can show that those are wrong.
    """
    if (theory_error := source.channel.theory_error) is None:
        return
    sent = source.pool[:, source.code.marks == Mark.SENT]
    shares, bits = source.channel.shares(source.value_format), counts.frames * sent.shape[1]
    # A value of 0 reads as bit 0, so it is wrong wherever a 1 was sent.
    ones = sent.sum(axis=1, dtype=np.int64)
    rounds, rest = divmod(counts.frames, len(ones))
    expected = bits * shares.negative + (rounds * int(ones.sum()) + int(ones[:rest].sum())) * shares.zero
    # Seven standard deviations, with room for the skew of small counts and for the tables' rounding.
    rounding = bits * 2**-30 + expected * theory_error
    if source.value_format.bits is None:
        rounding += expected * 1e-3
    if abs(counts.channel_errors - expected) > 7 * expected**0.5 + 20 + rounding:
        warnings.warn(
            f"{source.channel} made {counts.channel_errors} bit errors where theory expects {expected:.6g}; "
            "do not rely on this point",
            RigWarning,
            stacklevel=2,
        )
