"""Keep a pool's workers busy with a schedule's blocks, and deal with those that fail."""

import logging
import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field

from ldpc_rig.campaign.pool import Pool, Request
from ldpc_rig.campaign.schedule import Schedule
from ldpc_rig.campaign.work import Gone, Job, Measured, Mismatched, Ready, Refused, Reply, edited_decoder
from ldpc_rig.counts.blocks import frame_count
from ldpc_rig.errors import RigError, ToolError
from ldpc_rig.toolchain.cache import BUILD_TIMEOUT_S

BLOCK_TIMEOUT_S = 120.0
"""Blocks are sized to take a second or less, so a worker that is silent for this long has hung."""
NO_WORKER_TIMEOUT_S = 3600.0

_FIRST_BLOCK_FRAMES = 16
_MAX_GROWTH = 8
_MAX_FAILED_STARTS = 5
_POLL_S = 0.1

log = logging.getLogger(__name__)


@dataclass
class _Worker:
    job: Job
    ready: bool = False
    refusal: RigError | None = None
    frames_per_second: float = math.inf
    most_frames: int = _FIRST_BLOCK_FRAMES
    requests: list[Request] = field(default_factory=list)
    silent_since: float = 0.0


class Dispatcher:
    """`accepts_sample` says whether a worker's decoder is the one that the curve's counts come from.
    `on_mismatch` hears of every fault, even one in frames past the stop."""

    def __init__(
        self,
        pool: Pool,
        accepts_sample: Callable[[Job, str], bool],
        on_mismatch: Callable[[Job, Mismatched], None],
    ) -> None:
        self._pool = pool
        self._accepts_sample = accepts_sample
        self._on_mismatch = on_mismatch
        self._workers: dict[str, _Worker] = {}
        self._failed_starts = 0
        self._last_seen_worker = time.monotonic()

    def step(self, job: Job, schedule: Schedule, seconds_left: float) -> float | None:
        """Hand out work and take in replies, for a moment. Returns the seconds of a block that came back."""
        # Blocks that are under way when time runs out are dropped, so they shrink towards the end.
        usual = self._pool.block_seconds
        self._hand_out(job, schedule, max(min(usual, seconds_left / 4), usual / 16))
        seconds = None
        for name, request, reply in self._pool.receive(_POLL_S):
            if name in self._workers:
                self._take_reply(job, schedule, name, request, reply)
                if isinstance(reply, Measured) and request and request.job is job:
                    seconds = reply.seconds
        self._end_silent_workers(job, schedule)
        return seconds

    def notes(self) -> list[str]:
        return []

    def close(self) -> None:
        self._pool.close()

    def _hand_out(self, job: Job, schedule: Schedule, block_seconds: float) -> None:
        cornering = schedule.has_suspect
        for name, threads in self._pool.workers().items():
            worker = self._workers.get(name)
            if worker is None or (worker.job is not job and not worker.requests):
                worker = self._workers[name] = _Worker(job)
                self._send(name, Request(job, None))
            # A second block for each thread hides the way to the coordinator and back.
            while (
                worker.job is job
                and worker.ready
                and len(worker.requests) < (1 if cornering else 2 * threads)
            ):
                block = schedule.next_block(min(worker.frames_per_second * block_seconds, worker.most_frames))
                if block is None:
                    break
                first = schedule.counted.track.key.first_index
                self._send(name, Request(job, range(first + block.start, first + block.stop)))

        refusals = [
            worker.refusal for worker in self._workers.values() if worker.job is job and worker.refusal
        ]
        if refusals and len(refusals) == len(self._workers):
            raise refusals[0]
        if self._workers:
            self._last_seen_worker = time.monotonic()
        elif time.monotonic() - self._last_seen_worker > NO_WORKER_TIMEOUT_S:
            raise ToolError("the cluster has had no worker for an hour; start some, and repeat the command")

    def _send(self, name: str, request: Request) -> None:
        worker = self._workers[name]
        if not worker.requests:
            worker.silent_since = time.monotonic()
        worker.requests.append(request)
        self._pool.send(name, request)

    def _take_reply(
        self, job: Job, schedule: Schedule, name: str, request: Request | None, reply: Reply
    ) -> None:
        if isinstance(reply, Gone):
            self._lose(job, schedule, name, reply.how)
            return
        assert request is not None
        worker = self._workers[name]
        worker.requests.remove(request)
        worker.silent_since = time.monotonic()
        block = _block(job, schedule, request)

        if isinstance(reply, Ready):
            self._failed_starts = 0
            worker.ready = self._accepts_sample(request.job, reply.sample)
            if not worker.ready:
                self._set_aside(name, edited_decoder(request.job))
        elif isinstance(reply, Refused):
            self._set_aside(name, reply.error)
            if block:
                schedule.give_back(block)
        elif isinstance(reply, Mismatched):
            self._on_mismatch(request.job, reply)
            if block:
                schedule.fail(block, reply.fault)
        elif block:
            # A block that alignment cut short is mostly overhead, and says little about the worker.
            frames = frame_count(block)
            worker.most_frames = max(worker.most_frames, frames * _MAX_GROWTH)
            if worker.most_frames == frames * _MAX_GROWTH or reply.seconds > self._pool.block_seconds / 8:
                worker.frames_per_second = frames / max(reply.seconds, 1e-6)
            schedule.finish(block, reply.measurement)

    def _set_aside(self, name: str, error: RigError) -> None:
        worker = self._workers[name]
        worker.ready, worker.refusal = False, error
        if self._pool.workers_differ:
            worker.refusal = type(error)(f"{name}: {error}")
            log.warning("%s; it is set aside for this point", worker.refusal)

    def _end_silent_workers(self, job: Job, schedule: Schedule) -> None:
        now = time.monotonic()
        for name, worker in list(self._workers.items()):
            if worker.requests:
                timeout = BUILD_TIMEOUT_S if worker.requests[0].span is None else BLOCK_TIMEOUT_S
                if now - worker.silent_since > timeout:
                    self._pool.abandon(name)
                    self._lose(job, schedule, name, f"did not answer in {timeout:g} s")

    def _lose(self, job: Job, schedule: Schedule, name: str, how: str) -> None:
        requests = self._workers.pop(name).requests
        log.warning("%s %s; its frames will run again", name, how)
        for request in requests:
            if request.span is None:
                self._failed_starts += 1
            elif block := _block(job, schedule, request):
                schedule.lose(block, how, alone=len(requests) == 1)
        if self._failed_starts >= _MAX_FAILED_STARTS and not any(w.ready for w in self._workers.values()):
            raise ToolError(
                f"{self._failed_starts} workers in a row were lost before their first frame; the last {how}"
            )


def _block(job: Job, schedule: Schedule, request: Request) -> range | None:
    """The request's frames as offsets in the schedule, if they belong to it."""
    if request.job is not job or request.span is None:
        return None
    first = schedule.counted.track.key.first_index
    return range(request.span.start - first, request.span.stop - first)
