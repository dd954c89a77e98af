"""The table that `run` and `report` print. Every line that isn't a point starts with `#`."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ldpc_rig.channel_kinds import channel_kind
from ldpc_rig.counts.intervals import Rate
from ldpc_rig.frames.points import point_text
from ldpc_rig.report.selection import uniform_series
from ldpc_rig.report.text import COUNTED_BITS, one_line
from ldpc_rig.results import Point, Results, Series

_RATE_COLUMNS = ("frames", "errors", "FER", "FER_low", "FER_high", "bit_errors", "BER", "BER_low", "BER_high")
_RTL_COLUMNS = ("checked", "mismatches", "clocks/frame", "frames/s")


class Table(NamedTuple):
    label: str
    remarks: Sequence[str]
    heading: Sequence[str]
    rows: Sequence[Sequence[str]]


def format_table(results: Results) -> str:
    return "\n".join(aligned(tabulate(series)) for series in uniform_series(results)) or "# no points yet\n"


def tabulate(series: Series) -> Table:
    """The series is one of `uniform_series`."""
    curves = [point.curve for point in series.points]
    by_line = defaultdict(list)
    for point in series.points:
        by_line[point.curve.line].append(point)
    remarks = []
    for points in by_line.values():
        curve = points[0].curve
        settings = " ".join(f"{name}={value}" for name, value in curve.settings.items())
        # Each table of a file is a curve, and their ids would only crowd the page.
        name = f"channel {curve.table['file']}" if curve.table else f"curve {curve.id}"
        values = f" at {', '.join(point_text(point.value) for point in points)}" if len(by_line) > 1 else ""
        remarks.append(
            f"{name}{values}: code {curve.code_description}  "
            f"decoder {curve.decoder} {settings}  seed {curve.seed}  codewords {curve.codeword}"
            + "".join(f"  {word}" for word in curve.modem_words)
        )
    counted = COUNTED_BITS[curves[0].count]
    remarks.append(f"errors over {counted}; 95% intervals (FER: Clopper-Pearson, BER: allowing for bursts)")
    builds = sorted({build for point in series.points for build in point.builds})
    if builds:
        has_model = all(curve.has_model for curve in curves)
        how = "checked against the model" if has_model else "with no reference, so nothing was cross-checked"
        remarks.append(f"RTL build {', '.join(builds)}, {how}")

    heading = [channel_kind(curves[0].channel).column, *_RATE_COLUMNS, "undetected", "iterations"]
    heading += _RTL_COLUMNS if builds else ()
    rows = [_cells(point)[: len(heading)] for point in series.points]
    if any(point.quantiser_shares["zeroed"] is not None for point in series.points):
        heading += ["saturated", "zeroed"]
        for row, point in zip(rows, series.points, strict=True):
            row += map(_percent, point.quantiser_shares.values())
    if any(curve.skippable_checks for curve in curves):
        heading.append("skipped")
        for row, point in zip(rows, series.points, strict=True):
            row.append(_percent(point.skipped_share))
    return Table(series.label, remarks, heading, rows)


def aligned(table: Table) -> str:
    lines = [f"# {text}" for text in (table.label, *table.remarks)]
    rows = [table.heading, *table.rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = "  ".join(cell.rjust(width) for cell, width in zip(row, widths, strict=True))
        lines.append(f"{'#' if row is table.heading else ' '} {cells}")
    return "".join(f"{one_line(line)}\n" for line in lines)


def _percent(share: float | None) -> str:
    return "-" if share is None else f"{share:.1%}"


def _rate_cells(rate: Rate) -> list[str]:
    """Where no error was seen there is no rate, only an upper bound."""
    estimate, low, high = rate
    return [f"{estimate:.2e}", f"{low:.2e}", f"{high:.2e}"] if estimate else ["-", "0", f"{high:.2e}"]


def _cells(point: Point) -> list[str]:
    summary = point.summary()
    return [
        point_text(point.value),
        str(summary["frames"]),
        str(point.errors),
        *_rate_cells(point.fer),
        str(summary["info_bit_errors" if point.curve.count == "info" else "bit_errors"]),
        *_rate_cells(point.ber),
        str(summary["undetected"]) if point.curve.reports_converged else "-",
        f"{summary['mean_iterations']:.2f}" if summary["frames"] and point.curve.reports_iterations else "-",
        str(summary["checked"]),
        str(summary["mismatches"]),
        f"{summary['cycles'] / point.rtl_frames:.2f}" if point.rtl_frames else "-",
        f"{summary['frames'] / point.seconds:.3g}" if point.seconds else "-",
    ]
