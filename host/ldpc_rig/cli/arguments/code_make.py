"""The options of `code make`."""

import argparse
from pathlib import Path
from typing import Any

KINDS = {
    "circulant": "rows=3 columns=6 z=64 girth=6 column_weight=ROWS diameter=0",
    "group": "rows=2 columns=4 order=55 girth=14 column_weight=ROWS diameter=0",
    "peg": "n=1008 m=N/2 column_weight=3 girth=4",
    "array": "rows=3 prime=23",
    "eg": "s=4",
}


def add_parser(commands: "argparse._SubParsersAction[Any]") -> None:
    kinds = "".join(f"\n  {kind:<11}{settings}" for kind, settings in KINDS.items())
    parser = commands.add_parser(
        "make",
        help="construct a code",
        description=(
            "Construct a code. girth is the least, and diameter the most or 0 for any.\n"
            "column_weight may be mixed: 4,2 for information and parity, or 6x5,3x19 by columns."
        ),
        epilog=f"kinds, with their settings and defaults:{kinds}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("kind", choices=KINDS, metavar="KIND", help="see below")
    parser.add_argument("--set", action="append", metavar="KEY=VALUE", help="a size or a target")
    parser.add_argument("--seed", metavar="N", default=0, help="default 0")
    parser.add_argument("--time", default=60, help="give up after this long (default 60s)")
    parser.add_argument(
        "--out", required=True, type=Path, metavar="FILE", help="ends in .alist, .qc, .mtx or .npz"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.set_defaults(handler="code_make:make_command")
