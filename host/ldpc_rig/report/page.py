"""One HTML page that needs nothing else: plots, counts, what was checked, and how to repeat it."""

import base64
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from importlib import resources
from typing import NamedTuple

import jinja2

from ldpc_rig.errors import InputError
from ldpc_rig.floor.failures import Analysis
from ldpc_rig.frames.points import point_text
from ldpc_rig.report.drawing import draw_file
from ldpc_rig.report.drawing.graphs import draw_classes
from ldpc_rig.report.floor_tables import failure_table
from ldpc_rig.report.kinds import RATE_KINDS, make_chart
from ldpc_rig.report.overlays import Overlay, OverlayLike, read_overlays
from ldpc_rig.report.rate_charts import check_axis
from ldpc_rig.report.selection import uniform_series
from ldpc_rig.report.table import tabulate
from ldpc_rig.report.text import one_line
from ldpc_rig.results import Check, Point, Results, Series
from ldpc_rig.version import __version__

_TITLES = {
    "fer": "Frame error rate",
    "ber": "Bit error rate",
    "raw": "Bit error rate against the raw error rate",
    "raw-fer": "Frame error rate against the raw error rate",
    "iterations": "Frame error rate against the iteration limit",
    "weights": "Failures by weight",
}
_MOST_SERIES_WITH_OWN_PLOTS = 12
_MOST_SEPARATE_COMMANDS = 3


class _Picture(NamedTuple):
    title: str
    address: str
    """Empty if the plot is left out. The notes then say why."""
    notes: Sequence[str]


class _BuildRow(NamedTuple):
    build: str
    label: str
    values: str
    frames: int
    check: Check


def format_page(
    results: Results, *, overlay: Sequence[OverlayLike] = (), analyses: Sequence[Analysis | str] = ()
) -> str:
    environment = jinja2.Environment(
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: one_line(value) if type(value) is str else value,
    )
    template = environment.from_string(
        resources.files(__package__).joinpath("page.html.jinja").read_text("utf-8")
    )
    all_series = uniform_series(results)
    apart = len(all_series) <= _MOST_SERIES_WITH_OWN_PLOTS
    pictures = _overview(results, read_overlays(overlay)) + ([] if apart else _details(results))
    sections = [
        {
            "table": tabulate(series),
            "pictures": _details(Results([series])) if apart else [],
            "commands": [(point_text(point.value), repeat_commands(point)) for point in series.points],
        }
        for series in all_series
    ]
    return template.render(
        version=__version__,
        points=len(results.points),
        frames=sum(point.counts.frames for point in results.points),
        checked=sum(point.checked for point in results.points),
        mismatches=sum(check.mismatches for point in results.points for check in point.builds.values()),
        pictures=pictures,
        sections=sections,
        builds=[row for series in all_series for row in _build_rows(series)],
        unchecked=[series.label for series in all_series if not any(point.builds for point in series.points)],
        provenance=results.provenance,
        failures=[(failure_table(a), _subgraphs(a)) for a in analyses if isinstance(a, Analysis)],
        not_analysed=[reason for reason in analyses if isinstance(reason, str)],
    )


def _overview(results: Results, overlays: Sequence[Overlay]) -> list[_Picture]:
    """Draw FER and BER for each kind of channel, since they cannot share an axis, then all curves."""
    channels = sorted({curve.channel for curve in results.curves})
    for overlay in overlays:
        check_axis(overlay, channels)
    pictures = []
    for channel in channels:
        series = [s for s in uniform_series(results) if s.points[0].curve.channel == channel]
        published = [overlay for overlay in overlays if overlay.channel == channel]
        pictures += [_picture(replace(results, series=series), kind, published) for kind in RATE_KINDS]
    return [*pictures, _picture(results, "raw"), _picture(results, "raw-fer")]


def _details(results: Results) -> list[_Picture]:
    if any(curve.count == "info" for curve in results.curves):
        reason = "on the information bits this takes decoding again, which `--plot iterations` does"
        return [_Picture(_TITLES["iterations"], "", [reason]), _picture(results, "weights")]
    return [_picture(results, "iterations"), _picture(results, "weights")]


def _picture(results: Results, kind: str, overlays: Sequence[Overlay] = ()) -> _Picture:
    try:
        chart = make_chart(results, kind, overlays)
    except InputError as reason:
        return _Picture(_TITLES[kind], "", [str(reason)])
    return _Picture(_TITLES[kind], _address(draw_file(chart, "svg")), chart.notes)


def _subgraphs(analysis: Analysis) -> str:
    """Draw the classes' subgraphs. Empty if no class has one."""
    has_sets = any(found.sets for found in analysis.classes)
    return _address(draw_classes([analysis]).to_bytes("svg")) if has_sets else ""


def _address(svg: bytes) -> str:
    """Make an SVG into a data address.

    As an image, each plot keeps its ids and styles to itself, and can be saved from the browser.
    """
    return f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"


def _build_rows(series: Series) -> list[_BuildRow]:
    rows = []
    for build in sorted({build for point in series.points for build in point.builds}):
        points = [point for point in series.points if build in point.builds]
        values = [point.value for point in points]
        frames = sum(point.counts.frames for point in points)
        check = sum((point.builds[build] for point in points), Check())
        rows.append(_BuildRow(build, series.label, ", ".join(map(point_text, values)), frames, check))
    return rows


def repeat_commands(point: Point) -> list[str]:
    """Write shell commands that run exactly the point's frames again. Many shards make a loop."""
    curve = point.curve
    channel = curve.channel_at(point.value)
    start = curve.setup.frames_command("run", channel, curve.seed, curve.codeword, "--count", curve.count)
    shards = {shard: frames for shard, frames in sorted(point.shards.items()) if frames}
    # Shards add up only in a store.
    store = " --store repeat.db" if len(shards) > 1 else ""
    if len(shards) <= _MOST_SEPARATE_COMMANDS:
        return [f"{start} --frames {frames} --shard {shard}{store}" for shard, frames in shards.items()]
    by_frames = defaultdict(list)
    for shard, frames in shards.items():
        by_frames[frames].append(shard)
    if len(by_frames) <= _MOST_SEPARATE_COMMANDS:
        return [
            f"for shard in {_shell_list(alike)}; do {start} --frames {frames} --shard $shard{store}; done"
            for frames, alike in by_frames.items()
        ]
    pairs = " ".join(f"{shard}:{frames}" for shard, frames in shards.items())
    return [f"for part in {pairs}; do {start} --frames ${{part#*:}} --shard ${{part%:*}}{store}; done"]


def _shell_list(numbers: Sequence[int]) -> str:
    runs: list[list[int]] = []
    for number in numbers:
        if runs and runs[-1][-1] == number - 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    return " ".join(f"$(seq {run[0]} {run[-1]})" if len(run) > 4 else " ".join(map(str, run)) for run in runs)
