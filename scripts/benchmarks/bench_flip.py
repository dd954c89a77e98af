"""Frames a CPU second of PGDBF on dv3-1296 at crossover 0.01, beside a plain scalar simulation.

Each figure is for the whole `ldpc-rig run` command with one worker, start-up included and builds cached.
"""

import argparse
import platform

from scripts.benchmarks.timing import baseline_rate, best_run, timed_run

CASE = "--code dv3-1296 --decoder pgdbf --bsc 0.01 --workers 1"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--memory", action="store_true", help="also compare the memory of 1e6 and 1e9 frames")
    args = parser.parse_args()

    baseline = baseline_rate()
    cases: list[tuple[str, str, float, dict[str, str]]] = [("kernel", "", 2e8, {})]
    if platform.machine() == "x86_64":
        cases += [
            ("kernel, AVX2 only", "", 1e8, {"LDPC_RIG_CPU_FLAGS": "-march=x86-64-v3"}),
            ("kernel, SSE2 only", "", 5e7, {"LDPC_RIG_CPU_FLAGS": "-march=x86-64"}),
        ]
    cases += [
        ("Verilator, chip source", "--on verilator --source chip", 2e6, {}),
        ("Verilator, host source", "--on verilator --source host", 1.5e6, {}),
        ("reference", "--on reference", 1e5, {}),
    ]
    print(
        "| Engine | Frames a CPU second | Times the baseline | Clocks a frame | Peak MB |\n"
        + "|---" * 5
        + "|"
    )
    print(f"| scalar baseline | {baseline:,.0f} | 1 | | |", flush=True)
    for name, options, frames, environment in cases:
        best = best_run(f"{CASE} {options}", frames, environment)
        rate, cycles = frames / best.cpu_seconds, best.point["cycles"]
        clocks = f"{cycles / frames:.2f}" if cycles else ""
        print(
            f"| {name} | {rate:,.0f} | {rate / baseline:.2f} | {clocks} | {best.peak_megabytes:.0f} |",
            flush=True,
        )
    for count in ("1e6", "1e9") if args.memory else ():
        print(
            f"{count} frames: the largest process peaks at "
            f"{timed_run(f'{CASE} --frames {count}').peak_megabytes:.0f} MB"
        )


if __name__ == "__main__":
    main()
