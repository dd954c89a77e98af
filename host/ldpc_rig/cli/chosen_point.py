"""The one point whose frames a command works on, from its options or from a store."""

import argparse
from collections.abc import Sequence
from dataclasses import dataclass

from ldpc_rig.campaign import quantities
from ldpc_rig.channel_kinds import KINDS, MODEM_OPTIONS, POINT_OPTIONS
from ldpc_rig.cli import options
from ldpc_rig.decoders import Decoder
from ldpc_rig.errors import InputError
from ldpc_rig.frames import Channel, FrameSource
from ldpc_rig.frames.choice import one_channel
from ldpc_rig.frames.points import parse_point
from ldpc_rig.results import Curve
from ldpc_rig.store import Store
from ldpc_rig.store.lookup import find_point, stored_decoder


@dataclass(frozen=True)
class ChosenPoint:
    curve: Curve
    decoder: Decoder
    """As it runs at this point."""
    channel: Channel
    failures: Sequence[int] = ()
    """The indices that a store lists."""

    @property
    def source(self) -> FrameSource:
        decoder, curve = self.decoder, self.curve
        return FrameSource.create(
            decoder.code, self.channel, decoder.value_format, curve.seed, curve.codeword
        )


def from_options(args: argparse.Namespace) -> ChosenPoint:
    if args.curve:
        raise InputError("--curve chooses among the curves of a store; name the store too")
    decoder = options.named_decoder(args)
    seed, codeword = quantities.seed(args.seed or 0), quantities.codeword(args.codeword or "random")
    channel = one_channel(decoder.code, vars(args))
    return ChosenPoint(Curve.of(decoder, channel, seed=seed, codeword=codeword), decoder.at(channel), channel)


def from_store(args: argparse.Namespace) -> ChosenPoint:
    if misplaced := options.given(
        args, "code", "code_set", "set", "seed", "codeword", "channel", *MODEM_OPTIONS
    ):
        raise InputError(f"{options.flags(misplaced)} cannot go with a store, which holds that already")
    chosen = options.given(args, *POINT_OPTIONS)
    if len(chosen) > 1:
        raise InputError(f"{options.flags(chosen)} each name a point; keep one")
    with Store(args.store) as store:
        option, value = next(iter(chosen.items()), (None, None))
        kind = next((kind.name for kind in KINDS.values() if kind.point_option == option), None)
        point = find_point(store, args.curve, kind, None if value is None else parse_point(value))
        decoder = stored_decoder(store, point, args.decoder)
    channel = point.curve.channel_at(point.value)
    return ChosenPoint(point.curve, decoder.at(channel), channel, point.failures["index"].tolist())
