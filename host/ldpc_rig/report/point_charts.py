"""Plots that look inside a point: one line for each point."""

from collections import Counter
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import accumulate

from ldpc_rig.channel_kinds import channel_kind
from ldpc_rig.counts import FAILURE_LIMIT, HISTOGRAM_BINS
from ldpc_rig.counts.intervals import frame_error_rate
from ldpc_rig.errors import InputError
from ldpc_rig.frames.points import point_text
from ldpc_rig.report.chart import Chart, Form, Sample, Trace
from ldpc_rig.report.recounting import info_rates_by_limit
from ldpc_rig.report.text import one_line
from ldpc_rig.results import Point, Series

_MOST_ITERATION_LINES = 12
_MOST_WEIGHT_LINES = 6
_ENOUGH_ERRORS = 20
_RECOUNTED_BITS = 2 * 10**9
_LAST_EXACT_BIN = HISTOGRAM_BINS - 2


def errors_by_limit(point: Point) -> dict[int, int]:
    """The frame errors that the same frames would give at each iteration limit up to the point's own.

    A lower limit only cuts decoding short, so a frame is correct at limit L if it was correct within L
    iterations. The histogram's last bin is open-ended, so from there on only the point's own limit is known.
    """
    limit = point.curve.iteration_limit
    exact = min(limit, _LAST_EXACT_BIN) + 1
    correct = accumulate((*point.counts.histogram, *[0] * exact)[:exact])
    errors = {iterations: point.counts.frames - frames for iterations, frames in enumerate(correct)}
    return {**errors, limit: point.counts.frame_errors}


def iterations_chart(measured: Sequence[Series]) -> Chart:
    for series in measured:
        for point in series.points:
            _check_limit_can_be_lowered(one_line(series.label), point)
    chosen, notes = _spread(measured, _MOST_ITERATION_LINES)
    wide = any(point.curve.iteration_limit > _LAST_EXACT_BIN + 1 for _, point in chosen)
    traces = []
    for label, point in chosen:
        if point.curve.count == "info":
            rates = info_rates_by_limit(point, _RECOUNTED_BITS // len(chosen))
            notes.append(
                "on the information bits, each lower limit is counted again on a point's first frames"
            )
            traces.append(Trace(label, Form.DENSE, [Sample(limit, *rate) for limit, rate in rates.items()]))
            continue
        samples = []
        for limit, errors in errors_by_limit(point).items():
            if limit or not wide:
                samples.append(Sample(limit, *frame_error_rate(errors, point.counts.frames)))
                if not errors:
                    break  # The same bound holds at every higher limit.
        apart = [sample for sample in samples if sample.x > _LAST_EXACT_BIN + 1]
        traces.append(Trace(label, Form.DENSE, samples[: len(samples) - len(apart)], apart))
    if any(trace.apart for trace in traces):
        notes.append(f"above {_LAST_EXACT_BIN} iterations, the FER is known only at the limit that was run")
    counts = {point.curve.count for _, point in chosen}
    if len(counts) > 1:
        raise InputError("some curves count the codeword and some the information bits; choose with --count")
    title = f"Frame error rate ({'information bits' if counts == {'info'} else 'codeword'})"
    return Chart("Iteration limit", title, wide, traces, list(dict.fromkeys(notes)), whole_x=True)


def _check_limit_can_be_lowered(label: str, point: Point) -> None:
    remedy = "run it once for each value of `iterations`"
    is_known = point.curve.stops_at_first_codeword or point.curve.count == "info"
    if not is_known or "iterations" not in point.curve.settings:
        raise InputError(
            f"{label} does not stop at the first codeword, so its iteration counts do not tell "
            f"what a lower limit would give; {remedy}"
        )


def weights_chart(measured: Sequence[Series]) -> Chart:
    failing = [Series(s.label, [point for point in s.points if len(point.failures)]) for s in measured]
    notes = [f"{series.label} has no failed frame" for series in failing if not series.points]
    failing = [series for series in failing if series.points]
    if not failing:
        raise InputError(
            "no frame has failed, so there are no weights to plot; run more frames or a noisier point"
        )
    chosen, omissions = _spread(failing, _MOST_WEIGHT_LINES)
    counts = {point.curve.count for _, point in chosen}
    traces = []
    for label, point in chosen:
        # Past the limit, only failures with wrong information bits are listed, which would bias the picture.
        failures = point.failures[:FAILURE_LIMIT]
        if len(failures) < point.errors:
            notes.append(f"{label} lists only the first {len(failures):,} of its {point.errors:,} failures")
            label += f" (first {len(failures):,} of {point.errors:,})"
        if point.curve.count == "info" and len(counts) > 1:
            label += " (information bits)"
        weights = failures["info_bit_errors" if point.curve.count == "info" else "bit_errors"]
        undetected = _tally(weights[failures["converged"] != 0].tolist())
        traces.append(Trace(label, Form.COUNTS, _tally(weights.tolist()), undetected=undetected))
    title = f"Wrong {'information ' if counts == {'info'} else ''}bits in the frame"
    wide = max(trace.samples[-1].x for trace in traces) > 50
    return Chart(title, "Failed frames", wide, traces, notes + omissions, whole_x=True)


def _tally(weights: Iterable[int]) -> list[Sample]:
    return [Sample(weight, frames) for weight, frames in sorted(Counter(weights).items())]


def _spread(measured: Sequence[Series], most_lines: int) -> tuple[list[tuple[str, Point]], list[str]]:
    """Choose as many points as one plot can show, with their labels."""
    share = max(most_lines // len(measured), 1)
    crowded = sum(len(series.points) for series in measured) > most_lines
    common = _telling_values(measured, share)
    chosen, notes = [], []
    for series in measured:
        points = list(series.points)
        if crowded and len(points) > share:
            # The same values for all series where they have them, so that the lines can be compared.
            values = (
                common if common & {point.value for point in points} else _telling_values([series], share)
            )
            points = [point for point in points if point.value in values]
            advice = "; --curve leaves room for more" if len(measured) > 1 else ""
            notes.append(
                f"the plot shows {len(points)} of the {len(series.points)} points of {series.label}{advice}"
            )
        for point in points:
            name = channel_kind(point.curve.channel).point_name.format(point_text(point.value))
            chosen.append((f"{series.label}, {name}", point))
    return chosen, notes


def _telling_values(measured: Sequence[Series], count: int) -> set[Decimal]:
    """Choose values at even steps from the lowest error rate, among those where most series have enough
    errors.
    """
    by_value: dict[Decimal, list[Point]] = {}
    for point in (point for series in measured for point in series.points):
        by_value.setdefault(point.value, []).append(point)
    support = {
        value: sum(min(p.errors, _ENOUGH_ERRORS) for p in points) for value, points in by_value.items()
    }
    needed = sorted(support.values(), reverse=True)[:count][-1]
    ranked = sorted(
        (value for value in by_value if support[value] >= needed),
        key=lambda value: max(point.fer.estimate for point in by_value[value]),
    )
    return {ranked[round(i * (len(ranked) - 1) / max(count - 1, 1))] for i in range(count)}
