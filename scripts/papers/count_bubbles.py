"""Count which bubbles of ECN3 and ECN4 win (Harb 2018, 3.1.1), and choose the 16 to keep.

The reference decodes with all 28 bubbles. One wins when it gives an entry of the variable node's output.
A bubble is kept only with those above it and to its left, which never cost more.
"""

import argparse
import sys
from decimal import Decimal

import numpy as np

from ldpc_rig.codes import load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.decoders.nb_hybrid import nodes, reference
from ldpc_rig.decoders.nb_hybrid.nodes import Array
from ldpc_rig.frames import Awgn, FrameSource

ROWS, COLUMNS, KEPT = 7, 4, 16
ALL_BUBBLES = nodes.staircase(*[COLUMNS] * ROWS)


def winners(extrinsics: nodes.Extrinsics, magnitudes: Array) -> Array:
    candidates = nodes.variable_candidates(extrinsics, magnitudes)
    order = nodes.ascending(candidates.llrs, 5)
    symbols = candidates.take(order).symbols
    new = ~((symbols[..., :, None] == symbols[..., None, :]) & np.tri(5, k=-1, dtype=bool)).any(-1)
    return np.asarray(order[new & (new.cumsum(-1) <= nodes.LIST_LENGTH) & (order < len(ALL_BUBBLES))])


def count_wins(ebn0: Decimal, frames: int, seed: int) -> Array:
    code = load_code("nb-144-gf64")
    decoder = make_decoder("nb-hybrid", code)
    source = FrameSource.create(code, Awgn(ebn0, code.rate), decoder.value_format, seed=seed)
    wins = np.zeros(len(ALL_BUBBLES), np.int64)

    def observe(extrinsics: nodes.Extrinsics, magnitudes: Array) -> None:
        wins[:] += np.bincount(winners(extrinsics, magnitudes), minlength=len(wins))

    values = source.frames(range(frames)).values
    reference.decode(code, values, decoder.iteration_limit, ALL_BUBBLES, observe)
    return wins.reshape(ROWS, COLUMNS)


def best_staircase(wins: Array) -> tuple[int, ...]:
    shapes = (
        tuple(length + 1 for length in shape)
        for shape in np.ndindex(*[COLUMNS] * ROWS)
        if sum(shape) + ROWS == KEPT and list(shape) == sorted(shape, reverse=True)
    )
    return max(shapes, key=lambda shape: sum(wins[bubble] for bubble in nodes.staircase(*shape)))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ebn0", type=Decimal, default=Decimal("3.7"))
    parser.add_argument("--frames", type=int, default=10_000)
    parser.add_argument("--seed", type=int, default=2018, help="not one on which error rates are reported")
    options = parser.parse_args()
    wins = count_wins(options.ebn0, options.frames, options.seed)
    shape = best_staircase(wins)
    print(f"| Share of wins | {' | '.join(f'Column {c}' for c in range(COLUMNS))} |\n" + "|---" * 5 + "|")
    for row, shares in enumerate(wins / wins.sum()):
        cells = (f"**{x:.2%}**" if c < shape[row] else f"{x:.2%}" for c, x in enumerate(shares))
        print(f"| Row {row} | {' | '.join(cells)} |")
    kept = sum(wins[bubble] for bubble in nodes.staircase(*shape)) / wins.sum()
    as_built = nodes.staircase(*shape) == nodes.ECN34_BUBBLES
    print(
        f"\nRows of {shape} take {kept:.1%} of the wins. The decoder has {'these' if as_built else 'others'}."
    )
    return 0 if as_built else 1


if __name__ == "__main__":
    sys.exit(main())
