"""Measure min-sum and sum-product beside published results, and what fixed point loses.

A point agrees with AFF3CT's if their 95% intervals overlap. Errors are counted on the information bits.
"""

import argparse
import math
import re
import sys
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import ldpc_rig
from ldpc_rig.counts.intervals import Rate, frame_error_rate
from ldpc_rig.report.loss_chart import LOSS_FER, ebn0_needed

LOWEST_FER = 1e-4
ERRORS = 200


class Published(NamedTuple):
    file: str
    code: str
    decoder: str
    settings: Mapping[str, object]


_FLOODING = {"schedule": "flooding", "iterations": 100}
CURVES = (
    Published("N648_K540_hlayered_NMS_i10_Wi-Fi", "wifi-648-540", "minsum", {"iterations": 10, "scale": 1}),
    Published(
        "N576_K288_hlayered_NMS_i100_WiMAX",
        "wimax-576-288",
        "minsum",
        {"iterations": 100, "scale": 0.825, "early_stop": False},
    ),
    Published("N576_K288_flooding_SPA_i100_WiMAX", "wimax-576-288", "sumproduct", _FLOODING),
    Published("N576_K288_flooding_AMS_min_i100_WiMAX", "wimax-576-288", "minsum", {**_FLOODING, "scale": 1}),
    Published(
        "N1024_K512_hlayered_OMS_i10_5G",
        "5g-1024-512",
        "minsum",
        {"iterations": 10, "offset": 0.5, "early_stop": False},
    ),
    Published(
        "N2048_K1723_flooding_NMS_i30_eth_10Gbps",
        "10GBPS-ETHERNET_1723_2048.alist",
        "minsum",
        {"schedule": "flooding", "iterations": 30, "scale": 0.5},
    ),
    *(
        Published(f"N16200_K{k}_{name}_DVB-S2", f"dvbs2-16200-{k}", decoder, settings)
        for k, name, decoder, settings in (
            (11880, "flooding_SPA_i10", "sumproduct", {**_FLOODING, "iterations": 10}),
            (14400, "flooding_SPA_i10", "sumproduct", {**_FLOODING, "iterations": 10}),
            (11880, "hlayered_SPA_i50", "sumproduct", {"iterations": 50}),
            (12600, "hlayered_NMS_i30", "minsum", {"iterations": 30, "scale": 0.75}),
        )
    ),
)
# WiMAX (576,288), layered, 10 iterations, 2.5 dB, from a separate program.
SEPARATE_ROWS: tuple[tuple[Mapping[str, object], float], ...] = (
    ({"bits": "float", "scale": 0.75}, 4.1e-3),
    ({"bits": "float", "scale": 0.8125}, 3.1e-3),
    ({"bits": "float", "scale": 0.875}, 3.8e-3),
    ({"bits": "float", "offset": 0.5}, 3.1e-3),
    ({"bits": 6, "scale": 0.75}, 4.4e-3),
)
LOSS_CASES = (
    ("wimax-576-288", "minsum", "2.375:2.75:0.125"),
    ("wimax-576-288", "sumproduct", "2.25:2.625:0.125"),
    ("wifi-1944-1620", "minsum", "3.6:3.9:0.1"),
    ("5g-1024-512", "minsum", "2:2.3:0.1"),
    ("5g-3000-600", "minsum", "1.5:1.8:0.1"),
)


def published_points(file: Path) -> Iterator[tuple[str, Rate]]:
    """Eb/N0 and the rate, from the columns Es/N0, Eb/N0, frames, bit errors and frame errors."""
    for line in file.read_text(errors="replace").splitlines():
        if re.match(r" *-?\d+\.\d+ *\|", line):
            _, ebn0, frames, _, errors, *_ = re.split(r"[|\s]+", line.strip())
            yield ebn0, frame_error_rate(int(errors), int(float(frames)))


