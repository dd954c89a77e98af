"""Girth against the error floor (Han 2007, 5.3.1), on (3,6) circulant arrays with Z = 150."""

import argparse
import statistics

import ldpc_rig
from ldpc_rig.codes import graph
from ldpc_rig.codes.construction import Deadline
from ldpc_rig.codes.construction.arrays import ArrayShape, make_array
from ldpc_rig.codes.construction.groups import Group

Z = 150
POINTS = ("2", "3", "3.5")
SETTINGS = {"scale": 0.75, "iterations": 50}


def codes_of_girth(girth: int, count: int) -> list[ldpc_rig.Code]:
    """Exactly that girth, and a diameter of at most 10."""
    found, seed = list[ldpc_rig.Code](), 0
    while len(found) < count:
        seed += 1
        code = make_array(
            f"seed-{seed}", ArrayShape(3, 6, 3, girth, 10), [Group(Z)], seed, Deadline(600, "try again")
        )
        if graph.girth(code).value == girth:
            found.append(code)
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--codes", type=int, default=3, help="of each girth (default 3)")
    parser.add_argument("--frames", type=float, default=3e6, help="the most at a point (default 3e6)")
    args = parser.parse_args()
    print("The median FER of layered min-sum, with the lowest and the highest.\n")
    print(f"| Girth | {' | '.join(f'{point} dB' for point in POINTS)} |\n" + "|---" * (1 + len(POINTS)) + "|")
    for girth in (4, 6, 8, 10):
        curves = [
            ldpc_rig.run(
                code, "minsum", SETTINGS, ebn0=",".join(POINTS), errors=50, frames=args.frames
            ).points
            for code in codes_of_girth(girth, args.codes)
        ]
        rates = [[point.fer.estimate for point in points] for points in zip(*curves, strict=True)]
        cells = (f"{statistics.median(each):.1e} ({min(each):.1e} to {max(each):.1e})" for each in rates)
        print(f"| {girth} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
