"""The error rates of GDBF and PGDBF, beside those of Le's thesis (2017)."""

import sys

import ldpc_rig
from scripts.papers.agreement import Row, compare, errors_option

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


if __name__ == "__main__":
    errors = errors_option(__doc__)
    sys.exit(not all([compare(ROWS, "bsc", errors), momentum_is_good(errors)]))
