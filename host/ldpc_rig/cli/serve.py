"""`serve`: offer a rig over TCP, in the UART protocol."""

import argparse
import warnings
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ldpc_rig.cli import options
from ldpc_rig.errors import InputError, RigWarning

if TYPE_CHECKING:
    from ldpc_rig.links import Link

_DEFAULT_PORT = 5372
_DESIGN_OPTIONS = ("code", "code_set", "decoder", "set", "lanes", "generators", "only")


def add_parser(commands: Any) -> None:
    parser = commands.add_parser(
        "serve",
        help="offer a rig over TCP",
        description="Offer a simulated rig, or the one on this PYNQ board, to one host at a time. "
        "It prints what to give that host's --on, and runs until it is interrupted.",
    )
    options.add_decoder(parser, required=False)
    rig = parser.add_argument_group("rig")
    rig.add_argument("--on", action="append", metavar="RIG", help="verilator (default) or pynq:BITSTREAM")
    options.add_sizing(rig, "copies of the decoder in a simulated rig (default 1)")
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
    parser.set_defaults(handler=_serve)


def _port(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) <= 5 and int(text) < 2**16):
        raise argparse.ArgumentTypeError(f"must be from 0 to 65535, not {text}")
    return int(text)


def _serve(args: argparse.Namespace) -> int:
    from ldpc_rig.links.server import LOOPBACK, Listener, Server

    # Before the link, so that a port in use costs no build and does not reload a board that is being served.
    with closing(Listener(args.listen or LOOPBACK, args.port)) as listener, closing(_open_link(args)) as link:
        if not listener.on_loopback:
            warnings.warn(
                "there is no authentication: whoever can reach this port can drive the rig; "
                "on a network that you do not trust, leave --listen out and use an SSH tunnel",
                RigWarning,
                stacklevel=1,
            )
        with closing(Server(link, listener)) as server:
            print(f"uart:{listener.url}", flush=True)
            server.serve_forever()
    return 0


def _open_link(args: argparse.Namespace) -> "Link":
    if len(set(args.on or ())) > 1:
        raise InputError(f"--on names {' and '.join(args.on)}; start one server for each, on its own port")
    on = args.on[0] if args.on else "verilator"
    kind, _, bitstream = on.partition(":")
    if on == "verilator":
        return _virtual_board(args)
    if kind != "pynq" or not bitstream:
        raise InputError(f"cannot serve {on!r}; give --on verilator or --on pynq:BITSTREAM")
    if unused := options.given(args, *_DESIGN_OPTIONS):
        raise InputError(f"the bitstream fixes what is served; leave out {options.flags(unused)}")
    from ldpc_rig.links.pynq import PynqLink

    return PynqLink(Path(bitstream).expanduser())


def _virtual_board(args: argparse.Namespace) -> "Link":
    from ldpc_rig.links.verilator import VerilatorLink
    from ldpc_rig.links.verilator_build import build_simulation
    from ldpc_rig.rig import rig_design
    from ldpc_rig.rig.uart_design import STREAM_WIDTH

    options.require(args, ("code", "decoder"), "--on pynq:BITSTREAM")
    decoder = options.named_decoder(args)
    design = rig_design(decoder, stream_width=STREAM_WIDTH, sizing=options.sizing(args, decoder))
    return VerilatorLink(build_simulation(design))
