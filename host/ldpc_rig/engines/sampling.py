"""What the host checks of a block that the model cannot follow. `docs/long-runs.md` gives the reasons."""

import random
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ldpc_rig.counts import FAILURE_LIMIT, HISTOGRAM_BINS, Counts
from ldpc_rig.counts.blocks import frame_count
from ldpc_rig.engines.engine import Engine
from ldpc_rig.frames import Awgn, Bsc, Channel, FrameSource
from ldpc_rig.frames.choice import first_failing
from ldpc_rig.rig.description import BSC

# Shares of the model's time. The rest is for the failures that the board lists.
_SAMPLE_SHARE, _WINDOW_SHARE, _CLOSING_SHARE = 0.6, 0.2, 0.1
FAILURE_SHARE = 1 - _SAMPLE_SHARE - _WINDOW_SHARE - _CLOSING_SHARE
FEWEST_FRAMES = 64
_WINDOWS = 4
_CLOSING_PART_OF_BLOCK = 256

_TRIAL_FRAMES = 256
_TRIAL_FAILURES = 8
_NOISY_FAILURES = 32


@dataclass(frozen=True)
class SamplePlan:
    pieces: list[range]
    """The block, cut at random places. The board runs them all in the same way, in order."""
    sample: range
    """The piece that the model runs too."""
    windows: list[range]
    """Parts of the other pieces, in which the model looks for failures. The board is never told of them."""
    closing: range
    """Run again at the end, on the tables that the block used."""

    @classmethod
    def draw(cls, block: range, model_frames: float, chance: random.Random) -> "SamplePlan":
        frames = frame_count(block)
        sample = random_part(block, max(model_frames * _SAMPLE_SHARE, FEWEST_FRAMES), chance)
        pieces = [range(block.start, sample.start), sample, range(sample.stop, block.stop)]
        share = model_frames * _WINDOW_SHARE / frames / _WINDOWS
        windows = [
            random_part(piece, max(frame_count(piece) * share, 1), chance)
            for piece in pieces[::2]
            if piece
            for _ in range(_WINDOWS)
        ]
        closing = max(min(model_frames * _CLOSING_SHARE, frames / _CLOSING_PART_OF_BLOCK), FEWEST_FRAMES)
        return cls([piece for piece in pieces if piece], sample, windows, random_part(block, closing, chance))


def random_part(span: range, frames: float, chance: random.Random) -> range:
    length = min(int(frames), frame_count(span))
    start = chance.randint(span.start, span.stop - length)
    return range(start, start + length)


@dataclass(frozen=True)
class NoisyPoint:
    """The cleanest channel on which a few frames in a hundred fail. Some fail by a few bits only."""

    source: FrameSource
    frames: int
    """Enough for a few dozen failures."""

    @classmethod
    def find(cls, model: Engine, like: FrameSource, sources: Sequence[str]) -> "NoisyPoint":
        """Find a point at which enough frames fail: a BSC if the rig's `sources` have it, or else AWGN."""
        channels = (Bsc if BSC in sources else Awgn).ladder(like.code.rate)

        def source_at(channel: Channel) -> FrameSource:
            return FrameSource(like.code, channel, like.seed, like.pool, like.value_format)

        def failures_at(channel: Channel) -> int:
            return model.count(source_at(channel), range(_TRIAL_FRAMES)).counts.frame_errors

        step = first_failing(channels, lambda channel: failures_at(channel) >= _TRIAL_FAILURES)
        failures = max(failures_at(channels[step]), _TRIAL_FAILURES)
        return cls(source_at(channels[step]), _TRIAL_FRAMES * _NOISY_FAILURES // failures)


def contradiction(counts: Counts, span: range) -> str:
    """How a rig's totals, histogram and list of failures disagree with each other. It needs no model."""
    failures, frames = counts.failures, frame_count(span)
    if counts.frames != frames:
        return f"it counted {counts.frames} frames of {frames}"
    if sum(counts.histogram) + counts.frame_errors != frames:
        return (
            f"it has {sum(counts.histogram)} correct frames and {counts.frame_errors} wrong ones of {frames}"
        )
    indices = failures["index"].tolist()
    if len(set(indices)) < len(indices) or any(index not in span for index in indices):
        return "it lists a failure twice, or one that it did not run"
    if counts.frame_errors > FAILURE_LIMIT:
        return (
            f"it lists {len(indices)} of {counts.frame_errors} failures"
            if len(indices) < FAILURE_LIMIT
            else ""
        )
    iterations = sum(i * count for i, count in enumerate(counts.histogram))
    iterations += int(failures["iterations"].sum(dtype=np.uint64))
    implied = Counts.from_failures(
        failures,
        counts.histogram,
        channel_errors=counts.channel_errors,
        # The last bin does not say how many iterations its frames took.
        iterations=iterations if len(counts.histogram) < HISTOGRAM_BINS else counts.iterations,
        signature=None,
    )
    names = ", ".join(counts.differences(implied))
    return names and f"its list of failures and its histogram do not add up to its {names}"
