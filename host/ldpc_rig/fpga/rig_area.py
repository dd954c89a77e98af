"""Predict a rig's area without a tool, and share out a chip's DSP blocks and block RAM.

The prediction is fitted to Yosys's counts by module. It only ranks rigs: what is reported is always counted.
"""

import math
from dataclasses import dataclass, replace

from ldpc_rig.decoders import Decoder
from ldpc_rig.fpga.area import Area
from ldpc_rig.frames import POOL_SIZE
from ldpc_rig.frames.noise import DRAWS_PER_CALL, SEGMENT_BITS
from ldpc_rig.rig.description import BSC, SOFT
from ldpc_rig.rig.sizing import Sizing, takes_whole_frames

_DSPS_A_CORE = 42
_OTHER_MULTIPLIERS = 6
"""For the squared errors and the frame's length."""
_BLOCK_RAMS_KEPT_FREE = 12
"""For a PYNQ board's DMA, or a UART's buffers."""
_BLOCK_RAMS_A_SEARCH = 9
_BLOCK_RAMS_A_HISTOGRAM = 4
_BLOCK_RAM_WORDS = 512
_DEEPEST_LUT_RAM = 64


@dataclass(frozen=True)
class _Luts:
    shared: int
    group: int
    core: int
    core_in_dsp: int
    search: int
    """With the rest of an engine that makes only soft values."""
    placer: int
    hard_value: float
    """These are for each value of a beat: to feed and digest it as one bit, or for each of several bits."""
    soft_bit: float
    scored_value: float
    counted_value: float
    """If the feeder counts the channel's errors."""
    choice: float
    """For one more input to a multiplexer."""
    lut_ram_row: float
    """For one bit of 16 rows."""


_LUTS = {
    "xc7": _Luts(1900, 1450, 1750, 835, 380, 580, 1.45, 2.2, 1.0, 1.6, 0.4, 0.5),
    "ecp5": _Luts(2750, 2300, 2180, 2180, 700, 1400, 2.0, 4.5, 1.9, 2.6, 0.95, 1.5),
}


def placed(decoder: Decoder, sizing: Sizing, family: str, spare: Area) -> Sizing:
    """Move as many adders to DSP blocks, and the codeword pools to block RAM, as `spare` has room for."""
    dsp_cores = (spare.multipliers - _OTHER_MULTIPLIERS) // _DSPS_A_CORE if family == "xc7" else 0
    sizing = replace(sizing, dsp_cores=min(max(dsp_cores, 0), sizing.cores), pool_in_block_ram=True)
    has_room = expected_area(decoder, sizing, family).block_rams <= spare.block_rams - _BLOCK_RAMS_KEPT_FREE
    return replace(sizing, pool_in_block_ram=has_room)


def expected_area(decoder: Decoder, sizing: Sizing, family: str) -> Area:
    """Predict what the rig takes without its decoders. Registers are never short, and are left out."""
    luts = _LUTS[family]
    cores = sizing.dsp_cores * luts.core_in_dsp + (sizing.cores - sizing.dsp_cores) * luts.core
    group = _source(decoder, sizing, luts) + _datapath(decoder, sizing, luts) + _pools(decoder, sizing, luts)
    output_stream = round(sizing.beat_values * luts.choice)
    shared = Area(luts.shared + cores + output_stream, 0, 6, sizing.dsp_cores * _DSPS_A_CORE)
    return shared + group * sizing.groups


def _source(decoder: Decoder, sizing: Sizing, luts: _Luts) -> Area:
    manifest, bits = decoder.manifest(), decoder.value_format.wire_bits
    generators, beat = sizing.group_generators, sizing.beat_values
    # Each row of 32 bits in an engine's slots is a block RAM.
    bsc_bits = min(sizing.group_bsc_generators * SEGMENT_BITS, manifest.max_frame)
    rows = math.ceil(bsc_bits / 32) + generators - sizing.group_bsc_generators
    total = (
        generators * luts.search + luts.placer * (sizing.group_bsc_generators + bsc_bits / SEGMENT_BITS) / 2
    )
    block_rams = generators * _BLOCK_RAMS_A_SEARCH + rows

    if beat < manifest.max_frame and BSC in sizing.sources:
        total += _gearbox(sizing.group_bsc_generators * SEGMENT_BITS, beat) * luts.choice
    if beat < manifest.max_frame and SOFT in sizing.sources:
        total += _gearbox(generators * DRAWS_PER_CALL, beat) * bits * luts.choice
    if SOFT in sizing.sources and not takes_whole_frames(manifest):
        # As in `value_buffer.sv`.
        beats = math.ceil(manifest.max_frame / beat)
        if beat * bits > 576 and beats <= 8:
            total += beat * bits * 1.4 * luts.lut_ram_row
        else:
            block_rams += _block_rams(beat * bits, beats)
    return Area(round(total), 0, block_rams)


def _gearbox(word: int, beat: int) -> float:
    """Count the inputs of the multiplexers that cut words into beats."""
    if beat % word == 0:
        return 0
    return (word + beat) * (3 + 1.5 * math.log2(beat / math.gcd(word, beat)))


def _datapath(decoder: Decoder, sizing: Sizing, luts: _Luts) -> Area:
    manifest, bits = decoder.manifest(), decoder.value_format.wire_bits
    each = luts.scored_value + (luts.hard_value if bits == 1 else luts.soft_bit * bits)
    if bits > 1 or sizing.sources != (BSC,):
        each += luts.counted_value
    # The scorer chooses among the lanes, and among the beats of a whole frame. Any choice takes a LUT.
    choices = sizing.group_lanes * math.ceil(manifest.beat_values / sizing.beat_values)
    if choices > 1:
        each += max((choices - 1) * luts.choice, 1)
    return Area(luts.group + round(each * sizing.beat_values), 0, _BLOCK_RAMS_A_HISTOGRAM)


def _pools(decoder: Decoder, sizing: Sizing, luts: _Luts) -> Area:
    """The feeder and the scorer each read a beat of the pool. A scorer of windows has narrow copies too."""
    beat, frame = sizing.beat_values, decoder.manifest().max_frame
    rows = POOL_SIZE * math.ceil(frame / beat)
    narrow = 3 * _block_rams(32, POOL_SIZE * frame // 32) if sizing.window_values < beat else 0
    marks = 0 if decoder.manifest().fixed_code else 4 * _block_rams(beat, rows // POOL_SIZE)
    if sizing.pool_in_block_ram or rows > _DEEPEST_LUT_RAM:
        return Area(block_rams=2 * _block_rams(beat, rows) + narrow + marks)
    return Area(round(2 * beat * rows / 16 * luts.lut_ram_row), 0, narrow + marks)


def _block_rams(width: int, depth: int) -> int:
    return math.ceil(width / 32) * math.ceil(depth / _BLOCK_RAM_WORDS)
