"""Count a point's first frames again, with lower limits of iterations.

Information bits can be right long before decoding ends, so a run's own counts do not tell what a lower limit
would give on them.
"""

import contextlib
from decimal import Decimal

import numpy as np

from ldpc_rig.codes import load_code
from ldpc_rig.counts.intervals import Rate, frame_error_rate
from ldpc_rig.decoders import Decoder, make_decoder
from ldpc_rig.engines import Placement
from ldpc_rig.errors import InputError
from ldpc_rig.frames import FrameSource
from ldpc_rig.results import Curve, Point

_MOST_LIMITS = 16
_ENOUGH_ERRORS = 200
_FIRST_FRAMES = 256


def info_rates_by_limit(point: Point, most_bits: int) -> dict[int, Rate]:
    """Return the rate at some limits. About `most_bits` are decoded in all."""
    curve, own_limit = point.curve, point.curve.iteration_limit
    decoder, channel = _decoder(curve, point.value), curve.channel_at(point.value)
    source = FrameSource.create(decoder.code, channel, decoder.value_format, curve.seed, curve.codeword)
    limits = sorted(
        {*np.rint(np.geomspace(1, max(own_limit, 1), _MOST_LIMITS)).astype(int).tolist()} - {own_limit}
    )
    most_frames = min(point.counts.frames, max(most_bits // (curve.n * max(len(limits), 1)), _FIRST_FRAMES))
    rates = {}
    for limit in limits:
        cut = decoder.with_settings({**decoder.settings, "iterations": limit}).at(channel)
        frames, errors = _count(cut, source, most_frames)
        rates[limit] = frame_error_rate(errors, frames)
    return {**rates, own_limit: point.fer}


def _count(decoder: Decoder, source: FrameSource, most_frames: int) -> tuple[int, int]:
    frames = errors = 0
    with contextlib.closing(Placement().open(decoder)) as engine:
        while frames < most_frames and errors < _ENOUGH_ERRORS:
            span = range(frames, min(max(2 * frames, _FIRST_FRAMES), most_frames))
            frames, errors = span.stop, errors + engine.count(source, span).counts.info_frame_errors
    return frames, errors


def _decoder(curve: Curve, value: Decimal) -> Decoder:
    remedy = "use --count codeword, or run it once for each value of `iterations`"
    # A store may come from anyone, and a report must not run the reference that it names.
    if curve.decoder_path or curve.attempts > 1:
        raise InputError(f"{curve.decoder} cannot be decoded again with lower limits here; {remedy}")
    options = dict(word.partition("=")[::2] for word in curve.code_arguments[3::2])
    decoder = make_decoder(curve.decoder, load_code(curve.code_arguments[1], options), curve.settings)
    if not curve.made_by(decoder, value):
        raise InputError(f"the code or the decoder of curve {curve.id} has changed since it ran; {remedy}")
    return decoder
