"""The options of `doctor`."""

import argparse
from pathlib import Path
from typing import Any

from ldpc_rig.cli.arguments import shared


def add_parser(commands: "argparse._SubParsersAction[Any]") -> None:
    parser = commands.add_parser(
        "doctor",
        help="check the tools, and a board",
        description="Check the tools. With --on, take a board from its first answer to a short checked run. "
        "The code and decoder are needed only if they are not built in.",
    )
    shared.add_engine(parser, source=False)
    shared.add_decoder(parser, required=False)
    parser.add_argument(
        "--out",
        metavar="FILE",
        type=Path,
        help="also write a .txt file for a bug report, with versions, each step and its traffic",
    )
    parser.add_argument("--json", action="store_true", help="print JSON instead of text")
    parser.set_defaults(handler="doctor:doctor")
