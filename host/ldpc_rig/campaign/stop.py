"""When a point has been counted far enough."""

from dataclasses import dataclass

from ldpc_rig.campaign import quantities
from ldpc_rig.counts.blocks import SHARD_FRAMES, Prefix
from ldpc_rig.counts.intervals import frame_error_rate

DEFAULT_ERRORS = 100
DEFAULT_SECONDS = 60.0


@dataclass(frozen=True)
class StopRule:
    """Whichever comes first. Each applies to one shard, over all the runs that added to it."""

    frames: int | None = None
    errors: int | None = None
    seconds: float | None = None
    below: float | None = None
    """A point whose FER is surely below this stops, and one that ends below it ends its curve."""

    @classmethod
    def read(
        cls, frames: object = None, errors: object = None, time: object = None, below: object = None
    ) -> "StopRule":
        floor = None if below is None else quantities.below(below)
        if frames is None and errors is None and time is None:
            return cls(errors=DEFAULT_ERRORS, seconds=None if floor else DEFAULT_SECONDS, below=floor)
        return cls(
            frames=None if frames is None else quantities.frames(frames),
            errors=None if errors is None else quantities.errors(errors),
            seconds=None if time is None else quantities.time(time),
            below=floor,
        )

    @property
    def last_frame(self) -> int:
        return self.frames or SHARD_FRAMES

    @property
    def looks_at_errors(self) -> bool:
        return self.errors is not None or self.below is not None

    def met_by(self, prefix: Prefix, count: str) -> bool:
        """Say whether the counts meet the rule, time aside.

        Errors are judged at the last boundary, wherever the prefix happens to end.
        """
        if prefix.frames >= self.last_frame:
            return True
        if not self.looks_at_errors:
            return False
        judged = prefix.to_last_boundary()
        errors = counted_errors(judged, count)
        if self.errors is not None and errors >= self.errors:
            return True
        if self.below is None or errors >= self.below * judged.frames:
            return False
        return frame_error_rate(errors, judged.frames).high < self.below

    def ends_curve(self, prefix: Prefix, count: str) -> bool:
        """Whether a finished point leaves out the cleaner ones."""
        if self.below is None:
            return False
        fer = frame_error_rate(counted_errors(prefix, count), prefix.frames)
        # With no error seen, only the upper bound says anything.
        return (fer.estimate or fer.high) < self.below


def counted_errors(prefix: Prefix, count: str) -> int:
    return sum(block.info_frame_errors if count == "info" else block.frame_errors for block in prefix.blocks)
