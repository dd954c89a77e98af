"""The options of `code`."""

import argparse
from pathlib import Path
from typing import Any

from ldpc_rig.cli.arguments import code_make
from ldpc_rig.cli.arguments.shared import add_code_set


def add_parser(subparsers: "argparse._SubParsersAction[Any]") -> None:
    summary = "list the built-in codes, or describe, convert or make a code"
    parser = subparsers.add_parser("code", help=summary, description=summary)
    commands = parser.add_subparsers(dest="code_command", metavar="COMMAND", required=True)

    listing = commands.add_parser("list", help="list the built-in codes")
    listing.add_argument("--json", action="store_true", help="print one JSON object")
    listing.set_defaults(handler="code:list_codes")

    info = commands.add_parser("info", help="show a code's size, degrees, rate, girth, cycles and diameter")
    info.add_argument("code", metavar="CODE", help="a built-in name or a file")
    add_code_set(info)
    info.add_argument("--json", action="store_true", help="print one JSON object")
    info.add_argument("--out", type=Path, metavar="FILE", help="draw H, as .png, .svg or .pdf")
    info.set_defaults(handler="code:describe_code")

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
    convert.set_defaults(handler="code:convert_code")
    code_make.add_parser(commands)
