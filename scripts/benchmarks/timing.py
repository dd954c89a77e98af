"""What the benchmarks share: run a command, and measure it with all its children."""

import json
import os
import resource
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

LDPC_RIG = (sys.executable, "-m", "ldpc_rig")
ROUNDS = 3


class Timed(NamedTuple):
    output: str
    wall_seconds: float
    cpu_seconds: float
    peak_megabytes: float
    """The peak of the largest process."""

    @property
    def point(self) -> dict[str, Any]:
        return dict(json.loads(self.output)["points"][0])


def timed(command: Sequence[str | Path], environment: dict[str, str] | None = None) -> Timed:
    started = time.perf_counter()
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
        env={**os.environ, **(environment or {})},
    ) as process:
        assert process.stdout
        output = process.stdout.read()
        usage: resource.struct_rusage
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {' '.join(map(str, command))}")
    return Timed(
        output, time.perf_counter() - started, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024
    )


def timed_run(options: str, *more: str | Path, environment: dict[str, str] | None = None) -> Timed:
    return timed([*LDPC_RIG, "run", *options.split(), *more, "--json"], environment)
