"""Find the lanes, generators and size of decoder that give a board the most frames a second."""

import logging
import math
from collections.abc import Callable, Iterator, Mapping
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
_GROWTH = 0.9
"""A decoder's LUTs grow with about this power of its speed, since a part of it does not grow at all."""

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Lane:
    """One size of the decoder."""

    decoder: Decoder
    clocks: float
    """For a frame."""
    area: Area
    """By Yosys's count, or until there is one, a low guess."""


@dataclass(frozen=True)
class Candidate:
    lane: Lane
    sizing: Sizing
    clocks: float
    """For a frame, as predicted."""
    rig_area: Area
    """As predicted, without the decoders."""


@dataclass(frozen=True)
class Filling:
    """What is to be filled, and what the user has already chosen."""

    board: Board
    source: FrameSource
    only: str | None
    lanes: int | None
    generators: int | None

    @property
    def budget(self) -> Area:
        return replace(self.board.capacity, luts=int(self.board.capacity.luts * LUT_SHARE))

    def sizing(self, decoder: Decoder, lanes: int, generators: int) -> Sizing:
        beat = self.board.lane_beat
        return sized_for_board(decoder, lanes, generators=generators, only=self.only, lane_beat=beat)


def fill_board(
    filling: Filling,
    decoder: Decoder,
    count_lane: Callable[[Decoder], Area],
    count_rig: Callable[[Decoder, Sizing], Area],
) -> tuple[Decoder, Sizing]:
    """Choose by prediction, and make sure with Yosys's counts of one decoder and of the rig around it."""
    sizes = _usable(filling, decoder.open_sizes() or {1: decoder})
    first = next((size for size, sized in sizes.items() if sized.settings == decoder.settings), min(sizes))
    decoder = sizes[first]
    counted = {first: count_lane(decoder)}
    if len(sizes) == 1 and not _fits(counted[first], filling.budget):
        raise _no_room(filling, counted[first], "one decoder without its rig")
    first_clocks = _lane_clocks(decoder.at(filling.source.channel), filling.only, filling.source)
    log.info(f"at {filling.source.channel} one lane takes {first_clocks:,.2f} clocks a frame")

    # This is Yosys's count of the rig's LUTs over the prediction. It starts low, to try a tight fit.
    error = 0.93
    too_large: list[Candidate] = []
    while True:
        lanes = {
            size: Lane(sized, first_clocks * first / size, _known_or_guessed(size, counted))
            for size, sized in sizes.items()
        }
        left = [
            candidate
            for lane in lanes.values()
            for candidate in candidates(filling, lane)
            # Whatever is no smaller in any respect would not fit either.
            if not any(_at_least(candidate, other) for other in too_large)
        ]
        chosen = best(left, filling.budget, error)
        lane = chosen.lane if chosen else lanes[min(lanes)]
        size = next(size for size in lanes if lanes[size] is lane)
        if size not in counted:
            log.info("trying parallelism: %d", size)
            counted[size] = count_lane(lane.decoder)
            continue

        smallest = (filling.lanes or 1, filling.generators or 1)
        sizing = chosen.sizing if chosen else filling.sizing(lane.decoder, *smallest)
        log.info("trying lanes: %d, generators: %d", sizing.lanes, sizing.generators)
        rig_area = count_rig(lane.decoder, sizing)
        total = rig_area + lane.area * sizing.lanes
        if _fits(total, filling.budget):
            return lane.decoder, sizing
        if chosen is None:
            what = "one lane with one generator" if smallest == (1, 1) else "the smallest rig of this shape"
            raise _no_room(filling, total, what)
        error = rig_area.luts / chosen.rig_area.luts
        too_large.append(chosen)


def _usable(filling: Filling, sizes: Mapping[int, Decoder]) -> dict[int, Decoder]:
    """Keep the sizes that take the lanes and generators that were asked for. Refuse those if none does."""
    usable, refusals = {}, []
    for size, decoder in sizes.items():
        try:
            filling.sizing(decoder, filling.lanes or 1, filling.generators or 1)
            usable[size] = decoder
        except InputError as refusal:
            refusals.append(refusal)
    if not usable:
        raise refusals[-1]
    return usable


def _known_or_guessed(size: int, counted: Mapping[int, Area]) -> Area:
    """Scale the nearest count of LUTs. Block RAM does not follow the size, so none is guessed."""
    if size in counted:
        return counted[size]
    nearest = min(counted, key=lambda other: abs(math.log(other / size)))
    return Area(luts=int(counted[nearest].luts * (size / nearest) ** _GROWTH))


def candidates(filling: Filling, lane: Lane) -> Iterator[Candidate]:
    """List the rigs that are not plainly too large, with their predicted speed and area."""
    board, decoder = filling.board, lane.decoder
    most = board.capacity.luts // max(lane.area.luts, 1)
    if not most:
        return
    manifest, family = decoder.manifest(), board.counted_as
    counts = useful_generators(manifest, sizing_channel(decoder, sources_for(filling.only)))
    for lanes in [filling.lanes] if filling.lanes else range(1, min(most, most_lanes(manifest)) + 1):
        spare = board.capacity - lane.area * lanes
        useful = sorted({groups * count for groups in divisors(lanes) for count in counts})
        for generators in [filling.generators] if filling.generators else useful:
            try:
                sizing = placed(decoder, filling.sizing(decoder, lanes, generators), family, spare)
            except InputError:
                # The beat leaves no use for so many.
                continue
            area = expected_area(decoder, sizing, family)
            if area.luts <= spare.luts:
                times = (lane.clocks / lanes, noise_clocks(decoder, sizing, filling.source.noise))
                clocks = sum(time**_COUPLING for time in times) ** (1 / _COUPLING)
                yield Candidate(lane, sizing, clocks, area)


def best(among: list[Candidate], budget: Area, error: float = 1) -> Candidate | None:
    """Pick the smallest of the fastest that fit, if their rigs' LUTs are `error` times the prediction."""

    def total(candidate: Candidate) -> Area:
        rig = replace(candidate.rig_area, luts=math.ceil(candidate.rig_area.luts * error))
        return rig + candidate.lane.area * candidate.sizing.lanes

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


def _at_least(candidate: Candidate, other: Candidate) -> bool:
    return (
        candidate.lane.clocks <= other.lane.clocks
        and candidate.sizing.lanes >= other.sizing.lanes
        and candidate.sizing.generators >= other.sizing.generators
        and candidate.sizing.groups >= other.sizing.groups
    )


def _no_room(filling: Filling, area: Area, what: str) -> InputError:
    budget = filling.budget
    whole_chip = "--set parallelism=1" if filling.lanes else "--lanes 1"
    return InputError(
        f"there is no rig that fits {filling.board.name}: by Yosys's count {what} takes {area.luts:,} LUTs "
        f"and {area.block_rams:,} block RAMs, where it allows {budget.luts:,} ({LUT_SHARE:.0%}) and "
        f"{budget.block_rams:,}; try --only, {whole_chip} to use the whole chip, or a smaller decoder"
    )
