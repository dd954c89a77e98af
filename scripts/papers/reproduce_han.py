"""Han's comparisons of codes (2007, 5.3.3 to 5.7), beside his findings.

His random codes are not printed, so each is made here by `code make` with seed 0, and none is picked from
several. The decoder is his: 6-bit min-sum, flooding, scaled by 0.8, with 50 iterations. Unlike his, it stops
at the first codeword.
"""

import argparse
import functools
from collections.abc import Sequence
from typing import NamedTuple

from ldpc_rig.codes import Code, graph, load_code
from ldpc_rig.codes.construction.kinds import construct
from ldpc_rig.decoders import make_decoder
from scripts.papers.bit_error_curve import Crossing, Sample, crossing, follow

SETTINGS: dict[str, object] = {"schedule": "flooding", "iterations": 50, "scale": 0.8}
FORMATS: dict[str, dict[str, object]] = {"han": {"bits": 6, "llr_scale": 4}, "default": {}}
"""His has two fractional bits (Table 4.1), and lets an LLR outweigh any message. Our default does not."""
BERS = (1e-5, 1e-6)
_SEARCH_SECONDS = 600


class Array(NamedTuple):
    rows: int
    columns: int
    z: int
    girth: int
    column_weight: str = ""
    """Empty for a full array."""
    kind: str = "circulant"

    def __str__(self) -> str:
        shape = f"{'group' if self.kind == 'group' else 'random'} ({self.rows},{self.columns},{self.z})"
        return f"{shape}, weight {self.column_weight}" if self.column_weight else shape


class Case(NamedTuple):
    code: str | Array
    settings: str = ""
    """What differs from SETTINGS, as NAME=VALUE with spaces between."""


class Study(NamedTuple):
    section: str
    finding: str
    groups: Sequence[Sequence[Case]]
    """The first case of each is the one that the others are held against."""


def _cases(*codes: str | Array) -> list[Case]:
    return [Case(code) for code in codes]


