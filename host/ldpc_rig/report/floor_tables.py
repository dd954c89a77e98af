"""The tables that `floor` prints."""

from ldpc_rig.channel_kinds import channel_kind
from ldpc_rig.codes import Code
from ldpc_rig.floor.causes import MORE_ITERATIONS
from ldpc_rig.floor.failures import LARGEST_SET, MANY_ERRORS, Analysis
from ldpc_rig.floor.prediction import Prediction
from ldpc_rig.floor.search import Search
from ldpc_rig.floor.sets import Columns
from ldpc_rig.frames.points import point_text
from ldpc_rig.report.table import Table

_SHOWN_CLASSES = 15
_SHOWN_COLUMNS = 12
_MEANINGS = {
    "format": "the fixed-point format: floating point mends them",
    "limit": f"the limit: {MORE_ITERATIONS} times the iterations mend them",
    "code": "the code and the algorithm, as far as could be tried",
}
_RATE_KEYS = ("fer", "fer_low", "fer_high")


def _listed(columns: Columns) -> str:
    return (
        ",".join(map(str, columns[:_SHOWN_COLUMNS])) + (",..." if len(columns) > _SHOWN_COLUMNS else "")
        or "-"
    )


def failure_table(analysis: Analysis) -> Table:
    classes, failures = analysis.classes, analysis.failures
    all_failures = analysis.all_failures or failures
    remarks = [f"{all_failures:,} of {analysis.frames:,} frames fail"]
    if failures < all_failures:
        remarks[0] += f", and {failures:,} of those were replayed"
    remarks.append("(a,b) gives the numbers of wrong columns and of unsatisfied checks")
    if explained := analysis.causes.total():
        remarks += [
            f"{analysis.causes[cause] / explained:.0%} are due to {meaning}"
            for cause, meaning in _MEANINGS.items()
            if cause in analysis.causes
        ]
    if any(found.kind == MANY_ERRORS for found in classes):
        remarks.append(
            f"{MANY_ERRORS}: more than {LARGEST_SET} columns were wrong in some of the last iterations"
        )
    if not analysis.traced:
        remarks.append("the decoder gives no trace here, so only final words were seen, and no oscillation")
    if analysis.information_only:
        remarks.append("the decoder gives no parity bits, so these are only the information bits of each set")
    rows = [
        [
            found.name,
            str(found.failures),
            f"{found.failures / failures:.1%}",
            str(len(found.sets) or "-"),
            _listed(found.sets[0][0] if found.sets else ()),
        ]
        for found in classes[:_SHOWN_CLASSES]
    ]
    if rest := sum(found.failures for found in classes[_SHOWN_CLASSES:]):
        rows.append(
            [f"{len(classes) - _SHOWN_CLASSES} more classes", str(rest), f"{rest / failures:.1%}", "-", "-"]
        )
    return Table(analysis.title, remarks, ["class", "failures", "share", "up_to_shifts", "commonest"], rows)


def search_table(code: Code, search: Search) -> Table:
    rows = [
        [
            f"({family.a},{family.b})",
            "yes" if family.absorbing else "no",
            str(family.column_odd),
            str(family.sets),
            str(family.distinct),
            "none" if family.is_complete else f"about {family.missing:.1e}",
            _listed(tuple(family.examples[0].tolist())),
        ]
        for family in search.families()
    ]
    remarks = [
        "no check meets a set more than twice; column_odd is the most odd checks on one of its columns",
    ]
    if unfinished := [each for each in search.passes if not each.is_finished]:
        remarks.append(
            f"the search is not finished from {min(each.size for each in unfinished)} columns on, so whole "
            "classes may be missing there; repeat the command to go on"
        )
    heading = ["(a,b)", "absorbing", "column_odd", "found", "up_to_shifts", "missing", "example"]
    return Table(f"trapping sets of {code.name}", remarks, heading, rows)


def prediction_table(label: str, prediction: Prediction) -> Table:
    points, remarks, rows = prediction.points, ["predicted, and not counted; 95% intervals"], []
    if exact := [stratum.summary() for stratum in prediction.strata if stratum.summary()["exact"]][1:]:
        remarks.append(
            "failing patterns: " + ", ".join(f"{s['failing']} of weight {s['weight']}" for s in exact)
        )
    if any(point.lower_bound and point.is_sound for point in points):
        remarks.append("no second method confirms a lower bound, and the FER may be any amount higher")
    if any(point.lower_bound for point in points):
        remarks.append("repeat the command, or give more --time: each run builds on the last")
    for point in points:
        summary = point.summary()
        fer, low, high = ("-" if summary[key] is None else f"{summary[key]:.2e}" for key in _RATE_KEYS)
        rows.append(
            [
                point_text(point.channel.value),
                f">={fer}" if point.lower_bound and point.is_sound else fer,
                low,
                high,
                point.method if point.is_sound else "-",
                "yes" if point.lower_bound else "no",
                "exact" if summary["effective_samples"] is None else str(summary["effective_samples"]),
                point.confirmed_by or "-",
            ]
        )
    axis = channel_kind(points[0].channel.kind).column
    heading = [axis, "FER", "FER_low", "FER_high", "method", "lower_bound", "samples", "confirmed_by"]
    return Table(label, remarks, heading, rows)
