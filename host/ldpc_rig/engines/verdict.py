"""Decide whether a mismatch on a board is the decoder's fault or the board's."""

from dataclasses import dataclass

from ldpc_rig.counts import Counts
from ldpc_rig.counts.blocks import frame_count
from ldpc_rig.engines.engine import parts
from ldpc_rig.engines.mismatch import BoardFault, RepeatedFault
from ldpc_rig.engines.rtl import RtlEngine
from ldpc_rig.errors import DecoderFault, RigError, ToolError
from ldpc_rig.frames import FrameSource

NEAR_FRAMES = 4096
"""A mismatch is first cornered in so many frames, which are quick to run again and again."""
_PARTS = 16


@dataclass(frozen=True)
class Result:
    """What a board made of some frames: counts, or the fault that its rig reported."""

    source: FrameSource
    span: range
    outcome: Counts | str


class Mismatch(Exception):
    def __init__(self, result: Result, seen: str, index: int | None = None) -> None:
        """`index` is the frame that shows it, in a range too long for the model. -1 if none is known."""
        self.result, self.seen, self.index = result, seen, index


class Judge:
    """Decides whether a mismatch is the board's or the decoder's.

    It remembers results that were right, since a board that can no longer give them has changed.
    """

    def __init__(self, rtl: RtlEngine) -> None:
        self._rtl = rtl
        self._witnesses: dict[str, Result] = {}
        self._most_failures = 0

    def remember(self, source: FrameSource, span: range, counts: Counts) -> None:
        self._witnesses["latest"] = result = Result(source, span, counts)
        if counts.frame_errors > self._most_failures:
            self._witnesses["hardest"], self._most_failures = result, counts.frame_errors

    def verdict(self, mismatch: Mismatch) -> RigError:
        result = mismatch.result
        try:
            self._rtl.rig.forget()
            fault = self._repeated(mismatch)
            if fault is None:
                why = "not in the same way when they ran again"
            elif all(self._run_again(witness) == witness.outcome for witness in self._witnesses.values()):
                repeated = RepeatedFault(str(fault), fault.index)
                repeated.channel = result.source.channel
                return repeated
            else:
                why = "it now also fails on frames that it had got right"
        except ToolError as error:
            why = f"they could not be run again: {error}"
        return BoardFault(
            f"the board differed from the model in frames {result.span[0]} to {result.span[-1]} at "
            f"{result.source.channel} ({mismatch.seen}), and {why}; check its power, cooling and clock"
        )

    def _repeated(self, mismatch: Mismatch) -> DecoderFault | None:
        result, index = mismatch.result, mismatch.index
        source, span = result.source, result.span
        if index is not None:
            start = max(span.start, index + 1 - NEAR_FRAMES)
            span = range(start, min(start + NEAR_FRAMES, span.stop))
        near = self._cornered(source, span)
        first, second = (self._observe(source, near) for _ in range(2))
        if first[0] and first == second:
            try:
                fault = self._rtl.first_mismatch(source, near, first[0])
            except DecoderFault as reported:
                return reported
            return fault if fault.index is not None else None
        if span != result.span and self._run_again(result) == result.outcome:
            return DecoderFault(
                f"the RTL differs from the model whenever frames {result.span[0]} to {result.span[-1]} run "
                f"as one range, though not in a short one, so a replay will agree: {mismatch.seen}",
                None if index == -1 else index,
            )
        return None

    def _cornered(self, source: FrameSource, span: range) -> range:
        """The first short part that differs on its own, or all of `span` if there is none."""
        while (frames := frame_count(span)) > NEAR_FRAMES:
            size = max(-(-frames // _PARTS), NEAR_FRAMES)
            part = next((part for part in parts(span, size) if self._observe(source, part)[0]), None)
            if part is None:
                break
            span = part
        return span

    def _observe(self, source: FrameSource, span: range) -> tuple[str, int | None]:
        """The difference from the model after a reset, and the signature, which tells one from another."""
        self._rtl.rig.reset()
        try:
            run, difference = self._rtl.compare(source, span)
        except DecoderFault as fault:
            return str(fault), None
        return difference, run.counts.signature

    def _run_again(self, result: Result) -> Counts | str:
        self._rtl.rig.reset()
        try:
            return self._rtl.run(result.source, result.span).counts
        except DecoderFault as fault:
            return str(fault)
