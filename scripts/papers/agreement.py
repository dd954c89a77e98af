"""Measure error rates, and print them beside published ones.

A rate agrees if it lies between the published figure and that of a separate program written from the paper,
or within a factor 1.5 of either (2.5 below 1e-5, where details of the wiring matter).
"""

import argparse
import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import ldpc_rig


class Row(NamedTuple):
    code: str
    decoder: str
    settings: Mapping[str, object]
    value: str
    published: float | None
    separate: float | None
    iterations: float | None = None
    """The published mean, as we count it. Ours must be within 5%."""


def agrees(rate: float, row: Row) -> bool:
    figures = [figure for figure in (row.published, row.separate) if figure]
    factor = 2.5 if max(figures) < 1e-5 else 1.5
    return min(figures) / factor <= rate <= max(figures) * factor


def errors_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--errors", type=int, default=200, help="frame errors a row (default 200)")
    return parser


def errors_option(description: str | None) -> int:
    return int(errors_parser(description).parse_args().errors)


def compare(rows: Sequence[Row], channel: str, errors: int) -> bool:
    """Whether all agree. `channel` is "bsc" or "ebn0"."""
    axis = "Crossover" if channel == "bsc" else "Eb/N0"
    heading = f"Code | Decoder | {axis} | Published | Separate program | Ours | 95% interval | Iterations"
    print(f"| {heading} | Agrees |")
    print("|---" * 9 + "|")
    verdicts = []
    for row in rows:
        where: dict[str, Any] = {channel: row.value}
        (point,) = ldpc_rig.run(row.code, row.decoder, row.settings, **where, errors=errors).points
        iterations = point.counts.iterations / point.counts.frames
        as_fast = row.iterations is None or math.isclose(iterations, row.iterations, rel_tol=0.05)
        verdicts.append(agrees(point.fer.estimate, row) and as_fast)
        cells = (
            Path(row.code).name,
            " ".join([row.decoder, *(f"{name}={value}" for name, value in row.settings.items())]),
            row.value,
            *(f"{figure:.1e}" if figure else "" for figure in (row.published, row.separate)),
            f"{point.fer.estimate:.2e}",
            f"{point.fer.low:.1e} to {point.fer.high:.1e}",
            f"{iterations:.2f}" + (f", published {row.iterations}" if row.iterations else ""),
            "yes" if verdicts[-1] else "NO",
        )
        print(f"| {' | '.join(cells)} |", flush=True)
    return all(verdicts)
