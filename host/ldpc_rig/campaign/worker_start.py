"""Start a local worker: as a copy of this process where that is safe, and otherwise as a fresh interpreter.

A copy saves all the imports, which take longer than a short run. Neither way imports a user's script or
notebook again, as `multiprocessing` would.
"""

import contextlib
import gc
import logging
import os
import signal
import subprocess
import sys
import traceback
from pathlib import Path
from typing import NoReturn

from ldpc_rig.campaign.worker import serve

_START = "import sys; sys.path[:] = sys.argv[2:]; import ldpc_rig.campaign.worker as w; w.serve(sys.argv[1])"
_STANDARD_INPUT, _STANDARD_OUTPUT, _STANDARD_ERROR = range(3)
_ENDINGS = (signal.SIGINT, signal.SIGTERM)
_THREADS = Path("/proc/self/task")


def start_worker(connection: int, *, may_fork: bool) -> "subprocess.Popen[bytes] | Copy":
    """The worker serves this descriptor, and exits when its standard input closes."""
    # A copy would lack the other threads, and might wait for ever for a lock that one of them held.
    if may_fork and _THREADS.is_dir() and len(list(_THREADS.iterdir())) == 1:
        return Copy(connection)
    return subprocess.Popen(
        [sys.executable, "-c", _START, str(connection), *sys.path],
        stdin=subprocess.PIPE,
        stdout=_STANDARD_ERROR,  # What RTL prints must not end up among the results.
        pass_fds=[connection],
        env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
        start_new_session=True,  # Ctrl-C is for the run, which saves and then ends its workers.
    )


class Copy:
    """A forked worker, which is ended as a `Popen` is."""

    def __init__(self, connection: int) -> None:
        lifeline, self._held_end = os.pipe()
        self.returncode = 0
        # An interruption must not reach the copy while it could still return into the run's own code.
        blocked = signal.pthread_sigmask(signal.SIG_BLOCK, _ENDINGS)
        try:
            self._pid = os.fork()
            if not self._pid:
                _become_worker(connection, lifeline)
        finally:
            os.close(lifeline)
            signal.pthread_sigmask(signal.SIG_SETMASK, blocked)

    def kill(self) -> None:
        with contextlib.suppress(ProcessLookupError):
            os.kill(self._pid, signal.SIGKILL)

    def communicate(self) -> None:
        os.close(self._held_end)
        # Where the run was started with SIGCHLD ignored, the system keeps no status to wait for.
        with contextlib.suppress(ChildProcessError):
            self.returncode = os.waitstatus_to_exitcode(os.waitpid(self._pid, 0)[1])


def _become_worker(connection: int, lifeline: int) -> NoReturn:
    """Drop what a fresh interpreter would not have: the terminal, the handlers and the open files."""
    try:
        # The run's objects must never be collected here, or they would close descriptors that are in new use.
        gc.freeze()
        os.setsid()
        for ending in _ENDINGS:
            signal.signal(ending, signal.SIG_DFL)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, _ENDINGS)
        log = logging.getLogger("ldpc_rig")
        log.handlers, log.propagate = [], False
        os.dup2(lifeline, _STANDARD_INPUT)
        os.dup2(_STANDARD_ERROR, _STANDARD_OUTPUT)
        os.closerange(_STANDARD_ERROR + 1, connection)
        os.closerange(connection + 1, os.sysconf("SC_OPEN_MAX"))
        serve(str(connection))
    except BaseException:
        os.write(_STANDARD_ERROR, traceback.format_exc().encode())
        os._exit(1)
    os._exit(0)
