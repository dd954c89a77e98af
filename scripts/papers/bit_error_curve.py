"""Follow a curve down to a bit error rate, within a limit on the work, and find where it crosses."""

import math
from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from ldpc_rig.counts import Counts
from ldpc_rig.counts.intervals import Rate, bit_error_rate
from ldpc_rig.decoders import Decoder
from ldpc_rig.engines import Placement
from ldpc_rig.frames import Awgn, FrameSource

ERRORS = 30
FEWEST_ERRORS = 4
"""A point with fewer frame errors gets more work. If it still has fewer, the curve ends before it."""
_MORE_WORK = 4
_BLOCK = 512
_STEP_DB = Decimal("0.02")
_LONGEST_STEP_DB = 0.5
_LAST_DB = 14


class Sample(NamedTuple):
    ebn0: float
    ber: Rate
    info_ber: Rate
    counts: Counts


class Crossing(NamedTuple):
    ebn0: float
    margin: float
    """Half of the width that the 95% interval of the BER has there, along the curve's slope."""


def follow(decoder: Decoder, ber: float, work: float) -> list[Sample]:
    """Count from 1 dB until the BER is below `ber`. `work` is a point's frames times the ones in H."""
    code, engine = decoder.code, Placement().open(decoder)
    samples, ebn0 = list[Sample](), Decimal(1)
    while ebn0 <= _LAST_DB:
        source = FrameSource.create(code, Awgn(ebn0, code.rate), decoder.value_format)
        counts = Counts()
        while not _is_enough(counts, work / code.edges):
            frames = _BLOCK * (1 + counts.frames // (8 * _BLOCK))
            counts += engine.count(source, range(counts.frames, counts.frames + frames)).counts
        if counts.frame_errors < FEWEST_ERRORS:
            break
        whole = bit_error_rate(counts.bit_errors, counts.squared_bit_errors, counts.frames, code.n)
        info = bit_error_rate(counts.info_bit_errors, counts.squared_info_bit_errors, counts.frames, code.k)
        samples.append(Sample(float(ebn0), whole, info, counts))
        if whole.estimate < ber:
            break
        ebn0 += _STEP_DB * math.ceil(_step(samples, ber) / float(_STEP_DB))
    return samples


def _is_enough(counts: Counts, frames: float) -> bool:
    if counts.frame_errors < FEWEST_ERRORS:
        return counts.frames >= _MORE_WORK * frames
    return counts.frame_errors >= ERRORS or counts.frames >= frames


def _step(samples: Sequence[Sample], ber: float) -> float:
    """Aim at a fifth of the last BER, or just below `ber`, since points far below it are dear."""
    last = samples[-1]
    if not (higher := _clearly_above(samples, last)):
        return _LONGEST_STEP_DB / (1 if last.ber.estimate > 1e-2 else 2)
    fall = last.ber.estimate / (0.8 * ber)
    # Waterfalls steepen, so a long step along the last slope goes further than it is meant to.
    return min(math.log(min(fall, 5)) / _slope(higher, last), _LONGEST_STEP_DB)


def _clearly_above(samples: Sequence[Sample], low: Sample) -> Sample | None:
    """The last point with a much higher BER. A nearer one would give a slope that is mostly noise."""
    higher = [sample for sample in samples if sample.ber.estimate > 4 * low.ber.estimate]
    return higher[-1] if higher else None


def _slope(high: Sample, low: Sample) -> float:
    return math.log(high.ber.estimate / low.ber.estimate) / (low.ebn0 - high.ebn0)


def crossing(samples: Sequence[Sample], ber: float) -> Crossing | None:
    """Interpolate, in the logarithm, where the curve first falls below `ber`."""
    for high, low in pairwise(samples):
        if high.ber.estimate >= ber > low.ber.estimate > 0:
            part = math.log(high.ber.estimate / ber) / math.log(high.ber.estimate / low.ber.estimate)
            widths = [math.log(sample.ber.high / sample.ber.low) / 2 for sample in (high, low)]
            # The lower point may rest on few errors, so the slope above it serves if that is gentler.
            slope = _slope(_clearly_above(samples, low) or high, low)
            if higher := _clearly_above(samples, high):
                slope = min(slope, _slope(higher, high))
            return Crossing(high.ebn0 + part * (low.ebn0 - high.ebn0), max(widths) / slope)
    return None
