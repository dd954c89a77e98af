"""`ldpc-rig code`: list the built-in codes, and describe or convert any code."""

from __future__ import annotations

import argparse
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ldpc_rig.cli.options import add_code_set, parse_assignments, print_json
from ldpc_rig.errors import InputError


def add_parser(subparsers: argparse._SubParsersAction[Any]) -> None:
    summary = "list the built-in codes, or describe or convert a code"
    parser = subparsers.add_parser("code", help=summary, description=summary)
    commands = parser.add_subparsers(dest="code_command", metavar="COMMAND", required=True)

    listing = commands.add_parser("list", help="list the built-in codes")
    listing.add_argument("--json", action="store_true", help="print one JSON object")
    listing.set_defaults(handler=_list_codes)

    info = commands.add_parser("info", help="show a code's size, degrees, rate, girth and diameter")
    info.add_argument("code", metavar="CODE", help="a built-in name or a file")
    add_code_set(info)
    info.add_argument("--json", action="store_true", help="print one JSON object")
    info.set_defaults(handler=_describe_code)

    convert = commands.add_parser("convert", help="write a code in another file format")
    convert.add_argument("code", metavar="CODE", help="a built-in name or a file")
    add_code_set(convert)
    convert.add_argument(
        "--out",
        required=True,
        type=Path,
        metavar="FILE",
        help="ends in .alist, .qc, .mtx (Matrix Market) or .npz",
    )
    convert.set_defaults(handler=_convert_code)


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
    from ldpc_rig.codes import Mark, graph, load_code, why_not_quasi_cyclic

    code = load_code(args.code, parse_assignments(args.code_set, "--code-set"))
    sizes = {"name": code.name, "n": code.n, "m": code.m, "k": code.k, "q": code.q, "z": code.z}
    lengths = {"girth": graph.girth(code), "diameter": graph.diameter(code)}
    if args.json:
        values = {key: length.value for key, length in lengths.items()}
        notes = {key: length.reason for key, length in lengths.items() if length.value is None}
        if code.z == 1:
            notes["z"] = why_not_quasi_cyclic(code)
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
        "Z": code.z if code.z > 1 else f"1 (not quasi-cyclic: {why_not_quasi_cyclic(code)})",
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


def _convert_code(args: argparse.Namespace) -> int:
    from ldpc_rig.codes import is_builtin, load_code
    from ldpc_rig.codes.formats.writing import write_code
    from ldpc_rig.store.database import is_store

    code = load_code(args.code, parse_assignments(args.code_set, "--code-set"))
    try:
        is_input = (
            not is_builtin(args.code)
            and args.out.exists()
            and args.out.samefile(Path(args.code).expanduser())
        )
        protected = is_input or is_store(args.out)
    except OSError as error:
        raise InputError(f"cannot write {args.out}: {error.strerror or error}; check the path") from None
    if protected:
        raise InputError(f"--out {args.out} would overwrite the input or a result store; name another file")
    write_code(code, args.out)
    print(f"wrote {args.out}: N = {code.n}, M = {code.m}, Z = {code.z}")
    return 0


def _degrees(degrees: Sequence[int]) -> str:
    return ", ".join(f"{count} of degree {degree}" for degree, count in sorted(Counter(degrees).items()))


def _ranges(positions: list[int]) -> str:
    from ldpc_rig.codes.marking import as_ranges

    return ", ".join(as_ranges(positions)) or "none"
