"""One predicted point."""

import math
from dataclasses import dataclass, field
from typing import Any

from ldpc_rig.counts.intervals import Rate
from ldpc_rig.frames import Channel, Frames

FEWEST_EFFECTIVE_SAMPLES = 30


@dataclass(frozen=True)
class Estimate:
    channel: Channel
    method: str
    """`weights`, `plain`, `importance` or `splitting`."""
    rate: Rate
    effective_samples: float
    """As many plain failures would give the same precision. Infinite for an exact figure."""
    lower_bound: bool = False
    confirmed_by: str | None = None
    """`counting` at a nearby point, or the other method."""
    worst: Frames | None = field(default=None, repr=False)
    """The failures that weigh most."""

    @property
    def is_sound(self) -> bool:
        """Whether there is a figure to show."""
        return (
            self.rate.estimate > 0 if self.lower_bound else self.effective_samples >= FEWEST_EFFECTIVE_SAMPLES
        )

    def summary(self) -> dict[str, Any]:
        rate: list[float | None] = [*self.rate] if self.is_sound else [None, None, None]
        if self.lower_bound:
            rate[2] = None
        return {
            "value": float(self.channel.value),
            **dict(zip(("fer", "fer_low", "fer_high"), rate, strict=True)),
            "method": self.method,
            "lower_bound": self.lower_bound,
            "confirmed_by": self.confirmed_by,
            "effective_samples": None
            if math.isinf(self.effective_samples)
            else round(self.effective_samples),
        }
