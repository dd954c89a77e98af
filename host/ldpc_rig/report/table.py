"""The table that `run` and `report` print. Every line that isn't a point starts with `#`."""

from collections.abc import Sequence

from ldpc_rig.frames.points import point_text
from ldpc_rig.results import Point, Results, Series

AXIS_NAMES = {"bsc": "crossover"}
_RATE_COLUMNS = ("frames", "errors", "FER", "FER_low", "FER_high", "bit_errors", "BER", "BER_low", "BER_high")


def printable(text: str) -> str:
    """A user's text on one line, with nothing in it that a terminal would act on."""
    return "".join(character if character.isprintable() else repr(character)[1:-1] for character in text)


def format_table(results: Results) -> str:
    return "\n".join(_format_series(series) for series in results.series)


def _format_series(series: Series) -> str:
    curves = list({point.curve.id: point.curve for point in series.points}.values())
    lines = [f"# {series.label}"]
    for curve in curves:
        settings = " ".join(f"{name}={value}" for name, value in curve.settings.items())
        values = ", ".join(point_text(point.value) for point in series.points if point.curve.id == curve.id)
        lines.append(
            f"# curve {curve.id}{f' at {values}' if len(curves) > 1 else ''}: code {curve.code}  "
            f"decoder {curve.decoder} {settings}  seed {curve.seed}  codewords {curve.codeword}"
        )
    counted = "the information bits" if curves[0].count == "info" else "the whole codeword"
    lines.append(f"# errors over {counted}; 95% intervals (FER: Clopper-Pearson, BER: allowing for bursts)")
    builds = sorted({build for point in series.points for build in point.builds})
    if builds:
        lines.append(f"# RTL build {', '.join(builds)}, checked against the model")

    rtl_columns = ("checked", "mismatches", "clocks/frame") if builds else ()
    heading = [AXIS_NAMES[curves[0].channel], *_RATE_COLUMNS, "undetected", "iterations", *rtl_columns]
    rows = [heading, *(_cells(point)[: len(heading)] for point in series.points)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = "  ".join(cell.rjust(width) for cell, width in zip(row, widths, strict=True))
        lines.append(f"{'#' if row is heading else ' '} {cells}")
    return "".join(f"{printable(line)}\n" for line in lines)


def _rate_cells(rate: Sequence[float]) -> list[str]:
    """Where no error was seen there is no rate, only an upper bound."""
    estimate, low, high = rate
    return [f"{estimate:.2e}", f"{low:.2e}", f"{high:.2e}"] if estimate else ["-", "0", f"{high:.2e}"]


def _cells(point: Point) -> list[str]:
    summary = point.summary()
    checked = sum(check.checked for check in point.builds.values())
    return [
        point_text(point.value),
        str(summary["frames"]),
        str(point.errors),
        *_rate_cells(point.fer),
        str(summary["info_bit_errors" if point.curve.count == "info" else "bit_errors"]),
        *_rate_cells(point.ber),
        str(summary["undetected"]),
        f"{summary['mean_iterations']:.2f}",
        str(summary["checked"]),
        str(summary["mismatches"]),
        f"{summary['cycles'] / checked:.2f}" if checked else "-",
    ]
