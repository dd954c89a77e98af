"""Turn the options that size a rig into its sizing."""

import argparse

from ldpc_rig.campaign import quantities
from ldpc_rig.decoders import Decoder
from ldpc_rig.errors import InputError
from ldpc_rig.rig.sizing import Sizing, sized_for_board


def fills_board(args: argparse.Namespace) -> bool:
    return (args.lanes or "").strip().lower() == "auto"


def sizing(args: argparse.Namespace, decoder: Decoder, lane_beat: int | None = None) -> Sizing:
    if fills_board(args):
        raise InputError("--lanes auto fills a board, so only `build` takes it; give a number")
    lanes = quantities.lanes(1 if args.lanes is None else args.lanes)
    generators = None if args.generators is None else quantities.generators(args.generators)
    return sized_for_board(decoder, lanes, generators=generators, only=args.only, lane_beat=lane_beat)
