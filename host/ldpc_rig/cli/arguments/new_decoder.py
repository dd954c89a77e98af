"""The options of `new-decoder`."""

import argparse
from pathlib import Path
from typing import Any


def add_parser(commands: "argparse._SubParsersAction[Any]") -> None:
    parser = commands.add_parser(
        "new-decoder",
        help="start a decoder of your own",
        description="Write a folder with a small decoder, its reference, a manifest and a test. "
        "With --from, draft only the manifest, for a core that you have.",
    )
    parser.add_argument("folder", type=Path, metavar="NAME", help="the new folder")
    parser.add_argument(
        "--from",
        dest="sources",
        metavar="SOURCE",
        type=Path,
        nargs="+",
        action="extend",
        help="Verilog or VHDL files, folders or .f lists",
    )
    parser.add_argument("--top", metavar="MODULE", help="the top module, if the sources leave a doubt")
    parser.add_argument(
        "--parameter", metavar="KEY=VALUE", action="append", help="a parameter or generic of the top"
    )
    parser.set_defaults(handler="new_decoder:new_decoder")
