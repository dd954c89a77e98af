"""The error rates of NGDBF, beside those of Sundararajan, Winstead and Boutillon (2014)."""

import argparse
import math
import sys

import numpy as np

import ldpc_rig
from scripts.papers.agreement import Row, compare

ERRORS = 200
# Eb/N0, the published share of frames that reach smoothing, and a separate program's FER and BER.
FIGURES = (
    ("2.75", 0.061, 9.1e-2, 4.0e-3),
    ("3.0", 0.0145, 2.3e-2, 6.6e-4),
    ("3.25", 0.0051, 5.8e-3, 6.6e-5),
    ("3.5", 0.0016, 1.0e-3, 1.05e-5),
)
# The paper tunes these for each Eb/N0, and prints only their range. They are chosen here on another seed.
TUNINGS = [{"decay": decay, "eta": eta} for decay in (0.97, 0.99) for eta in (0.8, 0.85, 0.9, 0.95)]
FIRST_SMOOTHED = 300 - 64
TARGET_BER = 1e-5


def smoothed_share(code: str, settings: dict[str, float], ebn0: str, seed: int) -> float:
    (point,) = ldpc_rig.run(code, "ngdbf", settings, ebn0=ebn0, errors=ERRORS, seed=seed).points
    return 1 - sum(point.counts.histogram[:FIRST_SMOOTHED]) / point.counts.frames


def decibels_at_target(code: str, settings: dict[str, float]) -> float:
    """From a straight line through the logarithm of the BER."""
    results = ldpc_rig.run(code, "ngdbf", settings, ebn0="3.3:3.6:0.1", errors=ERRORS)
    curve = results.series[0].arrays()
    slope, offset = np.polyfit(curve["value"], np.log(curve["ber"]), 1)
    return float((math.log(TARGET_BER) - offset) / slope)


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("code", help="PEGReg504x1008, from MacKay's encyclopedia of sparse graph codes")
    code = parser.parse_args().code
    rows = [Row(code, "ngdbf", {}, ebn0, None, fer) for ebn0, _, fer, _ in FIGURES]
    rows.append(Row(code, "ngdbf", {"iterations": 100, "decay": 0.97, "smoothing": 0}, "3.5", None, 1.85e-2))
    agreed = compare(rows, "ebn0", ERRORS)

    print("\n| Eb/N0 | Separate BER | Ours | Published share | Untuned | Tuned | With |\n" + "|---" * 7 + "|")
    for ebn0, published, _, ber in FIGURES:
        (point,) = ldpc_rig.run(code, "ngdbf", ebn0=ebn0, errors=ERRORS).points
        best = min(TUNINGS, key=lambda tuning: smoothed_share(code, tuning, ebn0, 1))
        shares = (published, smoothed_share(code, {}, ebn0, 0), smoothed_share(code, best, ebn0, 0))
        cells = [ebn0, f"{ber:.2e}", f"{point.ber.estimate:.2e}", *(f"{share:.2%}" for share in shares)]
        print(f"| {' | '.join(cells)} | decay={best['decay']} eta={best['eta']} |", flush=True)

    real, fixed = decibels_at_target(code, {}), decibels_at_target(code, {"bits": 4})
    print(f"\nBER {TARGET_BER:g} takes {real:.2f} dB in floating point, and {fixed:.2f} dB with 4 bits.")
    return agreed and fixed - real <= 0.15


if __name__ == "__main__":
    sys.exit(not main())
