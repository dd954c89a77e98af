"""What the dispatcher needs from a set of workers."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol

from ldpc_rig.campaign.work import Job, Reply


@dataclass(frozen=True, eq=False)
class Request:
    job: Job
    span: range | None
    """The indices to count, or None to get ready for the job."""


class Pool(Protocol):
    """A worker's name is never used again once it is gone or abandoned."""

    block_seconds: float
    """How long a block should take: enough to hide the pool's own cost."""
    workers_differ: bool
    """Whether one worker's refusal is news, or what all the others will say too."""

    def workers(self) -> Mapping[str, int]:
        """List the present workers, each with the number of blocks that it runs at once."""

    def send(self, worker: str, request: Request) -> None: ...

    def receive(self, timeout_s: float) -> list[tuple[str, Request | None, Reply]]:
        """Wait for replies, and return each with its worker and request. `Gone` needs no request."""

    def cut_short(self, worker: str) -> None:
        """Say that the worker's requests are no longer wanted. It may still finish them."""

    def abandon(self, worker: str) -> None:
        """Give up on a worker that does not answer."""

    def close(self) -> None: ...
