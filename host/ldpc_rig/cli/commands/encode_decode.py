"""`encode` and `decode`: a user's own bits and LLRs."""

import argparse
import sys

import numpy as np

from ldpc_rig.campaign import quantities
from ldpc_rig.cli import options
from ldpc_rig.codes.usage import PADDING, Usage
from ldpc_rig.engines.given_frames import decode_llrs, llrs_of_bits
from ldpc_rig.errors import InputError
from ldpc_rig.files.writing import check_output
from ldpc_rig.frame_files import read_bits, read_llrs, whole_frames, write_bits
from ldpc_rig.frames.modem import Modem


def encode_command(args: argparse.Namespace) -> int:
    code = options.named_code(args)
    info = read_bits(args.input, code, information_only=True)
    words = code.binary.encode(info)
    if args.frame_bits == "sent":
        order = Modem.chosen(vars(args), code).order(code.binary)
        words = np.where(order == PADDING, np.uint8(0), words[:, order])
    elif args.modulation:
        raise InputError("--modulation orders the bits that are sent; add --frame-bits sent")
    write_bits(args.out, words)
    return 0


def decode_command(args: argparse.Namespace) -> int:
    decoder = options.named_decoder(args)
    code, frame_bits = decoder.code, args.frame_bits
    if args.modulation and frame_bits == "all":
        raise InputError("--modulation orders the bits that are sent, and cannot go with --frame-bits all")
    if args.modulation and (modem := Modem.chosen(vars(args), code)).interleaved:
        code, frame_bits = code.with_usage(Usage(modem.order(code))), "sent"
    if not args.bits:
        llrs = read_llrs(args.input, code, args.layout, frame_bits)
    elif args.layout:
        raise InputError("--layout describes LLRs, and cannot go with --bits")
    else:
        llrs = whole_frames(
            code.binary, llrs_of_bits(read_bits(args.input, code, frame_bits=frame_bits)), frame_bits
        )
    code = decoder.code.binary
    if args.out and str(args.out) != "-":
        check_output(args.out)
    decisions = decode_llrs(decoder, options.placement(args), llrs, quantities.seed(args.seed))

    bits = decisions.bits[:, code.info_positions] if args.info else decisions.bits
    if args.out or not args.json:
        write_bits(args.out, bits)
    if args.json:
        document = {"iterations": decisions.iterations.tolist(), "converged": decisions.converged.tolist()}
        rows = {} if args.out else {"bits": [(row + ord("0")).tobytes().decode() for row in bits]}
        options.print_json(document | rows)
    counts = [f"{len(bits)} frames were decoded"]
    if "converged" in decoder.reports:
        counts = [f"{np.count_nonzero(decisions.converged)} of {len(bits)} frames converged"]
    if "iterations" in decoder.reports:
        counts.append(f"{decisions.iterations.mean():.2f} iterations on average")
    print("; ".join(counts), file=sys.stderr)
    return 0
