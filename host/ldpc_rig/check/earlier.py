"""Hold a decoder against what its earlier revisions left in a store."""

import contextlib
import time
from collections.abc import Sequence
from pathlib import Path

from ldpc_rig.check.regression import RigFault
from ldpc_rig.counts import Counts
from ldpc_rig.decoders import Decoder
from ldpc_rig.engines import Placement
from ldpc_rig.errors import DecoderFault, InputError
from ldpc_rig.frames import FrameSource
from ldpc_rig.results import Point
from ldpc_rig.store import Store, read_results

_FAILURES_A_POINT = 200
_ENOUGH_ERRORS, _FEWEST_ERRORS = 400, 10
_SECONDS_A_POINT = 20
_FALSE_ALARMS = 1e-3


def earlier_points(path: Path, decoder: Decoder) -> list[Point]:
    """Read the stored points of this code and decoder name, whatever the revision and settings."""
    with Store(path) as store:
        points = read_results(store).points
    wanted = (decoder.name, decoder.code.fingerprint)
    found = {
        (p.curve.id, p.value): p for p in points if (p.curve.decoder, p.curve.code_fingerprint) == wanted
    }
    if not found:
        raise InputError(
            f"{path} has no curve of {decoder.name} on {decoder.code.name}; see `ldpc-rig report`"
        )
    return list(found.values())


def comparable(points: Sequence[Point], decoder: Decoder) -> list[Point]:
    """Choose the points with the decoder's own settings, or else all, if they share their settings."""
    own = decoder.deciding_settings.items()
    same = [p for p in points if all(p.curve.settings.get(name, value) == value for name, value in own)]
    if not same and any(point.curve.settings != points[0].curve.settings for point in points):
        raise InputError(
            "the earlier curves have various settings, and none has these; give one's with --set"
        )
    return same or list(points)


def _source(point: Point, decoder: Decoder) -> FrameSource:
    curve = point.curve
    return FrameSource.create(
        decoder.code, curve.channel_at(point.value), decoder.value_format, curve.seed, curve.codeword
    )


def replay_failures(points: Sequence[Point], decoder: Decoder, lanes: int) -> str:
    placement, frames, failures = Placement("verilator", "host", lanes), 0, 0
    for point in points:
        source = _source(point, decoder)
        with contextlib.closing(placement.open(decoder.at(source.channel))) as engine:
            for index in point.counts.failures["index"][:_FAILURES_A_POINT].tolist():
                try:
                    failures += engine.count(source, range(index, index + 1)).counts.frame_errors
                except DecoderFault as fault:
                    raise RigFault(fault, source, placement) from None
                frames += 1
    return f"{frames} frames that had failed, of which {failures} still do"


def hold_error_rate(points: Sequence[Point], decoder: Decoder) -> str:
    """Check by Fisher's exact test that the error rate has not risen.

    The model runs, since the other steps show that the RTL equals it.
    """
    from scipy.stats import hypergeom

    held = 0
    for point in points:
        source, before = _source(point, decoder), point.counts.frames
        counts = _count(source, decoder, before)
        errors = counts.info_frame_errors if point.curve.count == "info" else counts.frame_errors
        chance = hypergeom.sf(errors - 1, before + counts.frames, point.errors + errors, counts.frames)
        if chance < _FALSE_ALARMS / len(points):
            raise DecoderFault(
                f"at {source.channel} the FER is {errors / counts.frames:.2e} ({errors} errors), and curve "
                f"{point.curve.id} had {point.fer.estimate:.2e} ({point.errors}); that is no chance"
            )
        held += point.fer.estimate * counts.frames >= _FEWEST_ERRORS
    if not held:
        raise InputError(
            f"no earlier point gives {_FEWEST_ERRORS} errors in {_SECONDS_A_POINT} s; run noisier ones"
        )
    rest = f"; at {len(points) - held} more, errors are too rare to show much" if held < len(points) else ""
    return f"no worse at {held} point{'s' if held > 1 else ''}{rest}"


def _count(source: FrameSource, decoder: Decoder, frames: int) -> Counts:
    counts = Counts()
    with contextlib.closing(Placement().open(decoder.at(source.channel))) as engine:
        deadline = time.monotonic() + _SECONDS_A_POINT
        while counts.frames < frames and counts.frame_errors < _ENOUGH_ERRORS and time.monotonic() < deadline:
            counts += engine.count(
                source, range(counts.frames, min(counts.frames * 5 // 4 + 64, frames))
            ).counts
    return counts
