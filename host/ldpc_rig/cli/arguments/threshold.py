"""The options of `threshold`."""

import argparse
from typing import Any

from ldpc_rig.cli.arguments.run import add_run_options


def add_parser(commands: "argparse._SubParsersAction[Any]") -> None:
    parser = commands.add_parser(
        "threshold",
        help="find the point that gives an error rate",
        description="Find where a curve crosses a frame error rate, within a range of points such as 1:4. "
        "With an experiment, rank its curves by that.",
    )
    parser.add_argument("--fer", metavar="RATE", required=True, help="such as 1e-4")
    parser.add_argument(
        "--precision",
        metavar="DB",
        help="half the 95%% interval (default 0.02); of a probability, as a share",
    )
    add_run_options(
        parser, "limits of the whole search; --errors is the least near the crossing (default 60)"
    )
    parser.set_defaults(handler="threshold:threshold_command")
