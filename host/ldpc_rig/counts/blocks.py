"""Blocks of frames, and the unbroken run of them that a shard counts.

A block is an aligned range whose length is a power of two, so any two are nested or disjoint. Offsets here
count from the first frame of the shard.
"""

import functools
from collections.abc import Iterator
from dataclasses import dataclass, replace

from ldpc_rig.counts.tally import Counts

SHARD_FRAMES = 1 << 48
MAX_SHARD = (1 << 15) - 1

_SMALLEST_STEP = 64
_STEPS_PER_DOUBLING = 16


def frame_count(span: range) -> int:
    """Use this and not `len`, which ends at 2^31 on a 32-bit board."""
    return span.stop - span.start


def power_of_two_within(limit: float) -> int:
    return 1 << max(int(limit).bit_length() - 1, 0)


def block_at(offset: int, most_frames: float) -> range:
    """The longest block that starts at `offset` and has at most `most_frames`, but at least one."""
    alignment = offset & -offset or SHARD_FRAMES
    return range(offset, offset + min(alignment, power_of_two_within(most_frames)))


def boundary_step(offset: int) -> int:
    """The distance, at `offset`, between the boundaries at which a stop rule looks at the errors.

    The offset alone fixes them, so where a point stops does not depend on workers, timing or restarts.
    """
    return max(_SMALLEST_STEP, power_of_two_within(offset) // _STEPS_PER_DOUBLING)


@dataclass(frozen=True)
class Prefix:
    """The counts of frames 0 to `frames`, with siblings coalesced: a block for each 1 bit of `frames`.

    The blocks list no failures. Those are kept once, for the whole point.
    """

    blocks: tuple[Counts, ...] = ()

    @functools.cached_property
    def frames(self) -> int:
        return sum(block.frames for block in self.blocks)

    def __iter__(self) -> Iterator[tuple[range, Counts]]:
        offset = 0
        for block in self.blocks:
            yield range(offset, offset + block.frames), block
            offset += block.frames

    def total(self) -> Counts:
        return Counts.sum(self.blocks)

    def extended(self, block: Counts) -> "Prefix":
        if frame_count(block_at(self.frames, block.frames)) != block.frames:
            raise ValueError(f"{block.frames} frames are not a block at offset {self.frames}")
        blocks = list(self.blocks)
        block = replace(block, failures=Counts().failures, signature=None)
        while blocks and blocks[-1].frames == block.frames:
            block = blocks.pop() + block
        return Prefix((*blocks, block))

    def to_last_boundary(self) -> "Prefix":
        step = boundary_step(self.frames)
        return Prefix(tuple(block for block in self.blocks if block.frames >= step))

    def conflict(self, other: "Prefix") -> range | None:
        """The first block that both hold with different counts."""
        for (span, mine), (other_span, theirs) in zip(self, other, strict=False):
            if span == other_span and mine != theirs:
                return span
        return None
