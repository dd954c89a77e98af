"""The options of `synth`."""

import argparse
from typing import Any

from ldpc_rig.cli.arguments import shared


def add_parser(commands: "argparse._SubParsersAction[Any]") -> None:
    synth = commands.add_parser(
        "synth",
        help="estimate a decoder's area and logic delay",
        description="Estimate a decoder's area and logic delay with Yosys. Vendors' tools will give other "
        "figures.",
    )
    shared.add_decoder(synth, required=True)
    target = synth.add_mutually_exclusive_group(required=True)
    target.add_argument("--fpga", choices=("xc7", "ecp5"), help="AMD 7 series or Lattice ECP5")
    target.add_argument("--gates", action="store_true", help="count gate equivalents, as for standard cells")
    synth.add_argument("--rig", action="store_true", help="also the rig around the decoder")
    shared.add_sizing(synth, "copies of the decoder that the rig serves (default 1)")
    synth.add_argument("--json", action="store_true", help="print JSON instead of a table")
    synth.set_defaults(handler="synth:synth")
