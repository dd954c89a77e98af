"""`threshold`: where curves cross an error rate."""

import argparse
import shlex

from ldpc_rig import api
from ldpc_rig.channel_kinds import channel_kind
from ldpc_rig.cli import options, planning
from ldpc_rig.report.table import Table, aligned
from ldpc_rig.report.text import COUNTED_BITS
from ldpc_rig.thresholds.crossings import Crossing, Threshold


def threshold_command(args: argparse.Namespace) -> int:
    plan, store = planning.checked_plan(args, plain_ranges=True)

    def show(found: Threshold) -> None:
        if args.json:
            options.print_json(found.summary())
        else:
            print(aligned(_table(found, plan[0].points[0].curve.count)), end="", flush=True)

    command = shlex.join(["ldpc-rig", *args.words])
    found = api.search_threshold(plan, store, vars(args), command=command, on_early_end=show)
    with planning.writing_outputs(args, found.results):
        show(found)
    return 0


def _table(found: Threshold, count: str) -> Table:
    kind = channel_kind(found.channel)

    def cell(number: float | None) -> str:
        return "-" if number is None else f"{number:.4g}" if kind.logarithmic else f"{number:.3f}"

    rows = [
        [str(each.rank or "-"), *map(cell, (each.value, each.low, each.high)), str(each.frames), each.label]
        for each in found.crossings
    ]
    remarks = [f"errors over {COUNTED_BITS[count]}; 95% intervals"]
    remarks += [f"{each.label}: {remark}" for each in found.crossings if (remark := _remark(each))]
    return Table(
        f"where the FER is {found.fer:g}",
        remarks,
        ["rank", kind.column, "low", "high", "frames", "curve"],
        rows,
    )


def _remark(crossing: Crossing) -> str:
    if crossing.ending == "range":
        side = "upper" if crossing.high is None else "lower"
        return f"the crossing lies at or beyond the range's {side} end; widen the range"
    if crossing.ending == "dropped":
        return "clearly behind, and so not counted further"
    if crossing.ending != "precise":
        cause = "an interrupt" if crossing.ending == "interrupt" else f"--{crossing.ending}"
        return f"{cause} ended the search early; with a store, the same command goes on"
    return "behind the one before it on the same noise" if crossing.paired else ""
