"""The options of `floor`."""

import argparse
from pathlib import Path
from typing import Any

from ldpc_rig.cli.arguments import shared

_USAGE = """\
%(prog)s STORE                                   sort the stored failures
       %(prog)s --code C --decoder D --llrs F --sent F  sort the failures among captured frames
       %(prog)s --code C --decoder D --bsc POINTS       predict the FER (or --ebn0, --channel)
       %(prog)s --code C                                search for small trapping sets"""
DEFAULT_SIZE = 8


def add_parser(commands: "argparse._SubParsersAction[Any]") -> None:
    parser = commands.add_parser("floor", help="explain and predict an error floor", usage=_USAGE)
    parser.add_argument("store", nargs="?", type=Path, metavar="STORE", help="a result store")
    parser.add_argument(
        "--curve", action="append", metavar="ID_OR_LABEL", help="only this curve of the store"
    )
    shared.add_decoder(parser, required=False)
    captured = parser.add_argument_group("captured frames")
    captured.add_argument("--llrs", metavar="FILE", help="what was received, as for `decode`")
    captured.add_argument("--sent", metavar="FILE", help="the codewords that were sent")
    shared.add_llr_layout(captured)
    parser.add_argument(
        "--size", metavar="A", help=f"the most columns of a set to search for (default {DEFAULT_SIZE})"
    )
    prediction = parser.add_argument_group("prediction")
    shared.add_channel(prediction, "POINTS")
    prediction.add_argument("--seed", metavar="N", help="default 0")
    prediction.add_argument("--count", help="which errors make a failure: codeword (default) or info")
    prediction.add_argument(
        "--time", help="the most time for the command (default: 2m to predict, 30s to search)"
    )
    prediction.add_argument("--workers", metavar="N", help="threads (default: one a core)")
    prediction.add_argument(
        "--fresh", action="store_true", default=None, help="do not build on what earlier runs have found"
    )
    prediction.add_argument(
        "--store",
        dest="counted",
        metavar="FILE",
        type=Path,
        help="learn from its failures, and plot its points too",
    )
    shared.add_engine(parser, source=False)
    parser.add_argument(
        "--out",
        metavar="FILE",
        type=Path,
        action="append",
        help="a .png, .svg or .pdf; for failures also .html",
    )
    parser.add_argument("--json", action="store_true", help="print JSON instead of a table")
    parser.set_defaults(handler="floor:floor")
