"""Results as CSV: one row for each point of each series."""

import csv
import io

from ldpc_rig.channel_kinds import MODEM_OPTIONS
from ldpc_rig.frames.points import point_text
from ldpc_rig.report.text import one_line
from ldpc_rig.results import Point, Results

_DESCRIPTION = ("label", "curve", "code", "decoder", "settings", "channel", "seed", "codeword", "count")
_NUMBERS = (
    *("value", "frames", "frame_errors", "bit_errors", "info_frame_errors", "info_bit_errors"),
    *("undetected", "channel_errors", "fer", "fer_low", "fer_high", "ber", "ber_low", "ber_high"),
    *("mean_iterations", "checked", "mismatches", "cycles", "seconds", "saturated", "zeroed", "skipped"),
)
FORMULA_STARTS = ("=", "+", "-", "@")


def format_csv(results: Results) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_MINIMAL)
    writer.writerow([*_DESCRIPTION, *_NUMBERS, *MODEM_OPTIONS])
    for series in results.series:
        writer.writerows(_row(series.label, point) for point in series.points)
    # Without a byte order mark, Excel reads UTF-8 as the local code page.
    return text.getvalue() if text.getvalue().isascii() else f"\ufeff{text.getvalue()}"


def _row(label: str, point: Point) -> list[object]:
    curve = point.curve
    settings = " ".join(f"{name}={value}" for name, value in curve.settings.items())
    description = {**vars(curve), "label": label, "curve": curve.id, "settings": settings}
    numbers = {**point.summary(), "value": point_text(point.value)}
    # Where no error was seen there is no rate, only an upper bound.
    numbers.update({rate: numbers[rate] or None for rate in ("fer", "ber")})
    if not curve.reports_iterations:
        numbers["mean_iterations"] = None
    if not curve.reports_converged:
        numbers["undetected"] = None
    return [
        *(_inert(str(description[name])) for name in _DESCRIPTION),
        *(numbers[name] for name in _NUMBERS),
        *(_inert(curve.modem_options.get(name, "")) for name in MODEM_OPTIONS),
    ]


def _inert(text: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running text as a formula."""
    text = one_line(text)
    return f"'{text}" if text.lstrip().startswith(FORMULA_STARTS) else text
