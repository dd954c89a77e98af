"""The options of `build`."""

import argparse
from typing import Any

from ldpc_rig.cli.arguments import shared


def add_parser(commands: "argparse._SubParsersAction[Any]") -> None:
    parser = commands.add_parser(
        "build",
        help="make a board's project and its bitstream",
        description="Write a complete project for a board, and build it if the tools are here.",
    )
    shared.add_decoder(parser, required=True)
    board = parser.add_argument_group("board")
    board.add_argument("--board", required=True, help="arty-a7, kv260, pynq-z2, ulx3s, or a board's folder")
    board.add_argument("--clock", metavar="MHZ", help="the rig's clock; the build fails if it is missed")
    board.add_argument("--baud", metavar="N", help="the UART's rate (default 115200)")
    shared.add_sizing(board, "copies of the decoder (default 1), or auto for the fastest rig that fits")
    speed = parser.add_argument_group(
        "the point at which speed is estimated (default: where errors get rare)"
    )
    shared.add_channel(speed, "POINT")
    parser.add_argument("--out", metavar="FOLDER", help="where the project goes (default build/BOARD)")
    parser.add_argument(
        "--project-only", action="store_true", help="write the project, and run only what its sizing needs"
    )
    parser.add_argument("--json", action="store_true", help="print JSON instead of text")
    parser.set_defaults(handler="build:build_command")
