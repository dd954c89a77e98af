"""The options of `new-decoder`."""

import argparse
from pathlib import Path
from typing import Any


def add_parser(commands: "argparse._SubParsersAction[Any]") -> None:
    parser = commands.add_parser(
        "new-decoder",
        help="start a decoder of your own",
        description="Write a folder with a small decoder, its reference, a manifest and a test. "
        "Verilog and SystemVerilog can be simulated; VHDL and encrypted cores cannot.",
    )
    parser.add_argument("folder", type=Path, metavar="NAME", help="the new folder")
    parser.set_defaults(handler="new_decoder:new_decoder")
