"""What a plot shows, apart from how it is drawn."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple


class Sample(NamedTuple):
    """A `y` of 0 says that no error was seen: only `high` is drawn, as an upper bound."""

    x: float
    y: float
    low: float = 0.0
    high: float = 0.0


class Form(Enum):
    MEASURED = auto()
    """Joined markers, each with a bar for its interval."""
    PUBLISHED = auto()
    """Joined hollow markers."""
    PREDICTED = auto()
    """A dashed line with small hollow markers."""
    AT_LEAST = auto()
    """Markers with an arrow upwards, and no line."""
    DENSE = auto()
    """A line in the band of its intervals."""
    COUNTS = auto()
    """Markers alone."""
    LINEAR = auto()
    """Joined markers on a linear axis, where 0 is a value like any other."""


@dataclass(frozen=True)
class Trace:
    label: str
    form: Form
    samples: Sequence[Sample]
    apart: Sequence[Sample] = ()
    """Beyond a stretch where nothing is known, so the line does not reach them."""
    undetected: Sequence[Sample] = ()

    @property
    def every_sample(self) -> list[Sample]:
        return [*self.samples, *self.apart, *self.undetected]


@dataclass(frozen=True)
class Chart:
    x_title: str
    y_title: str
    logarithmic_x: bool
    traces: Sequence[Trace]
    notes: Sequence[str] = field(default_factory=list)
    """What a reader must know and the picture does not show, such as points left out."""
    whole_x: bool = False