def compare_curves(published: Sequence[Published], curves: Path, matrices: Path, lowest_fer: float) -> bool:
    print("| AFF3CT's curve | Points | Agree | Lowest point: theirs | Ours |\n" + "|---" * 5 + "|")
    all_agree = True
    for curve in published:
        theirs = {
            x: rate
            for x, rate in published_points(next(curves.rglob(f"LDPC_{curve.file}.txt")))
            if rate.estimate >= lowest_fer
        }
        code = matrices / curve.code if "." in curve.code else curve.code
        ours = ldpc_rig.run(
            code, curve.decoder, curve.settings, ebn0=list(theirs), errors=ERRORS, count="info"
        ).points
        pairs = list(zip(theirs.values(), ours, strict=True))
        apart = [str(p.value) for rate, p in pairs if p.fer.low > rate.high or p.fer.high < rate.low]
        all_agree &= not apart
        verdict = f"{len(pairs) - len(apart)}" + (f", not at {', '.join(apart)} dB" if apart else "")
        rate, point = pairs[-1]
        lowest = f"{rate.estimate:.2e} at {point.value} dB | {point.fer.estimate:.2e}"
        print(f"| {curve.file.replace('_', ' ')} | {len(pairs)} | {verdict} | {lowest} |", flush=True)
    return all_agree


def compare_rows() -> bool:
    print("\n| WiMAX (576,288), 10 iterations, 2.5 dB | Separate program | Ours |\n|---|---|---|")
    all_agree = True
    for settings, expected in SEPARATE_ROWS:
        results = ldpc_rig.run(
            "wimax-576-288", "minsum", {**settings, "iterations": 10}, ebn0=2.5, errors=1000, count="info"
        )
        found = results.points[0].fer.estimate
        all_agree &= expected / 1.5 <= found <= expected * 1.5
        print(
            f"| {' '.join(f'{k}={v}' for k, v in settings.items())} | {expected:.1e} | {found:.2e} |",
            flush=True,
        )
    return all_agree


def compare_thesis() -> bool:
    """Le (2017) gives 1e-7, but not the size of the channel's values, which matters greatly."""
    print(
        "\n| dv3-1296, 4 and 6 bits, crossover 0.01 | Frames | Errors | 95% interval |\n" + "|---" * 4 + "|"
    )
    points = []
    for name, settings in (
        ("defaults: values of 5", {}),
        ("no scale, values of 7", {"scale": 1, "llr_scale": 2}),
    ):
        (point,) = ldpc_rig.run(
            "dv3-1296", "minsum", {"bits": 4, **settings}, bsc=0.01, errors=100, frames=2e8
        ).points
        points.append(point)
        interval = f"{point.fer.low:.1e} to {point.fer.high:.1e}"
        print(f"| {name} | {point.counts.frames:.1e} | {point.errors} | {interval} |", flush=True)
    return points[0].fer.high <= 1e-7


def measured_ebn0(code: str, decoder: str, settings: Mapping[str, object], sweep: str) -> float:
    results = ldpc_rig.run(code, decoder, settings, ebn0=sweep, errors=ERRORS, frames=3e5, count="info")
    return ebn0_needed(results.points) or math.nan


def compare_formats() -> bool:
    print(f"\n| Eb/N0 for FER {LOSS_FER:g} | Floating point | Default format | Loss |\n" + "|---" * 4 + "|")
    losses = []
    for code, decoder, sweep in LOSS_CASES:
        floating, fixed = (
            measured_ebn0(code, decoder, settings, sweep) for settings in ({"bits": "float"}, {})
        )
        losses.append(fixed - floating)
        print(
            f"| {decoder} on {code} | {floating:.2f} dB | {fixed:.2f} dB | {losses[-1]:.2f} dB |", flush=True
        )
    return all(loss <= 0.15 for loss in losses)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--curves", type=Path, help="LDPC/AWGN/BPSK of aff3ct/error_rate_references")
    parser.add_argument(
        "--matrices", type=Path, help="a folder with AFF3CT's 10GBPS-ETHERNET_1723_2048.alist"
    )
    parser.add_argument("--only", default="", help="just the published curves with this in their names")
    parser.add_argument("--lowest-fer", type=float, default=LOWEST_FER, help="of their points")
    args = parser.parse_args()
    if bool(args.curves) != bool(args.matrices):
        parser.error("give both --curves and --matrices, or neither")
    chosen = [
        curve._replace(settings={**curve.settings, "bits": "float"})
        for curve in CURVES
        if args.only in curve.file
    ]
    verdicts = [compare_curves(chosen, args.curves, args.matrices, args.lowest_fer)] if args.curves else []
    if not args.only:
        verdicts += [compare_rows(), compare_thesis(), compare_formats()]
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
