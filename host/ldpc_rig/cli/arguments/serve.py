"""The options of `serve`."""

import argparse
from typing import Any

from ldpc_rig.cli.arguments import shared

_DEFAULT_PORT = 5372


def add_parser(commands: Any) -> None:
    parser = commands.add_parser(
        "serve",
        help="offer a rig over TCP",
        description="Offer a simulated rig, or the one on this PYNQ board, to one host at a time. "
        "It prints what to give that host's --on, and runs until it is interrupted.",
    )
    shared.add_decoder(parser, required=False)
    rig = parser.add_argument_group("rig")
    rig.add_argument("--on", action="append", metavar="RIG", help="verilator (default) or pynq:BITSTREAM")
    shared.add_sizing(rig, "copies of the decoder in a simulated rig (default 1)")
    network = parser.add_argument_group("network")
    network.add_argument(
        "--port",
        metavar="N",
        type=_port,
        default=_DEFAULT_PORT,
        help="0 picks a free one (default %(default)s)",
    )
    network.add_argument(
        "--listen",
        metavar="ADDRESS",
        help="an address of this machine, or 0.0.0.0 for all (default 127.0.0.1)",
    )
    parser.set_defaults(handler="serve:serve")


def _port(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) <= 5 and int(text) < 2**16):
        raise argparse.ArgumentTypeError(f"must be from 0 to 65535, not {text}")
    return int(text)
