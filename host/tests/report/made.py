"""Results for the tests of reports: from the real kernel, or from counts that a test makes up."""

import functools
from dataclasses import replace
from decimal import Decimal

import numpy as np

from ldpc_rig.codes import load_code
from ldpc_rig.counts import FAILURE, Counts
from ldpc_rig.counts.blocks import SHARD_FRAMES, Prefix, block_at
from ldpc_rig.decoders.registry import make_decoder
from ldpc_rig.engines.placement import Placement
from ldpc_rig.frames.bsc import Bsc
from ldpc_rig.frames.source import FrameSource
from ldpc_rig.results import Curve, Point, Results, Series
from ldpc_rig.store import Label, Store, Track, TrackKey

AWKWARD_TEXTS = (
    "<script>alert(1)</script>",
    "=1+1",
    "$x_",
    "$x_$ and $",
    "_leading",
    "a\\b",
    "a\\$b",
    "two\nlines",
    "a -- b --> c",
    "\u8bd1\u7801\u5668",
)


@functools.cache
def decoder_for(name="gdbf", code="tanner-155", **settings):
    return make_decoder(name, load_code(code), settings)


def count_frames(decoder, value, span):
    source = FrameSource.create(decoder.code, Bsc(Decimal(value)), decoder.value_format)
    return Placement("model").open(decoder).count(source, span).counts


@functools.cache
def real_point(value, frames, name="gdbf", **settings):
    decoder = decoder_for(name, **settings)
    curve = Curve.of(decoder, Bsc(Decimal(value)))
    return Point(curve, Decimal(value), count_frames(decoder, value, range(frames)), {0: frames})


def made_counts(frames, errors, weight=4):
    """Every failure has the same weight, half of it in the information bits."""
    failures = np.zeros(min(errors, 50), FAILURE)
    failures["index"] = np.arange(len(failures))
    failures["bit_errors"], failures["info_bit_errors"] = weight, weight // 2
    return Counts(
        frames=frames,
        frame_errors=errors,
        bit_errors=errors * weight,
        squared_bit_errors=errors * weight**2,
        info_frame_errors=errors,
        info_bit_errors=errors * (weight // 2),
        squared_info_bit_errors=errors * (weight // 2) ** 2,
        channel_errors=3 * frames,
        iterations=frames,
        histogram=(0, frames - errors) if frames > errors else (),
        failures=failures,
    )


def made_point(value, frames, errors, **curve):
    described = replace(Curve.of(decoder_for(), Bsc(Decimal(0))), **curve)
    return Point(described, Decimal(value), made_counts(frames, errors), {0: frames})


def one_series(*points, label="a curve"):
    return Results([Series(label, list(points))])


def add_to_store(path, decoder, value, frames, *, shard=0, label=None, count=None):
    """Real frames, or what `count` makes up for each block."""
    curve, prefix, total = Curve.of(decoder, Bsc(Decimal(value))), Prefix(), Counts()
    while prefix.frames < frames:
        block = block_at(prefix.frames, frames - prefix.frames)
        span = range(shard * SHARD_FRAMES + block.start, shard * SHARD_FRAMES + block.stop)
        counts = count(span) if count else count_frames(decoder, value, span)
        prefix, total = prefix.extended(counts), total + counts
    with Store(path, writing=True) as store:
        store.add_curve(curve, decoder.code.to_bytes())
        store.add_tracks([Track(TrackKey(curve.id, Decimal(value), shard, ""), prefix)], total.failures)
        if label:
            store.add_labels([Label(label, curve.id, Decimal(value))])
    return curve
