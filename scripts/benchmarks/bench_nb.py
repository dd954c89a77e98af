"""The speed of the non-binary kernels, and the clocks that the CN-VN pipeline takes."""

from scripts.benchmarks.timing import baseline_rate, best_run, timed_run

CASE = "--code nb-144-gf64 --workers 1"
KERNELS = (
    ("nb-hybrid", "", 1e6),
    ("nb-ems", "iterations=9", 3e4),
    ("nb-ems", "iterations=9 cn=hybrid", 2e4),
    ("nb-minsum", "iterations=8", 2e4),
    ("nb-sumproduct", "iterations=8", 2e4),
)


def main() -> None:
    print(f"The baseline runs at {baseline_rate():,.0f} frames a CPU second.\n")
    print("| Kernel | Frames a CPU second | FER | Peak MB |\n|---|---|---|---|")
    for name, settings, frames in KERNELS:
        options = "".join(f" --set {setting}" for setting in settings.split())
        run = best_run(f"{CASE} --ebn0 3.7 --decoder {name}{options}", frames, {})
        rate = frames / run.cpu_seconds
        cells = f"{rate:,.0f} | {run.point['fer']:.1e} | {run.peak_megabytes:.0f}"
        print(f"| {name} {settings} | {cells} |", flush=True)

    print("\n| RTL, from the chip | Iterations | Clocks a frame |\n" + "|---" * 3 + "|")
    for ebn0 in (3.0, 3.7, 4.5):
        point = timed_run(
            f"{CASE} --ebn0 {ebn0} --decoder nb-hybrid --on verilator --source chip --frames 2000"
        ).point
        print(
            f"| {ebn0} dB | {point['mean_iterations']:.2f} | {point['cycles'] / point['frames']:.1f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
