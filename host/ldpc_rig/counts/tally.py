"""What is counted over a set of frames. Counts are integers and add; rates are only for display."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import zip_longest

import numpy as np
from numpy.typing import NDArray

HISTOGRAM_BINS = 1024
"""The last bin also takes every frame that needed more iterations."""

FAILURE_LIMIT = 10_000
"""Failures are listed up to this many, lowest indices first. The totals stay exact beyond it."""

FAILURE = np.dtype(
    [
        ("index", "<u8"),
        ("bit_errors", "<u4"),
        ("info_bit_errors", "<u4"),
        ("iterations", "<u4"),
        ("converged", "<u4"),
    ]
)
_NO_FAILURES = np.empty(0, FAILURE)

TOTALS = (
    "frames",
    "frame_errors",
    "bit_errors",
    "squared_bit_errors",
    "info_frame_errors",
    "info_bit_errors",
    "squared_info_bit_errors",
    "undetected",
    "channel_errors",
    "iterations",
)
"""What every engine counts, and what they are compared by."""


def lowest_failures(failures: NDArray[np.void]) -> NDArray[np.void]:
    """Keep the first failures by index, up to the limit.

    Those with wrong information bits have an allowance of their own.
    """
    failures = failures[np.argsort(failures["index"], kind="stable")]
    wrong_info = failures["info_bit_errors"] > 0
    keep = wrong_info & (np.cumsum(wrong_info) <= FAILURE_LIMIT)
    keep[:FAILURE_LIMIT] = True
    return failures[keep]


def first_disagreement(one: NDArray[np.void], other: NDArray[np.void], span: range) -> int | None:
    """The lowest index in `span`, which both lists cover, that they list differently."""
    stop = span.stop
    for failures in (one, other):
        if len(failures) >= FAILURE_LIMIT:
            stop = min(stop, int(failures["index"][FAILURE_LIMIT - 1]) + 1)
    one, other = (
        f[(f["index"] >= np.uint64(span.start)) & (f["index"] < np.uint64(stop))] for f in (one, other)
    )
    if np.array_equal(one, other):
        return None
    return int(min(set(one.tolist()) ^ set(other.tolist()))[0])


@dataclass(frozen=True, eq=False)
class Counts:
    frames: int = 0
    frame_errors: int = 0
    bit_errors: int = 0
    squared_bit_errors: int = 0
    """The sum over frames of the squared number of wrong bits, which an honest BER interval needs."""
    info_frame_errors: int = 0
    info_bit_errors: int = 0
    squared_info_bit_errors: int = 0
    undetected: int = 0
    channel_errors: int = 0
    iterations: int = 0
    histogram: tuple[int, ...] = ()
    """Correct frames by the iterations that they took, without trailing zeros."""
    failures: NDArray[np.void] = field(default_factory=lambda: _NO_FAILURES)
    signature: int | None = None
    """See `signature.py`. None if the engine was not asked for one."""
    skipped_checks: int = 0
    """Check-node updates that a skip controller left out. Engines are not compared by it."""

    @classmethod
    def from_failures(
        cls,
        failures: NDArray[np.void],
        histogram: Iterable[int],
        *,
        channel_errors: int,
        iterations: int,
        signature: int | None,
        skipped_checks: int = 0,
    ) -> "Counts":
        """Work out the totals from the list of every failure and the histogram of the other frames."""
        bins = trimmed(histogram)
        weights = failures["bit_errors"].astype(np.uint64)
        info_weights = failures["info_bit_errors"].astype(np.uint64)
        return cls(
            frames=sum(bins) + len(failures),
            frame_errors=len(failures),
            bit_errors=int(weights.sum()),
            squared_bit_errors=int((weights * weights).sum()),
            info_frame_errors=int(np.count_nonzero(info_weights)),
            info_bit_errors=int(info_weights.sum()),
            squared_info_bit_errors=int((info_weights * info_weights).sum()),
            undetected=int(np.count_nonzero(failures["converged"])),
            channel_errors=channel_errors,
            iterations=iterations,
            histogram=bins,
            failures=lowest_failures(failures),
            signature=signature,
            skipped_checks=skipped_checks,
        )

    @classmethod
    def sum(cls, parts: Iterable["Counts"]) -> "Counts":
        parts = [part for part in parts if part.frames]
        if len(parts) < 2:
            return parts[0] if parts else cls()
        lists = [part.failures for part in parts if len(part.failures)]
        signatures = [part.signature for part in parts if part.signature is not None]
        return cls(
            **{name: sum(getattr(part, name) for part in parts) for name in (*TOTALS, "skipped_checks")},
            histogram=tuple(map(sum, zip_longest(*(part.histogram for part in parts), fillvalue=0))),
            failures=lowest_failures(np.concatenate(lists)) if lists else _NO_FAILURES,
            signature=sum(signatures) % 2**64 if len(signatures) == len(parts) else None,
        )

    def __add__(self, other: "Counts") -> "Counts":
        return Counts.sum((self, other))

    def differences(self, other: "Counts") -> list[str]:
        """The names of what differs. Signatures are compared only if both sides have one."""
        names = [name for name in (*TOTALS, "histogram") if getattr(self, name) != getattr(other, name)]
        if not np.array_equal(self.failures, other.failures):
            names.append("failures")
        if None not in (self.signature, other.signature) and self.signature != other.signature:
            names.append("signature")
        return names

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Counts) and not self.differences(other)


def trimmed(histogram: Iterable[int]) -> tuple[int, ...]:
    bins = list(histogram)
    while bins and not bins[-1]:
        bins.pop()
    return tuple(bins)
