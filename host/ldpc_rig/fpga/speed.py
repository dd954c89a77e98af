"""Estimate a board's frames a second and what limits them, and time the kernel on the same frames."""

import time
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass

from ldpc_rig.decoders import Decoder
from ldpc_rig.engines.engine import Engine
from ldpc_rig.engines.placement import Placement
from ldpc_rig.engines.rtl import RtlEngine
from ldpc_rig.engines.software import open_model
from ldpc_rig.engines.unchecked import UncheckedEngine
from ldpc_rig.errors import InputError
from ldpc_rig.fpga.noise_rate import noise_clocks
from ldpc_rig.fpga.target import Target
from ldpc_rig.frames import Awgn, Bsc, Channel, FrameSource
from ldpc_rig.frames.choice import first_failing
from ldpc_rig.links.verilator import VerilatorLink
from ldpc_rig.links.verilator_build import build_simulation
from ldpc_rig.rig import Rig, rig_design
from ldpc_rig.rig.description import BSC, source_name
from ldpc_rig.rig.design import RigDesign
from ldpc_rig.rig.sizing import sizing_channel

NOISE_BOUND = 0.92
"""Generators that are busy for this share of the time limit the rate."""
UART_BYTES_A_FAILURE = 25
"""Five numbers of the longest kind."""

_UART_BITS_A_BYTE = 10
_PYNQ_FAILURES_A_SECOND = 5000
"""An assumption: each takes six register accesses from Python on the board's processor."""
_CLEAN_FRAMES = (32, 2048)
_SIMULATED_CLOCKS = 300_000
_MOST_SIMULATED_FRAMES = 65_536
_TIMED_S = 0.3


@dataclass(frozen=True)
class Speed:
    channel: Channel
    clocks_per_frame: float
    board_frames_per_second: float
    """With the on-chip source, and a link that never holds the rig up."""
    kernel_frames_per_second: float
    """On one core of this machine."""
    noise_clocks_per_frame: float
    """What the generators alone would take."""
    link_frames_per_second: float | None
    """The most whose failures the link can report. It is None if no frame was seen to fail."""
    limit: str
    """What sets the rate: "decoder", "noise" or "link"."""


def estimate_speed(target: Target, source: FrameSource) -> Speed:
    """The simulated frames are checked, so a faulty decoder raises DecoderFault before any synthesis."""
    decoder, rig = target.decoder.at(source.channel), target.rig
    # A UART's bridge is left out, since the streams are idle.
    design = rig_design(decoder, stream_width=rig.description.stream_width, sizing=rig.sizing)
    clocks = simulated_clocks(decoder, design, source)
    noise = noise_clocks(decoder, rig.sizing, source.noise)
    with closing(Placement().open(decoder)) as kernel:
        kernel_rate, error_rate = _time_kernel(kernel, source)
    board_rate = target.mhz * 1e6 / clocks
    link_rate = _failures_a_second(target) / error_rate if error_rate else None
    if link_rate is not None and link_rate < board_rate:
        limit = "link"
    else:
        limit = "noise" if noise >= NOISE_BOUND * clocks else "decoder"
    return Speed(source.channel, clocks, board_rate, kernel_rate, noise, link_rate, limit)


def speed_point(decoder: Decoder, sources: Sequence[str], channel: Channel | None) -> FrameSource:
    """Return the frames of `channel`, or else of the noisiest point at which errors are rare.

    A board's work begins there.
    """
    if channel is not None:
        if not channel.is_one_table:
            raise InputError(
                "symbols and repetitions come from the host, so the chip has no speed for them; give a "
                "point of BPSK"
            )
        source = FrameSource.create(decoder.code, channel, decoder.value_format)
        if source_name(source.noise) not in sources:
            raise InputError(
                f"with --only {sources[0]} the rig cannot make the noise of {channel}; "
                f"give a point of the other kind, or --only {source_name(source.noise)}"
            )
        return source
    ladder = (Bsc if sizing_channel(decoder, tuple(sources)) == BSC else Awgn).ladder(decoder.code.rate)

    def fails(tried: Channel) -> bool:
        source = FrameSource.create(decoder.code, tried, decoder.value_format)
        runs = _CLEAN_FRAMES if decoder.kernel() else _CLEAN_FRAMES[:1]
        with closing(Placement().open(decoder.at(tried))) as kernel:
            return any(kernel.count(source, range(frames)).counts.frame_errors for frames in runs)

    last_clean = ladder[max(first_failing(ladder, fails) - 1, 0)]
    return FrameSource.create(decoder.code, last_clean, decoder.value_format)


def simulated_clocks(decoder: Decoder, design: RigDesign, source: FrameSource) -> float:
    """Measure the clocks a frame by the difference of two runs, which leaves out the start and the end."""
    with closing(VerilatorLink(build_simulation(design))) as link:
        rig = Rig(link, decoder)
        rtl: Engine = UncheckedEngine(rig, from_chip=True)
        if decoder.has_model:
            rtl = RtlEngine(rig, open_model(decoder, signed=True), from_chip=True)
        few = 32 * design.sizing.lanes
        first = rtl.count(source, range(few)).cycles
        # Each lane makes the simulation slower, and gives as many more frames a clock.
        clocks = _SIMULATED_CLOCKS // design.sizing.lanes
        many = max(min(clocks * few // first, _MOST_SIMULATED_FRAMES), 4 * few)
        more_clocks = rtl.count(source, range(many)).cycles - first
    # No group finishes more than a frame a clock.
    return max(more_clocks / (many - few), 1 / design.sizing.groups)


def _failures_a_second(target: Target) -> float:
    if target.baud is None:
        return _PYNQ_FAILURES_A_SECOND
    return target.baud / _UART_BITS_A_BYTE / UART_BYTES_A_FAILURE


def _time_kernel(kernel: Engine, source: FrameSource) -> tuple[float, float]:
    """Return its frames a second, and the share of those frames that failed."""
    frames = 64
    kernel.load(source)
    while True:
        started = time.process_time()
        failures = kernel.count(source, range(frames)).counts.frame_errors
        if (seconds := time.process_time() - started) >= _TIMED_S:
            return frames / seconds, failures / frames
        frames *= 2 if seconds > _TIMED_S / 8 else 8
