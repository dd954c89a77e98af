"""Choose how many of each part a rig needs to keep its decoders busy. `docs/sizing.md` gives the rules."""

import math
from dataclasses import dataclass, replace

from ldpc_rig.decoders import Decoder, Manifest
from ldpc_rig.errors import InputError, known_names
from ldpc_rig.frames.noise import DRAWS_PER_CALL, SEGMENT_BITS
from ldpc_rig.rig.description import BSC, SOFT, SOURCES

MAX_TAGS = 256

_CALLS_PER_SEGMENT = 1.26
"""At crossover 0.01, where hard-decision decoders are usually run."""
_WHOLE_FRAME_CLOCKS = 3
"""What a fully parallel bit-flipping decoder takes there."""
_OVERLOAD = 1.25
"""A group costs far more than a generator, so its lanes may ask for this much more than it can give."""
_BORROWING_CLOCKS = 24
"""If a frame takes at least this long, its seed and its hash cost a noise generator under a tenth."""
_WINDOW_VALUES = 32
_WIDEST_WHOLE_WINDOW = 64
_MOST_SIMULATED_BSC_GENERATORS = 3
"""For each lane. More would only lengthen the build."""


@dataclass(frozen=True)
class Sizing:
    """The size of a rig. It changes area and speed, and never a count."""

    lanes: int
    groups: int
    """Each has an equal share of the lanes and the generators, and its own source and scoring."""
    generators: int
    """Of noise, in all groups together."""
    sources: tuple[str, ...]
    beat_values: int
    window_values: int
    """How many bits of a wrong beat are counted in a clock."""
    side_cores: int
    """Generators of each group that make only seeds and hashes. With none, a noise generator makes them."""
    dsp_cores: int = 0
    """How many of all the generators have their adders in DSP blocks."""
    pool_in_block_ram: bool = False
    only_simulated: bool = False
    """Whether the generators do without their pipelines, which only a real clock needs."""

    @property
    def only(self) -> str | None:
        """The value of `--only` that gives its sources."""
        return self.sources[0] if len(self.sources) == 1 else None

    @property
    def group_lanes(self) -> int:
        return self.lanes // self.groups

    @property
    def group_generators(self) -> int:
        return self.generators // self.groups

    @property
    def group_bsc_generators(self) -> int:
        """The number of a group's generators that make BSC errors too.

        A beat has no use for more than one a segment.
        """
        if BSC not in self.sources:
            return 0
        return min(self.group_generators, _segments(self.beat_values))

    @property
    def cores(self) -> int:
        return self.generators + self.groups * self.side_cores


def sources_for(only: str | None) -> tuple[str, ...]:
    """Return the on-chip sources that `--only` leaves in a rig."""
    if only is None:
        return SOURCES
    if only not in SOURCES:
        raise InputError(f"--only cannot be {only!r}; {known_names(only, SOURCES)}")
    return (only,)


def takes_whole_frames(manifest: Manifest) -> bool:
    return manifest.fixed_code and manifest.beat_values == manifest.max_frame


def has_frame_registers(manifest: Manifest, sizing: Sizing) -> bool:
    """Whether each lane holds a frame on either side of its decoder. A lone simulated lane gains nothing."""
    return takes_whole_frames(manifest) and not (sizing.only_simulated and sizing.lanes == 1)


