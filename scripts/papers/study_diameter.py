"""Diameter against BER (Han 2007, 5.3.2), on uniformly drawn (3,6) circulant arrays of girth 6."""

import argparse
from collections import defaultdict
from decimal import Decimal

import numpy as np
from scipy.stats import mannwhitneyu

from ldpc_rig.codes import Code, graph
from ldpc_rig.decoders import make_decoder
from ldpc_rig.engines import Placement
from ldpc_rig.frames import Awgn, FrameSource

FEWEST_CODES = 5


def draw_codes(z: int, draws: int, most: int) -> dict[int, list[Code]]:
    random, by_diameter = np.random.default_rng(0), defaultdict[int, list[Code]](list)
    for _ in range(draws):
        shifts = [(row, column, int(random.integers(z))) for row in range(3) for column in range(6)]
        code = Code.from_circulants("drawn", 3, 6, z, shifts)
        diameter = graph.diameter(code).value if graph.girth(code).value == 6 else None
        if diameter and len(by_diameter[diameter]) < most:
            by_diameter[diameter].append(code)
    return {diameter: codes for diameter, codes in sorted(by_diameter.items()) if len(codes) >= FEWEST_CODES}


def bit_error_rate(code: Code, ebn0: Decimal, frames: int) -> float:
    decoder = make_decoder("minsum", code, {"scale": 0.75})
    source = FrameSource.create(code, Awgn(ebn0, code.rate), decoder.value_format)
    return Placement().open(decoder).count(source, range(frames)).counts.bit_errors / (frames * code.n)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--z", type=int, default=384)
    parser.add_argument("--ebn0", type=Decimal, default=Decimal("2.3"))
    parser.add_argument("--draws", type=int, default=12_000)
    parser.add_argument("--codes", type=int, default=15, help="the most of one diameter (default 15)")
    parser.add_argument("--frames", type=int, default=40_000, help="for each code (default 40,000)")
    args = parser.parse_args()
    rates = {
        diameter: [bit_error_rate(code, args.ebn0, args.frames) for code in codes]
        for diameter, codes in draw_codes(args.z, args.draws, args.codes).items()
    }
    print(
        "The last columns give p of the one-sided Mann-Whitney test that this diameter has the lower BER.\n"
    )
    print(f"| Diameter | Codes | Median BER | {' | '.join(f'than {other}' for other in rates)} |")
    print("|---" * (3 + len(rates)) + "|")
    for diameter, own in rates.items():
        tests = (f"{mannwhitneyu(own, others, alternative='less').pvalue:.2g}" for others in rates.values())
        print(f"| {diameter} | {len(own)} | {np.median(own):.1e} | {' | '.join(tests)} |")


if __name__ == "__main__":
    main()
