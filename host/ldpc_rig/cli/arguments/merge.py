"""The options of `merge`."""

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
    parser.set_defaults(handler="merge:merge")
