"""Options and output that several commands share."""

import argparse
import json
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from ldpc_rig.errors import InputError

if TYPE_CHECKING:
    from ldpc_rig.campaign.plan import NamedCode
    from ldpc_rig.decoders import Decoder
    from ldpc_rig.engines import Placement
    from ldpc_rig.rig.sizing import Sizing

CHANNEL_FLAGS = ("bsc", "ebn0", "channel", "point")


def add_code_set(parser: "argparse._ActionsContainer") -> None:
    parser.add_argument(
        "--code-set", action="append", metavar="KEY=VALUE", help="what a code file leaves open, such as z=54"
    )


def parse_assignments(assignments: Sequence[str] | None, flag: str) -> dict[str, str]:
    values: dict[str, str] = {}
    for assignment in assignments or ():
        key, equals, value = (part.strip() for part in assignment.partition("="))
        if not (key and equals and value):
            raise InputError(f"{flag} {assignment!r} is not an assignment; write {flag} key=value")
        if values.setdefault(key, value) != value:
            raise InputError(f"{flag} gives {key} twice, as {values[key]} and as {value}; keep one")
    return values


def print_json(document: Mapping[str, Any]) -> None:
    from ldpc_rig.results import JSON_FORMAT

    print(json.dumps({"format": JSON_FORMAT, **document}, indent=2, allow_nan=False))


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
    parser.add_argument("--bsc", metavar=points, action=_Joined, help="a BSC, by crossover probability")
    parser.add_argument("--ebn0", metavar=points, action=_Joined, help="BPSK over AWGN, by Eb/N0 in dB")
    parser.add_argument("--channel", metavar="FILE", help="a channel given as tables, such as a flash read")
    parser.add_argument("--point", metavar=points, action=_Joined, help="which of those tables, by value")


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


def fills_board(args: argparse.Namespace) -> bool:
    return (args.lanes or "").strip().lower() == "auto"


def sizing(args: argparse.Namespace, decoder: "Decoder", lane_beat: int | None = None) -> "Sizing":
    from ldpc_rig.campaign import quantities
    from ldpc_rig.rig.sizing import sized_for_board

    if fills_board(args):
        raise InputError("--lanes auto fills a board, so only `build` takes it; give a number")
    lanes = quantities.lanes(1 if args.lanes is None else args.lanes)
    generators = None if args.generators is None else quantities.generators(args.generators)
    return sized_for_board(decoder, lanes, generators=generators, only=args.only, lane_beat=lane_beat)


def given(args: argparse.Namespace, *names: str) -> dict[str, Any]:
    """Those of the options that were typed."""
    return {name: getattr(args, name) for name in names if getattr(args, name, None) is not None}


def flags(names: Iterable[str]) -> str:
    return ", ".join(f"--{name.replace('_', '-')}" for name in names)


def require(args: argparse.Namespace, names: Sequence[str], otherwise: str) -> None:
    missing = [name for name in names if getattr(args, name) is None]
    if missing:
        raise InputError(f"missing {flags(missing)}; give {flags(names)}, or {otherwise}")


def placement(args: argparse.Namespace) -> "Placement":
    from ldpc_rig.campaign.plan import read_placement

    return read_placement(**given(args, "on", "source", "lanes", "baud"))


def named_code(args: argparse.Namespace) -> "NamedCode":
    from ldpc_rig.campaign.plan import NamedCode

    return NamedCode.load(args.code, parse_assignments(args.code_set, "--code-set"))


def named_decoder(args: argparse.Namespace, code: "NamedCode | None" = None) -> "Decoder":
    from ldpc_rig.decoders import make_decoder

    settings = parse_assignments(args.set, "--set")
    return make_decoder(args.decoder, (code or named_code(args)).code, settings)
