"""Keep a pool's workers busy with a schedule's blocks, and deal with those that fail.

A worker may be a board. A block counts only once its checks have passed, so all that a board can spoil is the
block in hand, which goes back to the schedule.
"""

import logging
import time
from collections.abc import Callable

from ldpc_rig.campaign.pool import Pool, Request
from ldpc_rig.campaign.schedule import Schedule
from ldpc_rig.campaign.work import Gone, Job, Measured, Mismatched, Ready, Refused, Reply, edited_decoder
from ldpc_rig.campaign.worker_state import WorkerState
from ldpc_rig.counts.blocks import frame_count
from ldpc_rig.engines.mismatch import BoardFault
from ldpc_rig.errors import RigError, ToolError
from ldpc_rig.toolchain.cache import BUILD_TIMEOUT_S

BLOCK_TIMEOUT_S = 120.0
"""Blocks are sized to take a second or less. One that takes this long runs again in smaller parts."""
LONG_TIMEOUT_S = 3600.0
"""For a single frame, which may be slow yet healthy, and for a board, whose link has its own time-outs."""
NO_WORKER_TIMEOUT_S = 3600.0
SHORTEST_PATIENCE_S, LONGEST_PATIENCE_S = 60.0, 3600.0
"""With every board lost, a run waits for a tenth of the time that it has run, within these limits."""

_MAX_FAILED_STARTS = 5
_POLL_S = 0.1

log = logging.getLogger(__name__)


class Dispatcher:
    """Hands out blocks and takes in replies.

    `accepts_sample` says whether a worker's decoder is the one that the curve's counts come from.
    `on_mismatch` hears of every fault, even one in frames past the stop.
    """

    def __init__(
        self,
        pool: Pool,
        accepts_sample: Callable[[Job, str], bool],
        on_mismatch: Callable[[Job, Mismatched], None],
    ) -> None:
        self._pool = pool
        self._accepts_sample = accepts_sample
        self._on_mismatch = on_mismatch
        self._workers: dict[str, WorkerState] = {}
        self._failed_starts = 0
        self._started = self._last_seen_worker = time.monotonic()

    def step(self, job: Job, schedule: Schedule, seconds_left: float) -> float | None:
        """Hand out work and take in replies, for a moment. Return the seconds of a block that came back."""
        for name, threads in self._pool.workers().items():
            self._keep_busy(name, threads, job, schedule, seconds_left)
        self._require_a_worker()
        seconds = None
        for name, request, reply in self._pool.receive(_POLL_S):
            if name in self._workers:
                self._take_reply(job, schedule, name, request, reply)
                if isinstance(reply, Measured) and request and request.job is job:
                    seconds = reply.seconds
        self._end_silent_workers(job, schedule)
        return seconds

    def notes(self) -> list[str]:
        """Say what each board has done at the point that has just ended."""
        return [
            f"{name}: {worker.frames:,} frames, {worker.checked:,} of them checked; "
            f"{worker.pace.frames_per_second:,.0f} a second while it runs"
            for name, worker in self._workers.items()
            if worker.pace and worker.frames
        ]

    def close(self) -> None:
        self._pool.close()

    def _keep_busy(self, name: str, threads: int, job: Job, schedule: Schedule, seconds_left: float) -> None:
        worker = self._workers.setdefault(name, WorkerState())
        if worker.job is not job:
            if worker.requests:
                self._pool.cut_short(name)
                return
            worker.begin(job)
        if worker.wants_preparing():
            self._send(name, Request(job, None))
        # A second block for each thread hides the way to the coordinator and back. A board's are long.
        most_requests = 1 if worker.is_board or schedule.has_suspect else 2 * threads
        while worker.ready and len(worker.requests) < most_requests:
            block = schedule.next_block(worker.block_frames(self._pool.block_seconds, seconds_left))
            if block is None:
                break
            first = schedule.counted.track.key.first_index
            self._send(name, Request(job, range(first + block.start, first + block.stop)))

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
            worker.is_board = reply.is_board
            worker.ready = self._accepts_sample(request.job, reply.sample)
            if not worker.ready:
                self._note_trouble(name, edited_decoder(request.job))
        elif isinstance(reply, Refused):
            self._note_trouble(name, reply.error)
            if block:
                schedule.give_back(block)
        elif isinstance(reply, Mismatched):
            self._on_mismatch(request.job, reply)
            if block:
                schedule.fail(block, reply.fault)
        elif isinstance(reply, Measured) and block:
            if worker.trouble and not worker.set_aside:
                log.info("%s is back", name)
            worker.learn_from(reply, self._pool.block_seconds)
            schedule.finish(block, reply.measurement)

    def _note_trouble(self, name: str, error: RigError) -> None:
        worker = self._workers[name]
        # Only a worker that has been ready counts as a board. One that never was is more likely misnamed.
        if worker.is_board and isinstance(error, ToolError) and not isinstance(error, BoardFault):
            if worker.trouble is None:
                log.warning("%s; its block will run again, and it is tried until it is back", error)
            worker.lose_link(error)
            return
        worker.put_aside(error, for_good=isinstance(error, BoardFault))
        if self._pool.workers_differ and not all(other.set_aside for other in self._workers.values()):
            log.warning("%s is set aside, and the others do its work: %s", name, error)

    def _require_a_worker(self) -> None:
        now = time.monotonic()
        if not self._workers:
            if now - self._last_seen_worker > NO_WORKER_TIMEOUT_S:
                raise ToolError(
                    "the cluster has had no worker for an hour; start some, and repeat the command"
                )
            return
        self._last_seen_worker = now
        patience = min(max((now - self._started) / 10, SHORTEST_PATIENCE_S), LONGEST_PATIENCE_S)
        troubles = {name: worker.hopeless_trouble(patience) for name, worker in self._workers.items()}
        errors = [error for error in troubles.values() if error]
        if len(errors) < len(troubles):
            return
        if len(errors) == 1 or not self._pool.workers_differ:
            raise errors[0]
        kind = type(max(errors, key=lambda error: error.exit_status))
        raise kind("no worker is left:" + "".join(f"\n  {name}: {error}" for name, error in troubles.items()))

    def _end_silent_workers(self, job: Job, schedule: Schedule) -> None:
        now = time.monotonic()
        for name, worker in list(self._workers.items()):
            if not worker.requests:
                continue
            span = worker.requests[0].span
            if span is None:
                timeout = float(BUILD_TIMEOUT_S)
            elif worker.is_board:
                timeout = LONG_TIMEOUT_S + (4 * worker.pace.block_seconds if worker.pace else 0)
            else:
                timeout = LONG_TIMEOUT_S if frame_count(span) == 1 else BLOCK_TIMEOUT_S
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
    """Return the request's frames as offsets in the schedule, if they belong to it."""
    if request.job is not job or request.span is None:
        return None
    first = schedule.counted.track.key.first_index
    return range(request.span.start - first, request.span.stop - first)
