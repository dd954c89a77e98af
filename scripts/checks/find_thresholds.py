"""Hold `threshold` against a long count: how often it covers the crossing, and what it costs beside a grid.

The grid has steps of 0.1 dB and 100 errors a point. Its crossing lies on the line through its last two.
"""

import argparse
import math
import sys
from typing import Any

import numpy as np

import ldpc_rig

TRUE_ERRORS, GRID_ERRORS, GRID_STEP = 20_000, 100, 0.1


def line_crossing(ebn0s: list[float], rates: list[float], fer: float) -> float:
    slope, offset = np.polyfit(ebn0s, np.log(rates), 1)
    return float((math.log(fer) - offset) / slope)


def true_crossing(curve: dict[str, Any], near: float, fer: float) -> float:
    ebn0s = [round(near + step, 3) for step in (-0.02, 0.02)]
    points = ldpc_rig.run(**curve, ebn0=ebn0s, errors=TRUE_ERRORS // 2, seed=10**6).points
    return line_crossing(ebn0s, [point.fer.estimate for point in points], fer)


def grid_search(curve: dict[str, Any], start: float, true: float, fer: float, seed: int) -> tuple[float, int]:
    """Return the crossing and the frames. The grid ends at its first point below the rate."""
    ebn0s = np.arange(start, true + GRID_STEP, GRID_STEP).round(3).tolist()
    points = list(ldpc_rig.run(**curve, ebn0=ebn0s, errors=GRID_ERRORS, seed=seed).points)
    while points[-1].fer.estimate > fer:
        ebn0s.append(round(ebn0s[-1] + GRID_STEP, 3))
        points += ldpc_rig.run(**curve, ebn0=ebn0s[-1], errors=GRID_ERRORS, seed=seed).points
    end = 1 + next(i for i, point in enumerate(points) if point.fer.estimate <= fer)
    crossing = line_crossing(
        ebn0s[end - 2 : end], [point.fer.estimate for point in points[end - 2 : end]], fer
    )
    return crossing, sum(point.counts.frames for point in points[:end])


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--code", default="wimax-576-288")
    parser.add_argument("--decoder", default="minsum")
    parser.add_argument("--ebn0", default="1:4", help="the range of the search")
    parser.add_argument("--fer", type=float, default=1e-3)
    parser.add_argument("--seeds", type=int, default=100)
    parser.add_argument("--workers", type=int, default=1)
    args = parser.parse_args()
    curve = {"code": args.code, "decoder": args.decoder, "workers": args.workers}
    found = [ldpc_rig.threshold(**curve, ebn0=args.ebn0, fer=args.fer, seed=s) for s in range(args.seeds)]
    values, lows, highs = np.array([(each.value, each.low, each.high) for each in found], float).T
    true = true_crossing(curve, float(values.mean()), args.fer)
    covered, frames = np.mean((lows <= true) & (true <= highs)), [f.crossings[0].frames for f in found]
    # Each grid starts a little later, since where the crossing falls between two points changes the cost.
    start = float(args.ebn0.partition(":")[0])
    grid_values, grid_frames = np.array(
        [grid_search(curve, start + GRID_STEP * s / args.seeds, true, args.fer, s) for s in range(args.seeds)]
    ).T
    print(f"The crossing is at {true:.3f} dB, and {covered:.0%} of {args.seeds} intervals cover it.\n")
    print("| Method | Mean frames | 95% of errors within | Frames for 0.02 dB |\n|---|---|---|---|")
    for name, crossings, cost in (("threshold", values, frames), ("grid", grid_values, grid_frames)):
        error = 1.96 * math.sqrt(np.mean(np.square(crossings - true)))
        print(
            f"| {name} | {np.mean(cost):.3g} | {error:.3f} dB | {np.mean(cost) * (error / 0.02) ** 2:.3g} |"
        )
    return bool(covered >= 0.95 - 3 * math.sqrt(0.95 * 0.05 / args.seeds))


if __name__ == "__main__":
    sys.exit(not main())
