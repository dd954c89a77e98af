"""What each word length loses against floating point."""

import json
import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from ldpc_rig.errors import InputError
from ldpc_rig.report.chart import Chart, Form, Sample, Trace
from ldpc_rig.results import HARDWARE_SETTINGS, Curve, Point, Series, distinguishing_label

LOSS_FER = 1e-3
_FORMAT_SETTINGS = ("bits", "llr_bits", "sum_bits", "llr_scale", "llr_clip", *HARDWARE_SETTINGS)


def ebn0_needed(points: Sequence[Point], fer: float = LOSS_FER) -> float | None:
    """Where the curve first falls below `fer`, interpolated in the logarithm."""
    for high, low in pairwise(points):
        if high.fer.estimate >= fer > low.fer.estimate > 0:
            part = math.log(high.fer.estimate / fer) / math.log(high.fer.estimate / low.fer.estimate)
            return float(high.value) + part * float(low.value - high.value)
    return None


def loss_chart(measured: Sequence[Series], fer: float = LOSS_FER) -> Chart:
    """A line for each set of series that differ only in their number format, one of them floating point."""
    needed: dict[str, dict[int | None, float]] = defaultdict(dict)
    baselines: dict[str, Curve] = {}
    members: dict[str, list[str]] = defaultdict(list)
    notes = []
    for series in measured:
        curve = series.points[0].curve
        ebn0 = ebn0_needed(series.points, fer) if curve.modem_options and "bits" in curve.settings else None
        if ebn0 is None:
            notes.append(f"{series.label} has no word length or no Eb/N0 at FER {fer:g}, so it is left out")
            continue
        rest = {
            name: value for name, value in curve.settings.items() if not name.startswith(_FORMAT_SETTINGS)
        }
        family = json.dumps(
            [
                curve.code_fingerprint,
                curve.decoder,
                rest,
                curve.seed,
                curve.codeword,
                curve.count,
                curve.channel,
                curve.modem,
            ]
        )
        bits = None if curve.value_bits is None else int(curve.settings["bits"])
        if bits in needed[family]:
            raise InputError(
                f"{series.label} is a second format with bits={bits}; choose one of each with --curve"
            )
        needed[family][bits] = ebn0
        members[family].append(series.label)
        if bits is None:
            baselines[family] = curve
    for family, labels in members.items():
        if family not in baselines:
            notes.append(f"{', '.join(labels)}: left out, for want of the same curve with bits=float")
        elif len(labels) == 1:
            notes.append(f"{labels[0]}: left out, for want of the same curve in fixed point")
    traces = []
    for family, baseline in baselines.items():
        losses = [Sample(bits, ebn0 - needed[family][None]) for bits, ebn0 in needed[family].items() if bits]
        if losses:
            traces.append(
                Trace(distinguishing_label(baseline, [*baselines.values()]), Form.LINEAR, sorted(losses))
            )
    if not traces:
        raise InputError(
            f"the loss plot needs Eb/N0 curves that cross FER {fer:g} and differ only in their format, "
            "one of them with bits=float; run those first"
        )
    digits, _, exponent = f"{fer:.3e}".partition("e")
    factor = "" if float(digits) == 1 else rf"{float(digits):g} \times "
    return Chart(
        "Bits of a message",
        f"Loss at FER ${factor}10^{{{int(exponent)}}}$ (dB)",
        False,
        traces,
        notes,
        whole_x=True,
    )
