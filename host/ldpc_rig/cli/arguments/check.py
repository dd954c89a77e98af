"""The options of `check`."""

import argparse
from pathlib import Path
from typing import Any

from ldpc_rig.cli.arguments import shared


def add_parser(commands: "argparse._SubParsersAction[Any]") -> None:
    parser = commands.add_parser(
        "check",
        help="run a decoder's regression",
        description="Under Verilator, hold a decoder's RTL to the port contract and to its reference.",
    )
    shared.add_decoder(parser, required=True)
    parser.add_argument("--seed", metavar="N", default="0", help="a number (default 0), or random")
    parser.add_argument("--time", help="go on with further seeds for this long, such as 15m or 8h")
    parser.add_argument(
        "--lanes", metavar="N", default=1, help="copies of the decoder in the rig (default 1)"
    )
    parser.add_argument("--frames", metavar="N", help="the frames of each case (default 32)")
    parser.add_argument("--steps", metavar="LIST", help="only these steps, such as back-to-back,resets")
    parser.add_argument("--workers", metavar="N", default=1, help="steps that run side by side (default 1)")
    parser.add_argument("--store", metavar="FILE", type=Path, help="replay the failures that it lists")
    parser.add_argument("--against", metavar="STORE", type=Path, help="fail if the FER is worse than there")
    parser.add_argument("--no-reference", action="store_true", help="accept a decoder that has none")
    parser.add_argument("--no-coverage", action="store_true", help="save the build that measures coverage")
    parser.add_argument("--case", metavar="TEXT", help="run only this case, as a failure printed it")
    parser.add_argument(
        "--out", metavar="FILE", type=Path, action="append", help="a .xml for JUnit, or a .fst for a waveform"
    )
    parser.add_argument("--json", action="store_true", help="print JSON instead of text")
    parser.set_defaults(handler="check:check_command")
