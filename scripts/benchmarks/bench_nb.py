"""The clocks that the CN-VN pipeline takes."""

from scripts.benchmarks.timing import timed_run

CASE = "--code nb-144-gf64 --workers 1"


def main() -> None:
    print("| RTL, from the chip | Iterations | Clocks a frame |\n" + "|---" * 3 + "|")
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
