"""Frames a CPU second under Verilator, beside another checkout of this project, such as the last release.

Each figure is for the whole `ldpc-rig run` command with one worker, every frame checked and builds cached.
"""

import argparse
from pathlib import Path

from scripts.benchmarks.timing import ROUNDS, timed_run

# The options, and the frames from the chip and from the host.
CASES = (
    ("--code dv3-1296 --decoder pgdbf --bsc 0.01", 500_000, 300_000),
    ("--code dv3-1296 --decoder pgdbf --bsc 0.04", 50_000, 50_000),
    ("--code tanner-155 --decoder gdbf --bsc 0.002", 2_000_000, 1_000_000),
    ("--code wimax-576-288 --decoder minsum --ebn0 3", 2000, 2000),
    ("--code nb-144-gf64 --decoder nb-hybrid --ebn0 4.5", 3000, 3000),
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path, help="the other checkout's folder")
    parser.add_argument("--only", default="", metavar="TEXT", help="the cases whose options hold this")
    args = parser.parse_args()
    environments: tuple[dict[str, str], ...] = ({}, {"PYTHONPATH": str(args.other.resolve() / "host")})
    print("| Case | Source | This checkout | The other | Ratio |\n" + "|---" * 5 + "|")
    for case, *frames_by_source in (case for case in CASES if args.only in case[0]):
        for source, frames in zip(("chip", "host"), frames_by_source, strict=True):
            options = f"{case} --on verilator --source {source} --workers 1"
            for environment in environments:
                timed_run(f"{options} --frames 1", environment=environment)
            # They take turns, since the machine's speed drifts.
            rounds = [
                [
                    timed_run(f"{options} --frames {frames}", environment=each).cpu_seconds
                    for each in environments
                ]
                for _ in range(ROUNDS)
            ]
            this, other = (frames / min(seconds) for seconds in zip(*rounds, strict=True))
            print(f"| `{case}` | {source} | {this:,.0f} | {other:,.0f} | {this / other:.2f} |", flush=True)


if __name__ == "__main__":
    main()
