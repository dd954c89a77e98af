"""Measure Gallager's decoder B and modified weighted bit flipping beside AFF3CT's curves.

A point agrees if the 95% intervals overlap. Errors are counted on the information bits.
"""

import argparse
import sys
from pathlib import Path

from scripts.papers.reproduce_qc import Published, compare_curves

CURVES = (
    Published(
        "N1008_K504_flooding_GALB_i200_MacKay",
        "MACKAY_504_1008.alist",
        "gallager-b",
        {"iterations": 200, "decision": "checks"},
    ),
    Published(
        "N1008_K504_MWBF02_i100", "PEG_Reg_1008x504.alist", "wbf", {"iterations": 100, "channel_weight": 0.2}
    ),
)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--curves", type=Path, required=True, help="LDPC/AWGN/BPSK of aff3ct/error_rate_references"
    )
    parser.add_argument("--matrices", type=Path, required=True, help="a folder with AFF3CT's two matrices")
    parser.add_argument("--lowest-fer", type=float, default=0, help="of their points (default: all)")
    args = parser.parse_args()
    for curve in CURVES:
        if not any(args.curves.rglob(f"LDPC_{curve.file}.txt")):
            parser.error(f"{args.curves} has no LDPC_{curve.file}.txt")
        if not (args.matrices / curve.code).is_file():
            parser.error(f"{args.matrices} has no {curve.code}")
    return 0 if compare_curves(CURVES, args.curves, args.matrices, args.lowest_fer) else 1


if __name__ == "__main__":
    sys.exit(main())
