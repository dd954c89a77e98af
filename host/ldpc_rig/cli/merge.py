"""`merge`: add stores together."""

import argparse
from pathlib import Path
from typing import Any


def add_parser(commands: "argparse._SubParsersAction[Any]") -> None:
    parser = commands.add_parser(
        "merge",
        help="add result stores together",
        description="Add stores together. Shards add, and a frame that several stores hold counts once.",
    )
    parser.add_argument("stores", nargs="+", type=Path, metavar="STORE")
    parser.add_argument(
        "--store", required=True, type=Path, metavar="NEW", help="where they go; it may exist"
    )
    parser.set_defaults(handler=_merge)


def _merge(args: argparse.Namespace) -> int:
    from ldpc_rig import api
    from ldpc_rig.report.table import format_table

    api.merge(args.stores, args.store)
    print(format_table(api.load(args.store)), end="")
    return 0
