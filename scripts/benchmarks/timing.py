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

import numpy as np

from ldpc_rig import load_code

LDPC_RIG = (sys.executable, "-m", "ldpc_rig")
ROUNDS = 3
BASELINE = Path(__file__).with_name("baseline.cpp")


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


def best_run(options: str, frames: float, environment: dict[str, str]) -> Timed:
    """Return the quickest run of a few, after one that fills the build cache."""
    timed_run(f"{options} --frames 1", environment=environment)
    runs = [timed_run(f"{options} --frames {frames}", environment=environment) for _ in range(ROUNDS)]
    return min(runs, key=lambda run: run.cpu_seconds)


def run_baseline(crossover: float, frames: int) -> Timed:
    """Run `baseline.cpp` on dv3-1296. Its output is the number of frames that failed."""
    code = load_code("dv3-1296")
    with tempfile.TemporaryDirectory() as folder:
        program, edges = Path(folder, "baseline"), Path(folder, "edges.txt")
        timed(["c++", "-std=c++17", "-O3", "-march=native", BASELINE, "-o", program])
        ones = np.column_stack([code.rows.owners(), code.rows.members])
        np.savetxt(edges, [(code.m, code.n), *ones], fmt="%d")
        return timed([program, str(crossover), str(frames), edges])


def baseline_rate() -> float:
    """Return the baseline's frames a CPU second at crossover 0.01, a measure of the machine's speed."""
    frames = 400_000
    return max(frames / run_baseline(0.01, frames).cpu_seconds for _ in range(ROUNDS))
