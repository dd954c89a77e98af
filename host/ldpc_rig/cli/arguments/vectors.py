"""The options of `vectors`."""

import argparse
from pathlib import Path
from typing import Any

from ldpc_rig.cli.arguments import shared


def add_parser(commands: "argparse._SubParsersAction[Any]") -> None:
    parser = commands.add_parser(
        "vectors",
        help="write frames and a testbench for another simulator",
        description="Write frames with the model's results, or score a simulator's decisions on them.",
    )
    parser.add_argument(
        "store", nargs="?", type=Path, help="a result store, whose failures are then the frames"
    )
    parser.add_argument("--index", metavar="LIST", action="append", help="the frames, such as 5,9,100:199")
    parser.add_argument(
        "--frames", metavar="N", help="the first N (default 100), or a store's first N failures"
    )
    shared.add_channel(parser, "POINT")
    parser.add_argument(
        "--curve", metavar="ID", help="which curve of the store: its label, or the start of its id"
    )
    parser.add_argument("--seed", metavar="N", help="default 0")
    parser.add_argument("--codeword", help="random (default) or zero")
    parser.add_argument(
        "--out",
        metavar="PATH",
        type=Path,
        action="append",
        help="a .npz or .mat file, or a new folder for a testbench",
    )
    parser.add_argument(
        "--check",
        metavar="FILE",
        type=Path,
        help="score these decisions: words in a .mem file, or rows of bits",
    )
    parser.add_argument("--json", action="store_true", help="print JSON instead of text")
    shared.add_decoder(parser, required=False)
    parser.set_defaults(handler="vectors:vectors_command")
