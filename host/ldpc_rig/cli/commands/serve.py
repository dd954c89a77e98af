"""`serve`: offer a rig over TCP, in the UART protocol."""

import argparse
import warnings
from contextlib import closing
from pathlib import Path

from ldpc_rig.cli import options, sizing_options
from ldpc_rig.errors import InputError, RigWarning
from ldpc_rig.links import Link
from ldpc_rig.links.pynq import PynqLink
from ldpc_rig.links.server import LOOPBACK, Listener, Server
from ldpc_rig.links.verilator import VerilatorLink
from ldpc_rig.links.verilator_build import build_simulation
from ldpc_rig.rig import rig_design
from ldpc_rig.rig.uart_design import STREAM_WIDTH

_DESIGN_OPTIONS = ("code", "code_set", "decoder", "set", "lanes", "generators", "only")


def serve(args: argparse.Namespace) -> int:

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


def _open_link(args: argparse.Namespace) -> Link:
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

    return PynqLink(Path(bitstream).expanduser())


def _virtual_board(args: argparse.Namespace) -> Link:

    options.require(args, ("code", "decoder"), "--on pynq:BITSTREAM")
    decoder = options.named_decoder(args)
    design = rig_design(decoder, stream_width=STREAM_WIDTH, sizing=sizing_options.sizing(args, decoder))
    return VerilatorLink(build_simulation(design))
