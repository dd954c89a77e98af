"""`ldpc-rig code`: list the built-in codes, and describe any code."""

from __future__ import annotations

import argparse
from collections import Counter
from collections.abc import Sequence
from typing import Any

from ldpc_rig.cli.options import add_code_set, parse_assignments, print_json


def add_parser(subparsers: argparse._SubParsersAction[Any]) -> None:
    summary = "list the built-in codes, or describe a code"
    parser = subparsers.add_parser("code", help=summary, description=summary)
    commands = parser.add_subparsers(dest="code_command", metavar="COMMAND", required=True)

    listing = commands.add_parser("list", help="list the built-in codes")
    listing.add_argument("--json", action="store_true", help="print one JSON object")
    listing.set_defaults(handler=_list_codes)

    info = commands.add_parser("info", help="show a code's size, degrees, rate, girth and diameter")
    info.add_argument("code", metavar="CODE", help="a built-in name, an alist file or a base matrix")
    add_code_set(info)
    info.add_argument("--json", action="store_true", help="print one JSON object")
    info.set_defaults(handler=_describe_code)


def _list_codes(args: argparse.Namespace) -> int:
    from ldpc_rig.codes import builtin_names, load_code
    from ldpc_rig.codes.builtin.catalogue import FAMILIES

    if args.json:
        codes = [
            {"name": c.name, "n": c.n, "m": c.m, "k": c.k, "z": c.z} for c in map(load_code, builtin_names())
        ]
        print_json({"families": [family._asdict() for family in FAMILIES], "codes": codes})
        return 0
    rows = [(name, "" if example == name else example, summary) for name, example, summary in FAMILIES]
    for name, example, summary in [("name", "for example", "code"), *rows]:
        print(f"{name:<13}{example:<16}{summary}")
    return 0


def _describe_code(args: argparse.Namespace) -> int:
    from ldpc_rig.codes import Mark, graph, load_code

    code = load_code(args.code, parse_assignments(args.code_set, "--code-set"))
    sizes = {"name": code.name, "n": code.n, "m": code.m, "k": code.k, "q": code.q, "z": code.z}
    lengths = {"girth": graph.girth(code), "diameter": graph.diameter(code)}
    if args.json:
        values = {key: length.value for key, length in lengths.items()}
        notes = {key: length.reason for key, length in lengths.items() if length.value is None}
        print_json({**sizes, "edges": code.edges, **values, "notes": notes})
        return 0

    def marked(mark: Mark) -> list[int]:
        return [column for column, value in enumerate(code.marks.tolist()) if value == mark]

    facts = {
        "name": code.name,
        "N (bits)": code.n,
        "M (checks)": code.m,
        "rank": code.rank,
        "K": code.k,
        "rate": f"{code.k}/{len(marked(Mark.SENT))} = {float(code.rate):.4f}",
        "Z": code.z if code.z > 1 else "1 (no circulants)",
        "edges": code.edges,
        "column degrees": _degrees(code.column_degrees.tolist()),
        "row degrees": _degrees(code.row_degrees.tolist()),
        **{key: length.reason or length.value for key, length in lengths.items()},
        "punctured bits": _ranges(marked(Mark.PUNCTURED)),
        "known bits": _ranges(marked(Mark.KNOWN)),
        "information bits": _ranges(code.info_positions.tolist()),
        "fingerprint": code.fingerprint,
    }
    width = max(map(len, facts))
    for label, fact in facts.items():
        print(f"{label:<{width}}  {fact}")
    return 0


def _degrees(degrees: Sequence[int]) -> str:
    return ", ".join(f"{count} of degree {degree}" for degree, count in sorted(Counter(degrees).items()))


def _ranges(positions: Sequence[int]) -> str:
    """Ascending positions as inclusive ranges, such as 0-61, 93."""
    runs: list[list[int]] = []
    for position in positions:
        if runs and runs[-1][1] == position - 1:
            runs[-1][1] = position
        else:
            runs.append([position, position])
    return ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in runs) or "none"
