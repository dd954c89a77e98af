"""The error rates of GDBF and PGDBF, beside those of Le's thesis (2017)."""

import math
import sys
from itertools import pairwise

import ldpc_rig
from scripts.papers.agreement import Row, compare, errors_parser

ROWS = (
    Row("dv3-1296", "gdbf", {}, "0.005", 1e-5, 1.0e-5),
    Row("dv3-1296", "gdbf", {}, "0.01", 3e-4, 2.97e-4),
    Row("dv3-1296", "gdbf", {}, "0.02", None, 1.09e-2),
    Row("dv3-1296", "pgdbf", {"rng": "lfsr"}, "0.01", 4e-6, 1.4e-6),
    Row("dv3-1296", "pgdbf", {"rng": "ivrg"}, "0.01", 5e-6, 5.0e-6),
    Row("dv3-1296", "pgdbf", {"rng": "lfsr", "sequence_length": 54, "warmup": 0}, "0.01", 8e-6, 4.7e-6),
    Row("dv3-1296", "pgdbf", {"rng": "vnsa"}, "0.01", 8e-6, 7.7e-6),
    Row("dv3-1296", "pgdbf", {"rng": "vnsa-im"}, "0.01", 2.6e-6, 2e-6),
    Row("dv3-1296", "pgdbf", {"rng": "ideal", "warmup": 0}, "0.02", None, 7.9e-5),
    Row("dv3-1296", "pgdbf", {"rng": "ideal", "warmup": 0}, "0.025", None, 4.1e-4),
    Row("dv3-1296", "pgdbf", {"rng": "ideal"}, "0.03", None, 1.5e-3),
    Row("dv3-1296", "pgdbf", {"rng": "ideal"}, "0.035", None, 5e-3),
    Row("dv4-1296", "gdbf", {}, "0.03", None, 2.5e-3),
    Row("dv4-1296", "pgdbf", {"rng": "ivrg", "sequence_length": 648}, "0.026", 2e-6, 1e-6),
    Row("tanner-155", "gdbf", {}, "0.005", None, 6.0e-5),
    Row("tanner-155", "gdbf", {}, "0.02", None, 4.6e-3),
)
MOMENTUM_MOST_FER = 3e-4
# Table 4.4, which prints 0.03 for the crossover, and counts the last syndrome check as an iteration.
STORAGE_ROWS = (
    Row("storage-9520", "gdbf", {}, "0.003", 2e-4, None, 3.73),
    Row("storage-9520", "pgdbf", {"rng": "lfsr", "sequence_length": 1120}, "0.003", 2e-6, None, 3.68),
    Row("storage-9520", "pgdbf", {"rng": "ivrg", "sequence_length": 1120}, "0.003", 2e-6, None, 3.68),
)
STORAGE_FLOOR_FER = 1e-3


def momentum_is_good(errors: int) -> bool:
    """It is held to a bound, since it fails about half as often as in the separate program."""
    print("\nWith momentum, the separate program gives 1e-04 at 0.035, and no error in 1e6 frames at 0.025.")
    rates = []
    for rng in ("lfsr", "ideal"):
        settings = {"momentum": "true", "rng": rng}
        (noisy,) = ldpc_rig.run("dv3-1296", "pgdbf", settings, bsc="0.035", errors=errors).points
        (clean,) = ldpc_rig.run("dv3-1296", "pgdbf", settings, bsc="0.025", frames=1e6).points
        print(f"rng={rng} gives {noisy.fer.estimate:.2e}, and {clean.errors} errors.")
        rates.append(noisy.fer.estimate)
    return max(rates) <= MOMENTUM_MOST_FER


def floor_begins_as_published(errors: int) -> bool:
    """The floor begins at the first point after which the curve is under half as steep as it has been.

    The thesis gives no crossover for it, so its FER need only lie between that point's neighbours.
    """
    curve = ldpc_rig.run("storage-9520", "pgdbf", {"rng": "vnsa-im"}, bsc="0.002:0.006:0.001", errors=errors)
    points = sorted(curve.points, key=lambda point: -point.value)
    rates = [point.fer.estimate for point in points]
    print(f"\nVNSA-IM's floor on the storage code begins at FER {STORAGE_FLOOR_FER:.0e} in the thesis. Ours:")
    print(", ".join(f"{point.fer.estimate:.1e} at {point.value}" for point in points))
    slopes = [
        math.log(high.fer.estimate / low.fer.estimate) / math.log(high.value / low.value)
        for high, low in pairwise(points)
    ]
    for knee in range(1, len(slopes)):
        if slopes[knee] < max(slopes[:knee]) / 2:
            print(f"It begins at {rates[knee]:.1e}.")
            return rates[knee + 1] <= STORAGE_FLOOR_FER <= rates[knee - 1]
    print("It has no floor there.")
    return False


def main() -> int:
    parser = errors_parser(__doc__)
    parser.add_argument("--only", choices=("short", "storage"), help="just these codes")
    args = parser.parse_args()
    verdicts = []
    if args.only != "storage":
        verdicts += [compare(ROWS, "bsc", args.errors), momentum_is_good(args.errors)]
    if args.only != "short":
        print(
            "\nThe thesis does not print its storage code, so this one has the same sizes and other shifts.\n"
        )
        verdicts += [compare(STORAGE_ROWS, "bsc", args.errors), floor_begins_as_published(args.errors)]
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
