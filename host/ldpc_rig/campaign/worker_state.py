"""What the dispatcher knows of one worker: how fast it is, what it holds, and what is wrong with it."""

import math
import time
from dataclasses import dataclass, field

from ldpc_rig.campaign.pool import Request
from ldpc_rig.campaign.work import Job, Measured
from ldpc_rig.engines.engine import Pace
from ldpc_rig.errors import RigError

_FIRST_BLOCK_FRAMES = 16
_MAX_GROWTH = 8
_FIRST_PAUSE_S, _LONGEST_PAUSE_S = 0.5, 15.0


@dataclass
class WorkerState:
    job: Job | None = None
    ready: bool = False
    is_board: bool = False
    requests: list[Request] = field(default_factory=list)
    silent_since: float = 0.0

    frames_per_second: float = math.inf
    pace: Pace | None = None
    most_frames: int = _FIRST_BLOCK_FRAMES
    frames: int = 0
    checked: int = 0

    trouble: RigError | None = None
    """Why it is set aside, or why its link is lost. Only a block that comes back ends the latter."""
    set_aside: bool = False
    is_faulty: bool = False
    """It has given wrong results, and so stays set aside at later points."""
    lost_since: float = 0.0
    retry_at: float = 0.0

    def begin(self, job: Job) -> None:
        self.job, self.ready = job, False
        self.frames_per_second, self.pace, self.most_frames = math.inf, None, _FIRST_BLOCK_FRAMES
        self.frames = self.checked = 0
        if self.set_aside and not self.is_faulty:
            self.set_aside, self.trouble = False, None

    def wants_preparing(self) -> bool:
        return not (self.ready or self.requests or self.set_aside) and time.monotonic() >= self.retry_at

    def block_frames(self, usual_seconds: float, seconds_left: float) -> float:
        if self.pace:
            return min(self.pace.block_frames(seconds_left), self.most_frames)
        # Blocks that are under way when time runs out are dropped, so they shrink towards the end.
        seconds = max(min(usual_seconds, seconds_left / 4), usual_seconds / 16)
        return min(self.frames_per_second * seconds, self.most_frames)

    def learn_from(self, reply: Measured, usual_seconds: float) -> None:
        measurement, frames = reply.measurement, reply.measurement.counts.frames
        if not self.set_aside:
            self.trouble = None
        self.pace = measurement.pace
        self.frames += frames
        self.checked += measurement.checked
        self.most_frames = max(self.most_frames, frames * _MAX_GROWTH)
        # A block that alignment cut short is mostly overhead, and says little about the worker.
        if self.most_frames == frames * _MAX_GROWTH or reply.seconds > usual_seconds / 8:
            self.frames_per_second = frames / max(reply.seconds, 1e-6)

    def put_aside(self, error: RigError, *, for_good: bool) -> None:
        self.ready, self.trouble, self.set_aside, self.is_faulty = False, error, True, for_good

    def lose_link(self, error: RigError) -> None:
        """Try again after a pause as long as it has been lost, within limits."""
        now = time.monotonic()
        if self.trouble is None:
            self.lost_since = now
        self.ready, self.trouble, self.pace, self.most_frames = False, error, None, _FIRST_BLOCK_FRAMES
        self.retry_at = now + min(max(now - self.lost_since, _FIRST_PAUSE_S), _LONGEST_PAUSE_S)

    def hopeless_trouble(self, patience_s: float) -> RigError | None:
        """Return its trouble, unless it may yet come back."""
        may_return = not self.set_aside and (self.requests or time.monotonic() - self.lost_since < patience_s)
        return None if may_return else self.trouble
