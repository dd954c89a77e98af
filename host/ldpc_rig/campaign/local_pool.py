"""Worker processes on this machine. One that dies is replaced.

A pool of futures would not say which frames a dead worker held.
"""

import itertools
import os
import selectors
import signal
import socket
from collections import deque
from collections.abc import Mapping

from ldpc_rig.campaign import pipe
from ldpc_rig.campaign.pool import Request
from ldpc_rig.campaign.work import Gone, Reply
from ldpc_rig.campaign.worker_start import start_worker
from ldpc_rig.errors import ToolError

_PIPE_TIMEOUT_S = 60


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class _Process:
    def __init__(self, *, may_fork: bool) -> None:
        self.connection, theirs = socket.socketpair()
        self.connection.settimeout(_PIPE_TIMEOUT_S)
        self.requests: deque[Request] = deque()
        with theirs:
            self.process = start_worker(theirs.fileno(), may_fork=may_fork)

    def end(self) -> str:
        """Returns how it ended."""
        self.process.kill()
        self.process.communicate()
        self.connection.close()
        status = self.process.returncode
        return f"died ({signal.strsignal(-status)})" if status < 0 else f"exited with status {status}"


class LocalPool:
    block_seconds = 0.25
    workers_differ = False

    def __init__(self, size: int, *, may_fork: bool = False) -> None:
        self._may_fork = may_fork
        self._size = size
        self._processes: dict[str, _Process] = {}
        self._numbers = itertools.count(1)
        self._selector = selectors.DefaultSelector()

    def workers(self) -> Mapping[str, int]:
        while len(self._processes) < self._size:
            name = f"worker {next(self._numbers)}"
            try:
                self._processes[name] = _Process(may_fork=self._may_fork)
            except OSError as error:
                raise ToolError(
                    f"cannot start {self._size} workers ({error.strerror}); ask for fewer"
                ) from None
            self._selector.register(self._processes[name].connection, selectors.EVENT_READ, name)
        return dict.fromkeys(self._processes, 1)

    def send(self, worker: str, request: Request) -> None:
        process = self._processes[worker]
        process.requests.append(request)
        try:
            pipe.send(process.connection, request.job.packed if request.span is None else request.span)
        except OSError:
            process.process.kill()  # The next receive finds it gone.

    def receive(self, timeout_s: float) -> list[tuple[str, Request | None, Reply]]:
        replies: list[tuple[str, Request | None, Reply]] = []
        for key, _ in self._selector.select(timeout_s):
            process = self._processes[key.data]
            try:
                reply = pipe.receive(process.connection)
                replies.append((key.data, process.requests.popleft(), reply))
            except OSError:
                replies.append((key.data, None, Gone(self._end(key.data))))
        return replies

    def cut_short(self, worker: str) -> None:
        """Leave it to finish, since its blocks are short."""

    def abandon(self, worker: str) -> None:
        self._end(worker)

    def close(self) -> None:
        for worker in list(self._processes):
            self._end(worker)
        self._selector.close()

    def _end(self, worker: str) -> str:
        process = self._processes.pop(worker)
        self._selector.unregister(process.connection)
        return process.end()
