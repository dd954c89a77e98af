"""The min-sum RTL's edges a clock, and the set-up of long codes."""

import tempfile
from pathlib import Path

import numpy as np

import ldpc_rig
from ldpc_rig.codes.formats.writing import write_code
from ldpc_rig.toolchain.paths import cache_root
from scripts.benchmarks.bench_codes import staircase
from scripts.benchmarks.timing import timed_run


def edges_a_clock() -> None:
    """On random (3,9) arrays with Z = 500, at a point where every frame takes all 20 iterations."""
    print("\n| V = 48, from the chip | Edges a clock, over 5 codes |\n|---|---|")
    for settings in (
        {"early_stop": False},
        {"early_stop": True},
        {"early_stop": False, "schedule": "flooding"},
    ):
        rates = []
        for seed in range(5):
            shifts = np.random.default_rng(seed).integers(500, size=(3, 9))
            circulants = np.column_stack([*np.divmod(np.arange(27), 9), shifts.ravel()])
            code = ldpc_rig.Code.from_circulants("array", 3, 9, 500, circulants)
            (point,) = ldpc_rig.run(
                code, "minsum", settings, ebn0=1, frames=128, on="verilator", source="chip"
            ).points
            rates.append(code.edges * point.counts.iterations / point.summary()["cycles"])
        name = " ".join(f"{key}={value}" for key, value in settings.items())
        print(f"| {name} | {min(rates):.1f} to {max(rates):.1f} |", flush=True)


def long_codes() -> None:
    """With an empty build cache, so compiling is included. Verilator itself is fetched first."""
    print("\n| First 64 frames | Engine | Seconds | Peak MB |\n" + "|---" * 4 + "|")
    with tempfile.TemporaryDirectory() as folder:
        write_code(staircase(64800), Path(folder, "64800.alist"))
        for code, engine in (
            ("5g-25344-8448", "model"),
            ("5g-25344-8448", "verilator"),
            (f"{folder}/64800.alist", "model"),
        ):
            cache = Path(tempfile.mkdtemp(dir=folder))
            (cache / "tools").symlink_to(cache_root() / "tools")
            options = f"--decoder minsum --ebn0 2 --frames 64 --on {engine} --code"
            run = timed_run(options, code, environment={"LDPC_RIG_CACHE": str(cache)})
            print(
                f"| {Path(code).name} | {engine} | {run.wall_seconds:.0f} | {run.peak_megabytes:.0f} |",
                flush=True,
            )


def main() -> None:
    edges_a_clock()
    long_codes()


if __name__ == "__main__":
    main()
