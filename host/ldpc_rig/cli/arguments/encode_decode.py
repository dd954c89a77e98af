"""The options of `encode` and `decode`."""

import argparse
from pathlib import Path
from typing import Any

from ldpc_rig.cli.arguments import shared

_FORMATS = "one frame a row: .npy, CSV or text, or - for standard input"
_SYMBOLS = "Over GF(2^m), a symbol is m bits, the lowest first."
_OUT_HELP = ".npy, .csv or text (default: standard output)"


def add_parser(commands: "argparse._SubParsersAction[Any]") -> None:
    encode = commands.add_parser(
        "encode", help="encode your own bits", description=f"Encode K bits a frame to N. {_SYMBOLS}"
    )
    encode.add_argument("input", metavar="BITS", help=_FORMATS)
    encode.add_argument("--code", required=True, help="a built-in name (see `code list`) or a file")
    shared.add_code_set(encode)
    encode.add_argument(
        "--frame-bits",
        choices=("all", "sent"),
        help="write every bit of the code (default), or those sent, in their order",
    )
    encode.add_argument(
        "--modulation", metavar="NAME", help="with those sent, apply 5G's interleaver for this modulation"
    )
    encode.add_argument("--out", metavar="FILE", type=Path, help=_OUT_HELP)
    encode.set_defaults(handler="encode_decode:encode_command")

    decode = commands.add_parser(
        "decode",
        help="decode your own LLRs",
        description=f"Decode N LLRs a frame. A positive LLR means bit 0. {_SYMBOLS}",
    )
    decode.add_argument("input", metavar="LLRS", help=_FORMATS)
    decode.add_argument("--bits", action="store_true", help="the input is received bits, not LLRs")
    shared.add_llr_layout(decode)
    decode.add_argument("--info", action="store_true", help="write only the information bits")
    decode.add_argument("--seed", metavar="N", default=0, help="for the decoder's own randomness (default 0)")
    decode.add_argument("--out", metavar="FILE", type=Path, help=_OUT_HELP)
    decode.add_argument(
        "--json", action="store_true", help="print each frame's iterations and converged flag"
    )
    shared.add_decoder(decode, required=True)
    shared.add_engine(decode, source=False)
    decode.add_argument("--modulation", metavar="NAME", help="undo 5G's interleaver for this modulation")
    decode.set_defaults(handler="encode_decode:decode_command")
