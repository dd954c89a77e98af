"""What a search has found."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from ldpc_rig.results import Results


@dataclass(frozen=True)
class Crossing:
    label: str
    value: float | None
    """None if the range has no crossing, or too little was counted."""
    low: float | None
    high: float | None
    """Of the 95% interval. None where the counts give no bound."""
    frames: int
    is_precise: bool
    """Whether the interval is as narrow as was asked."""
    ending: str = "precise"
    """Why the search ended: `precise`, `dropped`, `range`, `frames`, `time` or `interrupt`."""
    rank: int | None = 1
    """Curves that could not be told apart share one. One of which too little is known has none."""
    dropped: bool = False
    """Whether it was clearly worse than the best, and so was not counted further."""
    paired: bool = False
    """Whether the same noise has shown it to be worse than the one before."""


@dataclass(frozen=True)
class Threshold:
    fer: float
    channel: str
    crossings: Sequence[Crossing]
    """The best first."""
    results: Results

    @property
    def value(self) -> float | None:
        return self.crossings[0].value

    @property
    def low(self) -> float | None:
        return self.crossings[0].low

    @property
    def high(self) -> float | None:
        return self.crossings[0].high

    def summary(self) -> dict[str, Any]:
        best = {"value": self.value, "low": self.low, "high": self.high}
        return {
            "fer": self.fer,
            "channel": self.channel,
            **best,
            "frames": sum(crossing.frames for crossing in self.crossings),
            "crossings": [asdict(crossing) for crossing in self.crossings],
            **self.results.summary(),
        }
