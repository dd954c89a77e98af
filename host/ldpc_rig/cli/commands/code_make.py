"""`code make`: construct a code."""

import argparse

from ldpc_rig.campaign import quantities
from ldpc_rig.cli.arguments.code_make import KINDS
from ldpc_rig.cli.options import parse_assignments, print_json
from ldpc_rig.codes import graph
from ldpc_rig.codes.construction.kinds import construct
from ldpc_rig.codes.formats.writing import SUFFIXES, write_code
from ldpc_rig.codes.limits import MAX_COLUMNS
from ldpc_rig.decoders.settings import Setting, Stage, Value, resolve
from ldpc_rig.errors import InputError
from ldpc_rig.files.values import whole_number
from ldpc_rig.files.writing import check_output


def make_command(args: argparse.Namespace) -> int:

    check_output(args.out, SUFFIXES)
    sizes = _sizes(args.kind, parse_assignments(args.set, "--set"))
    code = construct(args.kind, args.out.name, sizes, quantities.seed(args.seed), quantities.time(args.time))
    write_code(code, args.out)
    facts = {"n": code.n, "m": code.m, "z": code.z}
    lengths = {"girth": graph.girth(code).value, "diameter": graph.diameter(code).value}
    if args.json:
        print_json({**facts, **lengths})
    else:
        found = [f"{key.upper()} = {value}" for key, value in facts.items()]
        print(
            f"wrote {args.out}:",
            ", ".join(found + [f"{key} {value}" for key, value in lengths.items() if value]),
        )
    return 0


def _sizes(kind: str, given: dict[str, str]) -> dict[str, Value]:
    derived = {"ROWS": lambda sizes: sizes["rows"], "N/2": lambda sizes: max(sizes["n"] // 2, 1)}
    ranges = {"girth": (4, 40), "diameter": (0, 1000), "s": (2, 6), "order": (6, 10_000)}
    declared = [
        Setting(
            name,
            derived.get(default) or int(default),
            str if name == "column_weight" else whole_number(*ranges.get(name, (1, MAX_COLUMNS))),
            Stage.BUILD,
        )
        for name, default in (setting.split("=") for setting in KINDS[kind].split())
    ]
    sizes = resolve(f"code make {kind}", declared, given)
    if (girth := int(sizes.get("girth", 0))) % 2:
        raise InputError(f"cycles have even lengths; set girth={girth + 1}")
    return sizes
