"""What the benchmarks share: run a command, and measure it with all its children."""

import json
import os
import resource
import shlex
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from pathlib import Path
from typing import IO, Any, NamedTuple

LDPC_RIG = (sys.executable, "-m", "ldpc_rig")
ROUNDS = 3
_A_DAY = 24 * 3600


class Timed(NamedTuple):
    output: str
    wall_seconds: float
    cpu_seconds: float
    peak_megabytes: float
    """The peak of the largest process."""

    @property
    def point(self) -> dict[str, Any]:
        return dict(json.loads(self.output)["points"][0])


def timed(
    command: Sequence[str | Path], environment: dict[str, str] | None = None, *, timeout: float = _A_DAY
) -> Timed:
    """Exit, with what the command said, if it fails."""
    shown = shlex.join(map(str, command))
    started = time.perf_counter()
    with tempfile.TemporaryFile("w+", errors="replace") as complaints:
        try:
            output, status, usage = _run(command, {**os.environ, **(environment or {})}, complaints, timeout)
        except OSError as error:
            sys.exit(f"{shown} did not start: {error.strerror}")
        seconds = time.perf_counter() - started
        if status:
            complaints.seek(0)
            how = f"took over {timeout:g} s" if seconds >= timeout else f"ended with status {status}"
            sys.exit(f"{complaints.read()}{shown} {how}")
    return Timed(output, seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def _run(
    command: Sequence[str | Path], environment: dict[str, str], stderr: IO[str], timeout: float
) -> tuple[str, int, resource.struct_rusage]:
    """Only `wait4` gives one child's peak memory, and it has no time-out of its own."""
    with tempfile.TemporaryFile("w+", errors="replace") as stdout:
        with subprocess.Popen(command, stdout=stdout, stderr=stderr, env=environment) as process:
            limit = threading.Timer(timeout, process.kill)
            limit.start()
            try:
                _, status, usage = os.wait4(process.pid, 0)
            finally:
                limit.cancel()
        stdout.seek(0)
        return stdout.read(), os.waitstatus_to_exitcode(status), usage


def timed_run(options: str, *more: str | Path, environment: dict[str, str] | None = None) -> Timed:
    return timed([*LDPC_RIG, "run", *options.split(), *more, "--json"], environment)
