"""Measure the GDBF and PGDBF error rates of Le's thesis (2017), and print them beside the published ones.

A rate agrees if it lies between the published figure and that of a separate program written from the thesis,
or within a factor 1.5 of either (2.5 below 1e-5, where the wiring of the random sequence matters).
"""

import argparse
import sys
from collections.abc import Mapping
from typing import NamedTuple

import ldpc_rig


class Row(NamedTuple):
    code: str
    decoder: str
    settings: Mapping[str, object]
    crossover: str
    published: float | None
    separate: float


ROWS = (
    Row("dv3-1296", "gdbf", {}, "0.005", 1e-5, 1.0e-5),
    Row("dv3-1296", "gdbf", {}, "0.01", 3e-4, 2.97e-4),
    Row("dv3-1296", "gdbf", {}, "0.02", None, 1.09e-2),
    Row("dv3-1296", "pgdbf", {"rng": "lfsr"}, "0.01", 4e-6, 1.4e-6),
    Row("dv3-1296", "pgdbf", {"rng": "ivrg"}, "0.01", 5e-6, 5.0e-6),
    Row("dv3-1296", "pgdbf", {"rng": "lfsr", "sequence_length": 54, "warmup": 0}, "0.01", 8e-6, 4.7e-6),
    Row("dv3-1296", "pgdbf", {"rng": "ideal", "warmup": 0}, "0.02", None, 7.9e-5),
    Row("dv3-1296", "pgdbf", {"rng": "ideal", "warmup": 0}, "0.025", None, 4.1e-4),
    Row("dv3-1296", "pgdbf", {"rng": "ideal"}, "0.03", None, 1.5e-3),
    Row("dv3-1296", "pgdbf", {"rng": "ideal"}, "0.035", None, 5e-3),
    Row("dv4-1296", "gdbf", {}, "0.03", None, 2.5e-3),
    Row("dv4-1296", "pgdbf", {"rng": "ivrg", "sequence_length": 648}, "0.026", 2e-6, 1e-6),
    Row("tanner-155", "gdbf", {}, "0.005", None, 6.0e-5),
    Row("tanner-155", "gdbf", {}, "0.02", None, 4.6e-3),
)


def agrees(rate: float, row: Row) -> bool:
    figures = [figure for figure in (row.published, row.separate) if figure]
    factor = 2.5 if max(figures) < 1e-5 else 1.5
    return min(figures) / factor <= rate <= max(figures) * factor


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--errors", type=int, default=200, help="frame errors a row (default 200)")
    errors = parser.parse_args().errors
    print(
        "| Code | Decoder | Crossover | Thesis | Separate program | Ours | 95% "
        "interval | Iterations | Agrees |"
    )
    print("|---" * 9 + "|")
    verdicts = []
    for row in ROWS:
        (point,) = ldpc_rig.run(row.code, row.decoder, row.settings, bsc=row.crossover, errors=errors).points
        verdicts.append(agrees(point.fer.estimate, row))
        cells = (
            row.code,
            " ".join([row.decoder, *(f"{name}={value}" for name, value in row.settings.items())]),
            row.crossover,
            f"{row.published:.0e}" if row.published else "",
            f"{row.separate:.1e}",
            f"{point.fer.estimate:.2e}",
            f"{point.fer.low:.1e} to {point.fer.high:.1e}",
            f"{point.counts.iterations / point.counts.frames:.2f}",
            "yes" if verdicts[-1] else "NO",
        )
        print(f"| {' | '.join(cells)} |", flush=True)
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
