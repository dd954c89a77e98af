"""Options that several commands take."""

import argparse
from typing import Any

from ldpc_rig.channel_kinds import KINDS, MODEM_OPTIONS


def add_code_set(parser: "argparse._ActionsContainer") -> None:
    parser.add_argument(
        "--code-set", action="append", metavar="KEY=VALUE", help="what a code file leaves open, such as z=54"
    )


def add_decoder(parser: argparse.ArgumentParser, *, required: bool) -> None:
    group = parser.add_argument_group("code and decoder")
    group.add_argument("--code", required=required, help="a built-in name (see `code list`) or a file")
    add_code_set(group)
    group.add_argument(
        "--decoder",
        required=required,
        help="gdbf, pgdbf, ngdbf, minsum, nb-hybrid, ..., or the folder of your own",
    )
    group.add_argument("--set", action="append", metavar="KEY=VALUE", help="a setting of the decoder")


class _Joined(argparse.Action):
    """A repeated option lengthens its list."""

    def __call__(self, parser: Any, args: argparse.Namespace, text: Any, flag: Any = None) -> None:
        earlier = getattr(args, self.dest)
        setattr(args, self.dest, f"{earlier},{text}" if earlier else text)


def add_channel(parser: "argparse._ActionsContainer", points: str) -> None:
    for kind in KINDS.values():
        if kind.picked_by:
            parser.add_argument(f"--{kind.option}", metavar="FILE", help=kind.help)
        explained = "which of those tables, by value" if kind.picked_by else kind.help
        parser.add_argument(f"--{kind.point_option}", metavar=points, action=_Joined, help=explained)
    for option, (default, *others) in MODEM_OPTIONS.items():
        parser.add_argument(f"--{option}", metavar="NAME", help=f"{default} (default), {', '.join(others)}")


def add_engine(parser: argparse.ArgumentParser, *, source: bool) -> None:
    group = parser.add_argument_group("engine")
    group.add_argument(
        "--on",
        action="append",
        metavar="ENGINE",
        help="model (default), reference, verilator, uart:PORT_OR_URL or pynq:BITSTREAM",
    )
    group.add_argument("--baud", metavar="N", help="a UART's rate (default 115200)")
    if source:
        group.add_argument("--source", help="where RTL gets its frames: host, or chip (a board's default)")
        group.add_argument("--lanes", metavar="N", help="copies of the decoder in the rig (default 1)")


def add_sizing(parser: "argparse._ActionsContainer", lanes_help: str) -> None:
    parser.add_argument("--lanes", metavar="N", help=lanes_help)
    parser.add_argument(
        "--generators",
        metavar="N",
        help="noise generators on the chip (default: for the decoder's usual rate)",
    )
    parser.add_argument(
        "--only",
        choices=("bsc", "soft"),
        help="build only the source for --bsc, or only that for --ebn0 and --channel",
    )


def add_llr_layout(parser: "argparse._ActionsContainer") -> None:
    parser.add_argument(
        "--layout",
        metavar="NAME",
        help="how the LLRs are stored: text (default), raw int8, int16 or float32, or two's-complement "
        "words of "
        "B bits as hexB, binB or decB",
    )
    parser.add_argument(
        "--frame-bits",
        choices=("all", "sent"),
        help="whether a frame has every bit of the code, or those sent",
    )
