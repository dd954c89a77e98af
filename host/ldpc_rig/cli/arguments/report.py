"""The options of `report`."""

import argparse
from pathlib import Path
from typing import Any


def add_parser(subparsers: "argparse._SubParsersAction[Any]") -> None:
    summary = "show stored results as a table, plots or a page"
    parser = subparsers.add_parser("report", help=summary, description=summary)
    parser.add_argument(
        "stores", nargs="+", type=Path, metavar="STORE", help="several are shown as if merged"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object in place of the table")
    parser.add_argument(
        "--out",
        action="append",
        type=Path,
        default=[],
        metavar="FILE",
        help="write a table (.txt, .csv, .json), a plot (.png, .svg, .pdf) or a page (.html); repeatable",
    )
    parser.add_argument(
        "--plot",
        metavar="KIND",
        help="what a plot shows: fer (default), ber, iterations (FER against the iteration limit), "
        "raw or raw-fer (BER or FER against the raw error rate), weights (failures by weight) or loss "
        "(against word length)",
    )
    parser.add_argument(
        "--fer", metavar="RATE", help="the rate at which the loss plot is taken (default 1e-3)"
    )
    parser.add_argument(
        "--overlay",
        action="append",
        type=Path,
        default=[],
        metavar="FILE",
        help="lay a published curve, AFF3CT's output or CSV, over FER and BER; repeatable",
    )
    parser.add_argument(
        "--curve",
        action="append",
        default=[],
        metavar="ID_OR_LABEL",
        help="show only this label, or the curve whose id begins so; repeatable",
    )
    parser.add_argument(
        "--count",
        choices=("codeword", "info"),
        help="which errors the rates show (default: as each curve was run)",
    )
    parser.set_defaults(handler="report:report")
