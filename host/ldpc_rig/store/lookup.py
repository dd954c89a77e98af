"""Find one point in a store, and make its decoder again."""

import logging
from decimal import Decimal
from pathlib import Path

from ldpc_rig.channel_kinds import channel_kind
from ldpc_rig.decoders import Decoder, make_decoder
from ldpc_rig.decoders.base import FUNCTION_PATH
from ldpc_rig.errors import InputError
from ldpc_rig.frames.points import point_text
from ldpc_rig.results import Point, printable
from ldpc_rig.store.reading import read_results
from ldpc_rig.store.store import Store

_LISTED_CHOICES = 30

log = logging.getLogger(__name__)


def find_point(store: Store, curve: str | None, channel: str | None, value: Decimal | None) -> Point:
    """Find one stored point.

    `curve` is a label or the start of an id. What the store leaves in no doubt may be None.
    """
    everything = [(series.label, point) for series in read_results(store).series for point in series.points]
    found = {
        (point.curve.id, point.value): (label, point)
        for label, point in everything
        if (curve in (None, label) or point.curve.id.startswith(str(curve)))
        and channel in (None, point.curve.channel)
        and value in (None, point.value)
    }
    if len(found) == 1:
        return next(iter(found.values()))[1]
    if not everything:
        raise InputError(f"{store.name} holds no points yet")
    choices = [
        f"  --curve {p.curve.id[:8]} --{channel_kind(p.curve.channel).point_option} {point_text(p.value)}  "
        f"({printable(label)})"
        for label, p in found.values() or everything
    ]
    listed = "\n".join(choices[:_LISTED_CHOICES] + (["  ..."] if len(choices) > _LISTED_CHOICES else []))
    raise InputError(
        f"{store.name} has {'several such points' if found else 'no such point'}; choose one:\n{listed}"
    )


def stored_decoder(store: Store, point: Point, path: str | None = None) -> Decoder:
    """Make the decoder that counted a point. `path` names a user's decoder that has moved."""
    curve = point.curve
    if path and not curve.decoder_path:
        raise InputError(
            f"--decoder cannot go with curve {curve.id}, which is of the built-in {curve.decoder}"
        )
    if curve.decoder_path == FUNCTION_PATH:
        raise InputError(
            f"{curve.decoder} was a Python function, which a store does not hold; for these commands, put it "
            "in a manifest with a [reference]"
        )
    if curve.decoder_path and not path and not Path(curve.decoder_path).is_file():
        raise InputError(
            f"{curve.decoder} is no longer at {curve.decoder_path}; name its folder with --decoder"
        )
    decoder = make_decoder(path or curve.decoder_path or curve.decoder, store.code(curve), curve.settings)
    if not curve.made_by(decoder, point.value):
        if curve.made_by(decoder.as_first_released(), point.value):
            log.warning(
                "curve %s does not record what its reference imports; an edit there would go unseen", curve.id
            )
            return decoder
        if decoder.path:
            raise InputError(
                f"curve {curve.id} was made by another revision of {decoder.path}; name that one with "
                "--decoder, or try its failures on this one with `ldpc-rig check --store`"
            )
        raise InputError(
            f"curve {curve.id} was made by behaviour version {curve.behaviour} of {curve.decoder}, and this "
            f"ldpc-rig has version {decoder.behaviour}; replay it with the release that `report` names"
        )
    return decoder
