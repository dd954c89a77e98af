"""A local worker process. It gets a job's bytes or a range of frames, and answers each in turn."""

import contextlib
import os
import socket
import threading

from ldpc_rig.campaign import pipe
from ldpc_rig.campaign.work import Runner


def _exit_with_parent() -> None:
    # Standard input closes when the run dies, however it dies, and even while this worker is stuck.
    os.read(0, 1)
    os._exit(0)


def serve(descriptor: str) -> None:
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    connection, runner = socket.socket(fileno=int(descriptor)), Runner()
    with contextlib.suppress(ConnectionError):
        while True:
            message = pipe.receive(connection)
            pipe.send(
                connection, runner.count(message) if isinstance(message, range) else runner.prepare(message)
            )
