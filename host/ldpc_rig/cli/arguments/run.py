"""The options of `run`."""

import argparse
from pathlib import Path
from typing import Any

from ldpc_rig.cli.arguments import shared

DEFAULT_PLOT = "fer"


def add_parser(commands: "argparse._SubParsersAction[Any]") -> None:
    parser = commands.add_parser("run", help="measure error rates", description="Measure error rates.")
    add_run_options(parser, "stop a point at whichever comes first (default: 100 errors or a minute)")
    parser.add_argument(
        "--fer", metavar="RATE", help="the rate at which the loss plot is taken (default 1e-3)"
    )
    parser.set_defaults(handler="run:run")


def add_run_options(parser: argparse.ArgumentParser, stopping: str) -> None:
    parser.add_argument(
        "experiment", nargs="?", type=Path, help="a TOML file, in place of --code and the rest"
    )
    shared.add_decoder(parser, required=False)

    frames = parser.add_argument_group("frames (POINTS is a list such as 1,2,2.5, or start:stop:step)")
    shared.add_channel(frames, "POINTS")
    frames.add_argument("--seed", metavar="N", help="default 0")
    frames.add_argument("--codeword", help="random (default) or zero")
    frames.add_argument(
        "--shard", metavar="I", default=0, help="take the frames from I * 2^48 on (default 0)"
    )

    stop = parser.add_argument_group(stopping)
    stop.add_argument("--frames", metavar="N", help="such as 1e9")
    stop.add_argument("--errors", metavar="N", help="frame errors")
    stop.add_argument("--time", help="such as 90, 90s, 15m, 2h or 7d")
    stop.add_argument(
        "--count", help="which errors the rates show and --errors counts: codeword (default) or info"
    )

    shared.add_engine(parser, source=True)
    where = parser.add_argument_group("workers")
    where.add_argument("--workers", metavar="N", help="processes on this machine (default: one a core)")
    where.add_argument("--cluster", metavar="ADDRESS", help="use the workers of this Dask scheduler")

    output = parser.add_argument_group("output")
    output.add_argument(
        "--store", metavar="FILE", type=Path, help="save as it runs; the same command resumes"
    )
    output.add_argument("--label", metavar="TEXT", help="the curve's name in tables and plots")
    output.add_argument(
        "--out",
        metavar="FILE",
        type=Path,
        action="append",
        help="also write a .png, .svg, .pdf, .html, .csv or .json",
    )
    output.add_argument(
        "--plot", metavar="KIND", default=DEFAULT_PLOT, help="what an image shows, as in `report`"
    )
    output.add_argument("--json", action="store_true", help="print JSON instead of a table")
