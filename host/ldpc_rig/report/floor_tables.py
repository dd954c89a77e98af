"""The tables that `floor` prints."""

from collections.abc import Sequence

from ldpc_rig.channel_kinds import channel_kind
from ldpc_rig.codes import Code
from ldpc_rig.floor.estimate import FEWEST_EFFECTIVE_SAMPLES
from ldpc_rig.floor.failures import LARGEST_SET, MANY_ERRORS, Analysis
from ldpc_rig.floor.prediction import Prediction
from ldpc_rig.floor.search import Family
from ldpc_rig.floor.sets import Columns
from ldpc_rig.frames.points import point_text
from ldpc_rig.report.table import Table

_SHOWN_CLASSES = 15
_SHOWN_COLUMNS = 12


def _listed(columns: Columns) -> str:
    return (
        ",".join(map(str, columns[:_SHOWN_COLUMNS])) + (",..." if len(columns) > _SHOWN_COLUMNS else "")
        or "-"
    )


def failure_table(analysis: Analysis) -> Table:
    classes, failures = analysis.classes, analysis.failures
    remarks = [
        f"{failures} of {analysis.frames} frames fail; (a,b) is a wrong columns and b unsatisfied checks"
    ]
    if any(found.kind == MANY_ERRORS for found in classes):
        remarks.append(f"{MANY_ERRORS}: more than {LARGEST_SET} wrong columns")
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


def search_table(code: Code, families: Sequence[Family]) -> Table:
    rows = [
        [
            f"({f.a},{f.b})",
            "yes" if f.absorbing else "no",
            str(f.sets),
            str(len(f.up_to_shifts)),
            _listed(f.up_to_shifts[0]),
        ]
        for f in families
    ]
    remark = "grown from the shortest cycles; there may be more, most of all where b is large"
    return Table(
        f"trapping sets of {code.name}",
        [remark],
        ["(a,b)", "absorbing", "found", "up_to_shifts", "example"],
        rows,
    )


def prediction_table(label: str, prediction: Prediction) -> Table:
    points, remarks, rows = prediction.points, ["predicted, and not counted; 95% intervals"], []
    if exact := [stratum.summary() for stratum in prediction.strata if stratum.summary()["exact"]][1:]:
        remarks.append(
            "failing patterns: " + ", ".join(f"{s['failing']} of weight {s['weight']}" for s in exact)
        )
    if any(point.lower_bound for point in points):
        remarks.append(
            f"a lower bound leaves out failures that lie far from the {prediction.sets} sets that were found"
        )
    if not all(point.is_sound for point in points):
        remarks.append(f"a figure needs {FEWEST_EFFECTIVE_SAMPLES} effective samples; give more --time")
    for point in points:
        rates = [f"{rate:.2e}" if point.is_sound else "-" for rate in point.rate]
        samples = str(point.summary()["effective_samples"]).replace("None", "exact")
        rows.append(
            [
                point_text(point.channel.value),
                *rates,
                point.method,
                "yes" if point.lower_bound else "no",
                samples,
            ]
        )
    heading = [
        channel_kind(points[0].channel.kind).column,
        "FER",
        "FER_low",
        "FER_high",
        "method",
        "lower_bound",
        "samples",
    ]
    return Table(label, remarks, heading, rows)