def sized_for_board(
    decoder: Decoder,
    lanes: int = 1,
    *,
    generators: int | None = None,
    only: str | None = None,
    lane_beat: int | None = None,
) -> Sizing:
    """Size the smallest rig that keeps up with the decoder's mean rate, or one with these `generators`.

    `lane_beat` limits the values that the rig handles in a clock for each lane that takes whole frames.
    """
    manifest, sources = decoder.manifest(), sources_for(only)
    channel = sizing_channel(decoder, sources)
    _check_lanes(manifest, lanes)
    if generators is None:
        groups, each = _groups_for_demand(manifest, channel, lanes, _demand(decoder, channel))
    else:
        groups = _groups_for_generators(manifest, channel, lanes, generators, lane_beat)
        each = generators // groups

    beat = _widest_beat(manifest, lanes // groups, lane_beat)
    each = min(each, _most_generators(beat, channel))
    if takes_whole_frames(manifest):
        # The beat is as wide as the generators' segments side by side. Any wider would stand idle.
        beat = min(beat, each * SEGMENT_BITS)
    window = beat if beat <= _WIDEST_WHOLE_WINDOW else _WINDOW_VALUES
    sizing = Sizing(lanes, groups, each * groups, sources, beat, window, side_cores=0)
    return replace(sizing, side_cores=_side_cores(manifest, channel, sizing))


def sized_for_simulation(decoder: Decoder, lanes: int = 1) -> Sizing:
    """Size the rig that simulates fastest. Area costs nothing there, and every idle clock costs time."""
    manifest, channel = decoder.manifest(), sizing_channel(decoder, SOURCES)
    _check_lanes(manifest, lanes)
    demand = _demand(decoder, channel)
    if channel == SOFT:
        demand = max(demand, manifest.peak_values_per_clock / DRAWS_PER_CALL)
    else:
        demand = min(demand, _MOST_SIMULATED_BSC_GENERATORS)
    groups, each = _groups_for_demand(manifest, channel, lanes, demand)
    beat = manifest.beat_values
    sizing = Sizing(lanes, groups, each * groups, SOURCES, beat, beat, side_cores=0, only_simulated=True)
    return replace(sizing, side_cores=max(_side_cores(manifest, channel, sizing), 1))


def sizing_channel(decoder: Decoder, sources: tuple[str, ...]) -> str:
    """Return the source for which the generators are counted. The other makes do with them."""
    if len(sources) == 1:
        return sources[0]
    return BSC if decoder.value_format.wire_bits == 1 else SOFT


def useful_generators(manifest: Manifest, channel: str) -> list[int]:
    """List the numbers of generators that make sense in one group, in ascending order."""
    if channel == BSC:
        # The generators take a frame's segments in rounds, and only one round fewer is faster.
        segments = _segments(manifest.beat_values)
        return sorted({math.ceil(segments / rounds) for rounds in range(1, segments + 1)})
    counts = range(1, _most_generators(manifest.beat_values, channel) + 1)
    if takes_whole_frames(manifest) or manifest.beat_values % DRAWS_PER_CALL:
        return list(counts)
    # Their values should fill a beat evenly, since a gearbox costs more than another generator.
    even = [count for count in counts if len(counts) % count == 0]
    return [count for count in counts if count in even or not any(count < e <= 1.5 * count for e in even)]


def most_lanes(manifest: Manifest) -> int:
    return max(MAX_TAGS // manifest.frames_in_flight, 1)


def _check_lanes(manifest: Manifest, lanes: int) -> None:
    if not 1 <= lanes <= most_lanes(manifest):
        raise InputError(f"this decoder runs in 1 to {most_lanes(manifest)} lanes, not {lanes}")


def _segments(bits: int) -> int:
    return math.ceil(bits / SEGMENT_BITS)


def _widest_beat(manifest: Manifest, group_lanes: int, lane_beat: int | None) -> int:
    if lane_beat and takes_whole_frames(manifest):
        return min(manifest.beat_values, lane_beat * group_lanes)
    return manifest.beat_values


def _most_generators(beat: int, channel: str) -> int:
    """A group moves at most a beat in a clock, and this many generators fill one."""
    return math.ceil(beat / (SEGMENT_BITS if channel == BSC else DRAWS_PER_CALL))


def _demand(decoder: Decoder, channel: str) -> float:
    """Estimate the generator calls that one lane uses in a clock."""
    manifest = decoder.manifest()
    values = min(manifest.values_per_clock, manifest.beat_values)
    if decoder.value_format.wire_bits > 1:
        return values / DRAWS_PER_CALL if channel == SOFT else values / SEGMENT_BITS * _CALLS_PER_SEGMENT
    # No affordable soft source keeps up with bit flipping, so that gets the generators of its BSC.
    if takes_whole_frames(manifest):
        return _segments(manifest.max_frame) * _CALLS_PER_SEGMENT / _WHOLE_FRAME_CLOCKS
    return manifest.beat_values / SEGMENT_BITS


def divisors(number: int) -> list[int]:
    return [divisor for divisor in range(1, number + 1) if number % divisor == 0]


def _groups_for_demand(manifest: Manifest, channel: str, lanes: int, demand: float) -> tuple[int, int]:
    """Return the fewest groups that can feed the lanes, and the generators of each."""
    counts = useful_generators(manifest, channel)
    enough = (groups for groups in divisors(lanes) if demand * lanes / groups <= counts[-1] * _OVERLOAD)
    groups = next(enough, lanes)
    return groups, next((count for count in counts if count >= demand * lanes / groups), counts[-1])


def _groups_for_generators(
    manifest: Manifest, channel: str, lanes: int, generators: int, lane_beat: int | None
) -> int:
    """Return the fewest groups that have a use for all these generators."""
    for groups in divisors(math.gcd(lanes, generators)):
        if generators // groups <= _most_generators(
            _widest_beat(manifest, lanes // groups, lane_beat), channel
        ):
            return groups
    most = _most_generators(_widest_beat(manifest, lanes, lane_beat), channel)
    raise InputError(
        f"{generators} generators cannot serve {lanes} lane{'s' if lanes > 1 else ''}: one group can "
        f"use at most {most}, and several groups must have equal shares of both; choose fewer --generators, "
        "or a multiple of a number that divides --lanes"
    )


def _side_cores(manifest: Manifest, channel: str, sizing: Sizing) -> int:
    """Count the cores that the seeds and hashes need, if the group goes as fast as it can."""
    part_values = SEGMENT_BITS if channel == BSC else DRAWS_PER_CALL
    clocks: float = math.ceil(manifest.max_frame / (part_values * sizing.group_generators))
    clocks = max(clocks, math.ceil(manifest.max_frame / sizing.beat_values))
    if has_frame_registers(manifest, sizing):
        # A lane's input register is refilled at most in every second clock.
        clocks = max(clocks, 2 / sizing.group_lanes)
    if clocks >= _BORROWING_CLOCKS:
        return 0
    return 2 if "seed" in manifest.ports and clocks < 2 else 1
