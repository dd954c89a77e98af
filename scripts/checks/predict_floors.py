"""Hold `floor`'s predictions against plain counting with another seed.

A case fails if an estimate is off by more than a factor 2, or if a lower bound lies above the count's
interval.
"""

import argparse
import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy.special import ndtr

from scripts.benchmarks.timing import LDPC_RIG, timed, timed_run

FLASH = "circulant --set rows=4 --set columns=40 --set z=911"
ERRORS, SOFT_WEAR = 50, 8.45
CASES = {
    "802.3an": "--code {ethernet} --decoder minsum --set bits=6 --set llr_scale=3 --ebn0 4.42",
    "array": "--code array-3-23 --decoder minsum --ebn0 6.75",
    "flash-hard": "--code {flash} --decoder minsum --bsc 0.00565",
    "flash-soft": "--code {flash} --decoder minsum --channel {soft}",
    "wifi": "--code wifi-648-324 --decoder minsum --ebn0 4.25",
    "5g": "--code 5g-400-200 --decoder minsum --count info --ebn0 4.1",
    "pgdbf": "--code dv3-1296 --decoder pgdbf --bsc 0.008",
    "ngdbf": "--code tanner-155 --decoder ngdbf --set bits=4 --ebn0 9",
}


def soft_read(wear: float) -> str:
    """Return the table of the made-up cell of `examples/flash-soft.toml`, at another wear."""
    bins = {
        name: np.diff(ndtr((np.array([-np.inf, -0.35, 0, 0.35, np.inf]) - mean) / (deviation + 0.01 * wear)))
        for name, mean, deviation in (("zero", 1, 0.32), ("one", -1, 0.40))
    }
    counts = "".join(
        f"{name} = {np.rint(1e6 * shares).astype(int).tolist()}\n" for name, shares in bins.items()
    )
    return f"format = 1\n[[point]]\nvalue = {wear}\n{counts}"


def compare(name: str, options: str, seconds: str, workers: str) -> bool:
    effort = ["--time", seconds, "--workers", workers, "--fresh", "--json"]
    run = timed([*LDPC_RIG, "floor", *options.split(), *effort])
    predicted, counted = (
        run.point,
        timed_run(f"{options} --seed 1 --errors {ERRORS} --workers {workers}").point,
    )
    fer = predicted["fer"] or 0
    if predicted["lower_bound"]:
        shown, agrees = f"at least {fer:.1e} | {predicted['method']}", fer <= counted["fer_high"]
    else:
        method = " and ".join(filter(None, (predicted["method"], predicted["confirmed_by"])))
        shown, agrees = f"{fer:.1e} | {method}", 0.5 <= fer / counted["fer"] <= 2
    interval = f"{counted['fer_low']:.1e} to {counted['fer_high']:.1e}"
    cells = f"{counted['fer']:.1e} | {interval} | {run.wall_seconds:.0f} | {'yes' if agrees else 'NO'}"
    print(f"| {name} | {predicted['value']:g} | {shown} | {cells} |", flush=True)
    return bool(agrees)


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"of {', '.join(CASES)}; by default all")
    parser.add_argument("--ethernet", help="AFF3CT's 10GBPS-ETHERNET_1723_2048.alist, for the case 802.3an")
    parser.add_argument("--time", default="2m")
    parser.add_argument("--workers", default="2")
    args = parser.parse_args()
    print(
        "| Case | Point | Predicted | By | Counted | 95% interval | Seconds | Agrees |\n" + "|---" * 8 + "|"
    )
    agreed = True
    with tempfile.TemporaryDirectory() as folder:
        flash, soft = Path(folder, "flash.qc"), Path(folder, "soft.toml")
        soft.write_text(soft_read(SOFT_WEAR))
        timed([*LDPC_RIG, "code", "make", *FLASH.split(), "--out", flash])
        for name in args.cases or [name for name in CASES if args.ethernet or name != "802.3an"]:
            options = CASES[name].format(ethernet=args.ethernet, flash=flash, soft=soft)
            agreed &= compare(name, options, args.time, args.workers)
    return agreed


if __name__ == "__main__":
    sys.exit(not main())
