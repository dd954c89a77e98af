"""Boards as a pool. Each has a thread that owns it, and does one request at a time."""

import contextlib
import queue
import threading
from collections.abc import Mapping, Sequence

from ldpc_rig.campaign.pool import Request
from ldpc_rig.campaign.work import CutShort, Reply, Runner
from ldpc_rig.engines import Placement
from ldpc_rig.engines.engine import Dropped
from ldpc_rig.errors import ToolError

_STOP_TIMEOUT_S = 5.0


class _BoardThread:
    """A thread is enough, since the link and the model work outside Python. A board has little memory."""

    def __init__(self, board: Placement, answers: "queue.Queue[tuple[str, Request, Reply]]") -> None:
        self._name, self._answers = board.on, answers
        self._requests: queue.Queue[Request | None] = queue.Queue()
        self._unwanted = threading.Event()
        self._runner = Runner(board, self._raise_if_unwanted)
        self._thread = threading.Thread(target=self._serve, name=board.on, daemon=True)
        self._thread.start()

    def send(self, request: Request) -> None:
        """Start a request. The last one must have been answered."""
        self._unwanted.clear()
        self._requests.put(request)

    def drop(self) -> None:
        """Have the request in hand answered soon, if need be with `CutShort`."""
        self._unwanted.set()

    def close(self) -> None:
        self.drop()
        self._requests.put(None)
        self._thread.join(_STOP_TIMEOUT_S)

    def _raise_if_unwanted(self) -> None:
        if self._unwanted.is_set():
            raise Dropped

    def _serve(self) -> None:
        runner = self._runner
        while request := self._requests.get():
            reply: Reply
            try:
                reply = (
                    runner.prepare(request.job.packed) if request.span is None else runner.count(request.span)
                )
            except Dropped:
                reply = CutShort()
            self._answers.put((self._name, request, reply))
        runner.close()


class BoardPool:
    block_seconds = 1.0
    workers_differ = True

    def __init__(self, boards: Sequence[Placement]) -> None:
        self._answers: queue.Queue[tuple[str, Request, Reply]] = queue.Queue()
        self._threads = {board.on: _BoardThread(board, self._answers) for board in boards}

    def workers(self) -> Mapping[str, int]:
        return dict.fromkeys(self._threads, 1)

    def send(self, worker: str, request: Request) -> None:
        self._threads[worker].send(request)

    def receive(self, timeout_s: float) -> list[tuple[str, Request | None, Reply]]:
        with contextlib.suppress(queue.Empty):
            return [self._answers.get(timeout=timeout_s)]
        return []

    def cut_short(self, worker: str) -> None:
        self._threads[worker].drop()

    def abandon(self, worker: str) -> None:
        self._threads.pop(worker).close()
        if not self._threads:
            raise ToolError(f"{worker} has stopped answering; reset it, and repeat the command")

    def close(self) -> None:
        for thread in self._threads.values():
            thread.drop()
        for thread in self._threads.values():
            thread.close()
