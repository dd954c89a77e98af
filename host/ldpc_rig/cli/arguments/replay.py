"""The options of `replay`."""

import argparse
from pathlib import Path
from typing import Any

from ldpc_rig.cli.arguments import shared


def add_parser(commands: "argparse._SubParsersAction[Any]") -> None:
    parser = commands.add_parser(
        "replay",
        help="show one frame, iteration by iteration",
        description="Show the errors and unsatisfied checks of one frame at each iteration.",
    )
    parser.add_argument("store", nargs="?", type=Path, help="a result store, in place of --code and the rest")
    parser.add_argument("--index", metavar="I", help="the frame (with a store, default: its first failure)")
    shared.add_channel(parser, "POINT")
    parser.add_argument(
        "--curve", metavar="ID", help="which curve of the store: its label, or the start of its id"
    )
    parser.add_argument("--seed", metavar="N", help="default 0")
    parser.add_argument("--codeword", help="random (default) or zero")
    parser.add_argument("--out", metavar="FILE.fst", type=Path, help="write a waveform; needs --on verilator")
    parser.add_argument("--json", action="store_true", help="print JSON instead of a table")
    shared.add_decoder(parser, required=False)
    shared.add_engine(parser, source=True)
    parser.set_defaults(handler="replay:replay_command")
