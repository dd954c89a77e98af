"""What the benchmarks share: run a command, and measure it with all its children."""

import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

LDPC_RIG = (sys.executable, "-m", "ldpc_rig")
ROUNDS = 3
BASELINE_HELP = "C source of a scalar PGDBF simulation that takes CODE.qc ALPHA FRAMES P0 WARMUP"


class Timed(NamedTuple):
    output: str
    wall_seconds: float
    cpu_seconds: float
    peak_megabytes: float
    """Of the largest process."""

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


def best_run(options: str, frames: float, environment: dict[str, str]) -> Timed:
    """The quickest of a few, after one that fills the build cache."""
    timed_run(f"{options} --frames 1", environment=environment)
    runs = [timed_run(f"{options} --frames {frames}", environment=environment) for _ in range(ROUNDS)]
    return min(runs, key=lambda run: run.cpu_seconds)


def baseline_rate(source: Path) -> float:
    """Its frames a CPU second on dv3-1296 at crossover 0.01."""
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder, "baseline")
        timed(["cc", "-O3", "-march=native", source, "-lm", "-o", program])
        table = Path(folder, "code.qc")
        timed([*LDPC_RIG, "code", "convert", "dv3-1296", "--out", table])
        return max(
            4e5 / timed([program, table, "0.01", "400000", "0.7", "10"]).cpu_seconds for _ in range(ROUNDS)
        )
