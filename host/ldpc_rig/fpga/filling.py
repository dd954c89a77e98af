"""`--lanes auto`: find the lanes and generators that give a board the most frames a second."""

import logging
import math
from collections.abc import Callable, Iterator
from dataclasses import astuple, dataclass, replace

from ldpc_rig.decoders import Decoder
from ldpc_rig.errors import InputError
from ldpc_rig.fpga.area import Area
from ldpc_rig.fpga.board import Board
from ldpc_rig.fpga.noise_rate import noise_clocks
from ldpc_rig.fpga.rig_area import expected_area, placed
from ldpc_rig.fpga.speed import NOISE_BOUND, simulated_clocks
from ldpc_rig.frames import FrameSource
from ldpc_rig.rig import rig_design
from ldpc_rig.rig.sizing import (
    Sizing,
    divisors,
    most_lanes,
    sized_for_board,
    sizing_channel,
    sources_for,
    useful_generators,
)

LUT_SHARE = 0.8
"""The rest is for a PYNQ board's DMA and buses, and for the router."""

_AS_FAST = 1.02
"""Of rigs whose rates are this close, the smallest is chosen."""
_COUPLING = 12
"""Decoders and generators of nearly equal rates wait for each other. This norm of their times fits that."""
_MOST_TRIAL_GENERATORS = 32

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Candidate:
    sizing: Sizing
    clocks: float
    """For a frame, as predicted."""
    rig_area: Area
    """As predicted, without the decoders."""


def fill_board(
    board: Board,
    decoder: Decoder,
    only: str | None,
    source: FrameSource,
    lane_area: Area,
    count_rig: Callable[[Sizing], Area],
) -> Sizing:
    """Choose by prediction, and make sure with `count_rig`: Yosys's count of all but the decoders."""
    budget = replace(board.capacity, luts=int(board.capacity.luts * LUT_SHARE))
    decoder = decoder.at(source.channel)
    smallest = sized_for_board(decoder, generators=1, only=only, lane_beat=board.lane_beat)
    if not _fits(lane_area, budget):
        raise _no_room(board, budget, lane_area, "one decoder without its rig")
    lane_clocks = _lane_clocks(decoder, only, source)
    log.info(f"at {source.channel} one lane takes {lane_clocks:,.2f} clocks a frame")

    left = list(candidates(board, decoder, only, source, lane_area, lane_clocks))
    # This is Yosys's count of LUTs over the prediction. It starts low, so that a tight fit is tried.
    error = 0.93
    while True:
        chosen = best(left, lane_area, budget, error)
        sizing = chosen.sizing if chosen else smallest
        log.info("trying lanes: %d, generators: %d", sizing.lanes, sizing.generators)
        counted = count_rig(sizing)
        total = counted + lane_area * sizing.lanes
        if _fits(total, budget):
            return sizing
        if chosen is None:
            raise _no_room(board, budget, total, "one lane with one generator")
        error = counted.luts / chosen.rig_area.luts
        # Whatever is no smaller in any respect would not fit either.
        left = [other for other in left if not _at_least(other.sizing, sizing)]


def candidates(
    board: Board, decoder: Decoder, only: str | None, source: FrameSource, lane_area: Area, lane_clocks: float
) -> Iterator[Candidate]:
    """List the rigs that are not plainly too large, with their predicted speed and area."""
    manifest, family = decoder.manifest(), board.counted_as
    counts = useful_generators(manifest, sizing_channel(decoder, sources_for(only)))
    for lanes in range(1, min(board.capacity.luts // max(lane_area.luts, 1), most_lanes(manifest)) + 1):
        spare = board.capacity - lane_area * lanes
        for generators in sorted({groups * count for groups in divisors(lanes) for count in counts}):
            try:
                sizing = sized_for_board(
                    decoder, lanes, generators=generators, only=only, lane_beat=board.lane_beat
                )
            except InputError:
                # The board's limit on the beat leaves no use for so many.
                continue
            sizing = placed(decoder, sizing, family, spare)
            area = expected_area(decoder, sizing, family)
            if area.luts <= spare.luts:
                times = (lane_clocks / lanes, noise_clocks(decoder, sizing, source.noise))
                yield Candidate(sizing, sum(time**_COUPLING for time in times) ** (1 / _COUPLING), area)


def best(among: list[Candidate], lane_area: Area, budget: Area, error: float = 1) -> Candidate | None:
    """Pick the smallest of the fastest that fit, if their LUTs are `error` times the prediction."""

    def total(candidate: Candidate) -> Area:
        rig = replace(candidate.rig_area, luts=math.ceil(candidate.rig_area.luts * error))
        return rig + lane_area * candidate.sizing.lanes

    fitting = [candidate for candidate in among if _fits(total(candidate), budget)]
    fastest = min((candidate.clocks for candidate in fitting), default=0)
    as_fast = (candidate for candidate in fitting if candidate.clocks <= fastest * _AS_FAST)
    return min(as_fast, key=lambda candidate: total(candidate).luts, default=None)


def _lane_clocks(decoder: Decoder, only: str | None, source: FrameSource) -> float:
    """Simulate one lane, with more and more generators until they no longer hold it up."""
    counts = useful_generators(decoder.manifest(), sizing_channel(decoder, sources_for(only)))
    counts = [count for count in counts if count <= _MOST_TRIAL_GENERATORS]
    sizing = sized_for_board(decoder, only=only)
    while True:
        clocks = simulated_clocks(decoder, rig_design(decoder, sizing=sizing), source)
        if (
            noise_clocks(decoder, sizing, source.noise) < NOISE_BOUND * clocks
            or sizing.generators >= counts[-1]
        ):
            return clocks
        more = next((count for count in counts if count >= 3 * sizing.generators), counts[-1])
        sizing = sized_for_board(decoder, generators=more, only=only)


def _fits(area: Area, budget: Area) -> bool:
    return all(used <= allowed for used, allowed in zip(astuple(area), astuple(budget), strict=True))


def _at_least(sizing: Sizing, other: Sizing) -> bool:
    return (
        sizing.lanes >= other.lanes
        and sizing.generators >= other.generators
        and sizing.groups >= other.groups
    )


def _no_room(board: Board, budget: Area, area: Area, what: str) -> InputError:
    return InputError(
        f"--lanes auto finds no rig that fits {board.name}: by Yosys's count {what} takes {area.luts:,} LUTs "
        f"and {area.block_rams:,} block RAMs, where it allows {budget.luts:,} ({LUT_SHARE:.0%}) and "
        f"{budget.block_rams:,}; try --only, --lanes 1 to use the whole chip, or a smaller decoder"
    )
