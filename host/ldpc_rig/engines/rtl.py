"""RTL on a rig, with every frame checked against the model."""

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.counts import Counts
from ldpc_rig.counts.blocks import frame_count
from ldpc_rig.engines.engine import Engine, Measurement, batches
from ldpc_rig.engines.mismatch import count_difference, decision_difference
from ldpc_rig.errors import DecoderFault
from ldpc_rig.frames import Decisions, FrameSource, Values
from ldpc_rig.rig import Rig, RigRun


class RtlEngine:
    """Counts come from the rig's scoreboard, and only after they and its signature equal the model's.

    With the host source, each frame's bits, iterations and converged flag are compared as well.
    """

    def __init__(self, rig: Rig, model: Engine, *, from_chip: bool) -> None:
        self.rig, self.build = rig, rig.build_id
        self._model = model
        self._from_chip = from_chip
        self._limit = rig.decoder.iteration_limit

    def load(self, source: FrameSource) -> None:
        self.rig.load(source)

    def count(self, source: FrameSource, span: range) -> Measurement:
        counts, cycles = Counts(), 0
        for part in [span] if self._from_chip else batches(span, source.code.n):
            run, difference = self.compare(source, part)
            if difference:
                raise self.first_mismatch(source, part, difference)
            counts, cycles = counts + run.counts, cycles + run.cycles
        return Measurement(counts, self.rig.build_id, checked=counts.frames, cycles=cycles)

    def decode(self, values: Values, seeds: NDArray[np.uint64], limit: int) -> Decisions:
        """What the RTL decides, unchecked, since a replay must show a wrong answer too."""
        return self.rig.decode(values, seeds, limit)

    def close(self) -> None:
        self.rig.link.close()

    def run(self, source: FrameSource, span: range) -> RigRun:
        """Run frames on the rig, without checking them against the model."""
        if self._from_chip:
            return self.rig.run_on_chip(source, span)
        return self.rig.run_from_host(source, source.frames(span))

    def compare(self, source: FrameSource, span: range, *, capture: bool = False) -> tuple[RigRun, str]:
        """Run the frames, and say how the result differs from the model's, if it does."""
        frames = source.frames(span) if capture or not self._from_chip else None
        if frames is None or self._from_chip:
            run = self.rig.run_on_chip(source, span, capture=capture)
        else:
            run = self.rig.run_from_host(source, frames)
        if frames is not None and run.decisions is not None:
            expected = self._model.decode(frames.values, frames.seeds, self._limit)
            differing = run.decisions.differing_frames(expected)
            if len(differing):
                frame = differing[0]
                return run, decision_difference(run.decisions, expected, frame)
        return run, count_difference(run.counts, self._model.count(source, span).counts)

    def _difference_after_reset(self, source: FrameSource, span: range, *, capture: bool = False) -> str:
        self.rig.reset()
        return self.compare(source, span, capture=capture)[1]

    def first_mismatch(self, source: FrameSource, span: range, seen: str) -> DecoderFault:
        """Halve over runs from the same first frame, so a fault that needs earlier frames still shows."""
        difference = self._difference_after_reset(source, span)
        if not difference:
            return DecoderFault(
                f"the RTL differed from the model in frames {span[0]} to {span[-1]} ({seen}), but not "
                "when they ran again after a reset; the decoder keeps state from earlier frames"
            )
        good, bad = 0, frame_count(span)
        while bad - good > 1:
            middle = (good + bad) // 2
            if found := self._difference_after_reset(source, span[:middle]):
                bad, difference = middle, found
            else:
                good = middle
        index = span[good]
        # Capturing names the wrong columns, but it also changes the timing, which can hide a fault.
        frame = span[good:bad]
        alone = self._difference_after_reset(source, frame, capture=True)
        if alone := alone or self._difference_after_reset(source, frame):
            return DecoderFault(f"the RTL differs from the model at frame {index}: {alone}", index)
        return DecoderFault(
            f"the RTL differs from the model at frame {index}, but only after frames {span[0]} to "
            f"{index - 1}, so a replay of it alone will agree: {difference}",
            index,
        )