# The thesis does not give these girths. They are high ones that the search finds at once.
_REGULAR = {576: Array(3, 6, 96, 8), 1152: Array(3, 6, 192, 10), 2304: Array(3, 6, 384, 10)}
_OTHER_GIRTHS = {
    576: {2: 12, 4: 8, 5: 6, 6: 6},
    1152: {2: 12, 4: 8, 5: 6, 6: 6},
    2304: {2: 12, 4: 8, 5: 8, 6: 6},
}
_EG_TUNED = "scale=0.3 llr_clip=none"
STUDIES = (
    Study(
        "5.3.3",
        "Column weight 3 is best at N = 576, 1152 and 2304, but for its floor at 576. Weight 2 is far worse.",
        [
            _cases(_REGULAR[n], *(Array(j, 2 * j, round(n / j / 2), girth) for j, girth in girths.items()))
            for n, girths in _OTHER_GIRTHS.items()
        ],
    ),
    Study(
        "5.3.4",
        "The size of the circulants has no effect.",
        [_cases(_REGULAR[2304], *(Array(1152 // z, 2304 // z, z, 10, "3") for z in (192, 96, 48)))],
    ),
    Study(
        "5.4",
        "Array codes equal random ones of the same girth. At weight 4 they beat those of girth 4, by their "
        "floor, and at weight 5 they equal those too.",
        # Girth 6 is not found with Z = P, so those random codes have slightly larger circulants.
        [
            *(_cases(f"array-3-{p}", Array(3, p, z, 6)) for p, z in ((23, 24), (31, 33), (47, 51))),
            _cases("array-4-23", Array(4, 23, 27, 6)),
            *(_cases(f"array-{j}-{p}", Array(j, p, p, 4)) for j, p in ((4, 31), (4, 47))),
            *(_cases(f"array-5-{p}", Array(5, p, p, 4)) for p in (23, 31, 47)),
        ],
    ),
    Study(
        "5.5",
        "EG(255,175) beats weights 3, 4 and 5, and weight 4 by 0.2 dB. EG(1023,781) beats weight 3, and "
        "loses to 4, 5 and 6.",
        [
            [
                *_cases("eg-255-175", Array(3, 9, 28, 6), Array(4, 12, 21, 6), Array(5, 15, 17, 4)),
                Case("eg-255-175", _EG_TUNED),
            ],
            [
                *_cases("eg-1023-781", Array(3, 13, 79, 8), Array(4, 17, 60, 6)),
                *_cases(Array(5, 21, 49, 6), Array(6, 25, 41, 6)),
                Case("eg-1023-781", _EG_TUNED),
            ],
        ],
    ),
    Study(
        "5.6",
        "At rate 1/2, regular codes beat WiMAX by 0.1 to 0.5 dB. At rate 2/3 they do so only below N = 1000, "
        "and above it weights 4 and 2 beat WiMAX slightly.",
        [
            *(_cases(f"wimax-{n}-{n // 2}", regular) for n, regular in _REGULAR.items()),
            _cases("wimax-576-384a", Array(8, 24, 24, 6, "4")),
            _cases("wimax-2304-1536a", Array(8, 24, 96, 8, "4"), Array(8, 24, 96, 8, "4,2")),
        ],
    ),
    Study(
        "5.7",
        "Girth 14 gains 0.8 dB at (3,4,305). Girth 20 gains nothing at (2,4,205).",
        [
            _cases(Array(3, 4, 305, 12), Array(3, 4, 305, 14, kind="group")),
            _cases(Array(2, 4, 205, 12), Array(2, 4, 205, 20, kind="group")),
        ],
    ),
)


@functools.cache
def made(code: str | Array) -> Code:
    if isinstance(code, str):
        return load_code(code)
    # Any limit on the diameter rules out a graph that falls apart into shorter codes.
    sizes = {"order": code.z, "diameter": 1000, "column_weight": code.column_weight or code.rows}
    return construct(code.kind, str(code), code._asdict() | sizes, 0, _SEARCH_SECONDS)


@functools.cache
def measured(case: Case, number_format: str, work: float) -> list[Sample]:
    settings = (
        SETTINGS | FORMATS[number_format] | dict(setting.split("=") for setting in case.settings.split())
    )
    return follow(make_decoder("minsum", made(case.code), settings), BERS[-1], work)


def shown(found: Crossing | None) -> str:
    return f"{found.ebn0:.2f} ± {found.margin:.2f}" if found else ""


def gain(samples: Sequence[Sample], baseline: Sequence[Sample]) -> str:
    """The gain in dB, at the lowest of the BERs that both curves cross."""
    for ber in reversed(BERS):
        own, other = crossing(samples, ber), crossing(baseline, ber)
        if own and other:
            return f"{other.ebn0 - own.ebn0:+.2f}" + ("" if ber == BERS[-1] else f" at {ber:.0e}")
    return ""


def print_study(study: Study, number_format: str, work: float) -> None:
    print(f"\n{study.section}. The thesis: {study.finding}\n")
    crossings = " | ".join(f"dB for BER {ber:.0e}" for ber in BERS)
    rest = "On the information bits | Gain on the first | Lowest BER counted | Undetected there"
    print(f"| Code | N | K | Girth | {crossings} | {rest} |\n" + "|---" * (8 + len(BERS)) + "|")
    for group in study.groups:
        for case in group:
            code, samples = made(case.code), measured(case, number_format, work)
            last, is_first = samples[-1], case is group[0]
            name = f"{case.code} {case.settings}".strip()
            cells = (
                f"**{name}**" if is_first else name,
                *map(str, (code.n, code.k, graph.girth(code).value)),
                *(shown(crossing(samples, ber)) for ber in BERS),
                shown(crossing([sample._replace(ber=sample.info_ber) for sample in samples], BERS[-1])),
                "" if is_first else gain(samples, measured(group[0], number_format, work)),
                f"{last.ber.estimate:.1e} at {last.ebn0:.2f} dB",
                f"{last.counts.undetected} of {last.counts.frame_errors}",
            )
            print(f"| {' | '.join(cells)} |", flush=True)


def main() -> None:
    sections = [study.section for study in STUDIES]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=sections, default=sections, help="these sections")
    parser.add_argument(
        "--work", type=float, default=4e9, help="for a point, in frames times ones in H (default 4e9)"
    )
    parser.add_argument("--format", choices=FORMATS, default="han", help="of the LLRs (default han)")
    args = parser.parse_args()
    if not args.work >= 1e7:
        parser.error("--work must be at least 1e7")
    print("An empty cell is a BER that the work did not reach.")
    for study in STUDIES:
        if study.section in args.only:
            print_study(study, args.format, args.work)


if __name__ == "__main__":
    main()
