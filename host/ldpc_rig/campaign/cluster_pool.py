"""The workers of a Dask cluster."""

import asyncio
import concurrent.futures
import contextlib
import importlib
import itertools
import logging
import queue
import time
import uuid
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ldpc_rig.campaign.cluster_task import run_request
from ldpc_rig.campaign.pool import Request
from ldpc_rig.campaign.work import Gone, Refused, Reply
from ldpc_rig.errors import InputError, ToolError

CALL_TIMEOUT_S = 30
_ROLL_CALL_S = 1.0
_CLOSE_TIMEOUT_S = 1.0

_CLOSING_LOGS = ("distributed.client", "distributed.batched")

log = logging.getLogger(__name__)


@dataclass
class _Member:
    address: str
    threads: int
    fetches: set["concurrent.futures.Future[None]"] = field(default_factory=set)
    abandoned: bool = False


def _connect(address: str) -> Any:
    try:
        distributed: Any = importlib.import_module("distributed")
    except ImportError:
        raise ToolError("a cluster needs Dask; in the checkout, run: pip install '.[cluster]'") from None

    async def knock() -> None:
        arguments = distributed.Security().get_connection_args("client")
        await (await distributed.comm.connect(address, timeout=CALL_TIMEOUT_S, **arguments)).close()

    try:
        # Knock first: a client that fails to start takes a minute to go away, and prints a traceback.
        distributed.utils.LoopRunner().run_sync(knock)
        return distributed.Client(address, timeout=CALL_TIMEOUT_S, set_as_default=False)
    except (ValueError, TypeError, RuntimeError) as error:
        raise InputError(
            f"cannot use the scheduler address {address!r} ({error}); "
            "write tcp://HOST:PORT, or tls://HOST:PORT with Dask's TLS settings"
        ) from None
    except OSError as error:
        cause = error.__cause__ or error
        raise ToolError(
            f"no Dask scheduler answers at {address} ({cause}); start one with `dask scheduler`"
        ) from None


class ClusterPool:
    """Each task is pinned to its worker, since blocks are sized for that worker and it may own a board."""

    block_seconds = 1.0
    workers_differ = True

    def __init__(self, address: str) -> None:
        self._client = _connect(address)
        self._address = address
        self._members: dict[str, _Member] = {}
        self._replies: queue.SimpleQueue[tuple[str, Request | None, Reply]] = queue.SimpleQueue()
        self._numbers = itertools.count(1)
        self._next_roll_call = 0.0
        self._told_of_waiting = False

    def workers(self) -> Mapping[str, int]:
        if time.monotonic() >= self._next_roll_call:
            self._roll_call()
            self._next_roll_call = time.monotonic() + _ROLL_CALL_S
        return {name: member.threads for name, member in self._members.items() if not member.abandoned}

    def send(self, worker: str, request: Request) -> None:
        member, job = self._members[worker], request.job
        try:
            task = self._client.submit(
                run_request,
                job.token,
                job.packed if request.span is None else None,
                request.span,
                key=f"ldpc_rig-{uuid.uuid4().hex}",
                workers=[member.address],
            )
        except Exception:  # Dask raises a bare Exception once its client has lost the scheduler.
            raise self._scheduler_lost() from None
        fetch = asyncio.run_coroutine_threadsafe(
            self._fetch(worker, request, task), self._client.loop.asyncio_loop
        )
        member.fetches = {fetch, *(other for other in member.fetches if not other.done())}

    async def _fetch(self, worker: str, request: Request, task: Any) -> None:
        """It runs in the client's thread, so that a slow or dead worker never holds up the others."""
        from distributed import KilledWorker

        try:
            reply = await task
        except (KilledWorker, concurrent.futures.CancelledError, OSError):
            reply = Gone("was lost")
        except Exception as error:
            reply = Refused(ToolError(f"it cannot run ldpc-rig ({error!r}); install the same version there"))
        self._replies.put((worker, request, reply))

    def receive(self, timeout_s: float) -> list[tuple[str, Request | None, Reply]]:
        replies = []
        with contextlib.suppress(queue.Empty):
            replies.append(self._replies.get(timeout=timeout_s))
            while True:
                replies.append(self._replies.get_nowait())
        if self._client.status != "running":
            raise self._scheduler_lost()
        for worker, _, reply in replies:
            if isinstance(reply, Gone):
                self._forget(worker)
        return replies

    def cut_short(self, worker: str) -> None:
        """Leave it to finish, since Dask cannot interrupt a task."""

    def abandon(self, worker: str) -> None:
        if worker in self._members:
            self._members[worker].abandoned = True

    def close(self) -> None:
        for worker in list(self._members):
            self._forget(worker)
        # A client that is closed while it looks for a lost scheduler logs a traceback.
        logs = {each: each.disabled for each in map(logging.getLogger, _CLOSING_LOGS)}
        for each in logs:
            each.disabled = True
        with contextlib.suppress(OSError, asyncio.TimeoutError):
            self._client.close(timeout=_CLOSE_TIMEOUT_S)
        for each, was_disabled in logs.items():
            each.disabled = was_disabled

    def _roll_call(self) -> None:
        try:
            present = self._client.nthreads(callback_timeout=CALL_TIMEOUT_S)
        except (OSError, AttributeError, asyncio.TimeoutError):
            raise self._scheduler_lost() from None
        for name, member in list(self._members.items()):
            if member.address not in present:
                self._forget(name)
                self._replies.put((name, None, Gone("has left the cluster")))
            elif member.abandoned and all(fetch.done() for fetch in member.fetches):
                self._forget(name)  # It has woken up, and joins again.
        for address in present.keys() - {member.address for member in self._members.values()}:
            self._members[f"worker {next(self._numbers)} at {address}"] = _Member(address, present[address])
        if not present and not self._told_of_waiting:
            log.warning("the cluster at %s has no workers; waiting for some", self._address)
        self._told_of_waiting = not present

    def _forget(self, worker: str) -> None:
        if member := self._members.pop(worker, None):
            for fetch in member.fetches:
                fetch.cancel()

    def _scheduler_lost(self) -> ToolError:
        return ToolError(
            f"the Dask scheduler at {self._address} has gone; start it again, and repeat the command"
        )
