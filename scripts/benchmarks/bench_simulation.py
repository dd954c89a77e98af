"""Frames a CPU second under Verilator, beside another checkout of this project, such as the last release.

Without one, it sets a code with circulants beside the same graph without. Each figure is the median for
`ldpc-rig run` with one worker, every frame checked and builds cached, less its start-up.
"""

import argparse
import statistics
import tempfile
from pathlib import Path

from ldpc_rig import load_code
from ldpc_rig.codes.formats.writing import write_code
from scripts.benchmarks.timing import ROUNDS, timed_run
from scripts.checks.builds import without_circulants

SOURCES = ("chip", "host")
# The options, and the frames from the chip and from the host.
CASES = (
    ("--code dv3-1296 --decoder pgdbf --bsc 0.01", 500_000, 300_000),
    ("--code dv3-1296 --decoder pgdbf --bsc 0.04", 50_000, 50_000),
    ("--code tanner-155 --decoder gdbf --bsc 0.002", 2_000_000, 1_000_000),
    ("--code wimax-576-288 --decoder minsum --ebn0 3", 2000, 2000),
    ("--code nb-144-gf64 --decoder nb-hybrid --ebn0 4.5", 3000, 3000),
)


def rates_in_turns(frames: int, *runs: tuple[str, dict[str, str]]) -> list[float]:
    """Return the rate of each run's options in its environment. They take turns, as the machine drifts."""
    seconds: list[list[float]] = [[] for _ in runs]
    for options, environment in runs:
        timed_run(f"{options} --frames 1", environment=environment)
    for _ in range(ROUNDS):
        for own, (options, environment) in zip(seconds, runs, strict=True):
            idle, busy = (
                timed_run(f"{options} --frames {count}", environment=environment) for count in (1, frames)
            )
            own.append(busy.cpu_seconds - idle.cpu_seconds)
    return [frames / statistics.median(own) for own in seconds]


def beside_another_checkout(other: Path, only: str) -> None:
    print("| Case | Source | This checkout | The other | Ratio |\n" + "|---" * 5 + "|")
    for case, *frames_by_source in (case for case in CASES if only in case[0]):
        for source, frames in zip(SOURCES, frames_by_source, strict=True):
            options = f"{case} --on verilator --source {source} --workers 1"
            this, that = rates_in_turns(
                frames, (options, {}), (options, {"PYTHONPATH": str(other.resolve() / "host")})
            )
            print(f"| `{case}` | {source} | {this:,.0f} | {that:,.0f} | {this / that:.2f} |", flush=True)


def beside_circulants() -> None:
    """PGDBF on dv3-1296, and on the same graph with its rows and columns in a random order."""
    code = load_code("dv3-1296")
    print("| Source | With circulants | Without | Times slower |\n" + "|---" * 4 + "|")
    with tempfile.TemporaryDirectory() as folder:
        shuffled = Path(folder, "shuffled.alist")
        write_code(without_circulants(code), shuffled)
        for source in SOURCES:
            options = f"--decoder pgdbf --bsc 0.01 --on verilator --source {source} --workers 1 --code"
            plain, other = rates_in_turns(
                200_000, (f"{options} {code.name}", {}), (f"{options} {shuffled}", {})
            )
            print(f"| {source} | {plain:,.0f} | {other:,.0f} | {plain / other:.1f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path, nargs="?", help="the other checkout's folder")
    parser.add_argument("--only", default="", metavar="TEXT", help="the cases whose options hold this")
    args = parser.parse_args()
    if args.other:
        beside_another_checkout(args.other, args.only)
    else:
        beside_circulants()


if __name__ == "__main__":
    main()
