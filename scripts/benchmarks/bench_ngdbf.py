"""The speed of the NGDBF kernels at 3.5 dB."""

import argparse

from scripts.benchmarks.timing import baseline_rate, best_run


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("code", help="PEGReg504x1008, from MacKay's encyclopedia of sparse graph codes")
    args = parser.parse_args()
    print(f"The baseline runs at {baseline_rate():,.0f} frames a CPU second.\n")
    print("| Kernel | Frames a CPU second | FER |\n|---|---|---|")
    for bits, frames in (("4", 1.5e6), ("float", 5e4)):
        run = best_run(
            f"--code {args.code} --decoder ngdbf --set bits={bits} --ebn0 3.5 --workers 1", frames, {}
        )
        rate = frames / run.cpu_seconds
        print(f"| bits={bits} | {rate:,.0f} | {run.point['fer']:.1e} |", flush=True)


if __name__ == "__main__":
    main()
