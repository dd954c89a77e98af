"""From a target to its project and, where the tools are there, to its bitstream."""

import functools
import logging
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path

from ldpc_rig.decoders import Decoder
from ldpc_rig.decoders.notices import announce_settings
from ldpc_rig.errors import ToolError
from ldpc_rig.fpga import ecp5, fit, project, vivado
from ldpc_rig.fpga.area import Area
from ldpc_rig.fpga.clocks import clock_at_most
from ldpc_rig.fpga.filling import Filling, fill_board
from ldpc_rig.fpga.speed import Speed, estimate_speed, speed_point
from ldpc_rig.fpga.synthesis import Synthesis, synthesise_around_decoder, synthesise_decoder
from ldpc_rig.fpga.target import Target
from ldpc_rig.fpga.timing import suggested_mhz
from ldpc_rig.fpga.tools import find_tool, remedy, require_tool
from ldpc_rig.frames import Channel, FrameSource
from ldpc_rig.rig.sizing import Sizing

_ROUTED_MARGIN = 0.95
"""Another run of the router, for another clock, may come out this much slower."""
_REMEDIES = {
    "decoder": "more --lanes would raise it",
    "noise": "more --generators would raise it, and more --lanes allow more of those",
    "link": "it cannot report failures as fast as they come, which ends at a cleaner point",
}

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Choices:
    """What the user has settled of a design that is to fill its board. None leaves a number open."""

    lanes: int | None = None
    generators: int | None = None


@dataclass(frozen=True)
class Built:
    """A step that did not run leaves None."""

    target: Target
    """As it was built."""
    speed: Speed | None = None
    area: Area | None = None
    """By Yosys's count."""
    decoder_delay_ns: float | None = None
    rig_delay_ns: float | None = None
    suggested_mhz: float | None = None
    fmax_mhz: float | None = None
    bitstream: Path | None = None


def build(
    target: Target,
    folder: Path,
    *,
    channel: Channel | None = None,
    fill: Choices | None = None,
    project_only: bool = False,
) -> Built:
    """Write a board's project, and build its bitstream.

    `channel` is the point at which speed is estimated. With `fill`, the design is sized for it anew.
    """
    # Finding a point takes the kernel, which a bare project does not need. A wrong point is refused at once.
    point = functools.cache(
        functools.partial(speed_point, target.decoder, target.rig.sizing.sources, channel)
    )
    if channel is not None:
        point()
    project.check_folder(folder)
    announce_settings({target.decoder: []})
    if not project_only and not target.board.uses_vivado:
        for tool in ecp5.TOOLS:
            require_tool(tool)

    lane = None
    if fill:
        target = _filled(target, point(), fill)
        lane = synthesise_decoder(target.decoder, target.board.counted_as)
    elif not project_only and (lane := _counted_lane(target)):
        fit.check_decoders(target, lane.total)
        target = target.with_rig(target.decoder, target.rig.sizing, lane.total)

    record = target.record().to_text()
    files = (vivado if target.board.uses_vivado else ecp5).project_files(target)
    with project.written(folder, {project.PENDING_RECORD: record, **files}):
        log.info("wrote the project in %s", folder)
        if project_only and not fill:
            return Built(target)
        built = Built(target, _speed(target, point))
        if lane and (fill or target.board.uses_vivado):
            built = _with_estimates(built, lane)
        if built.area and target.board.uses_vivado:
            vivado.write_estimate(folder, built.area)
        if project_only:
            return built
        if target.board.uses_vivado:
            return _build_with_vivado(built, folder)
        return _build_with_open_tools(built, folder, lane)


def _counted_lane(target: Target) -> Synthesis | None:
    """Count one lane's cells.

    Yosys cannot read all that Vivado can, so its failure does not end a build for Vivado.
    """
    try:
        return synthesise_decoder(target.decoder, target.board.counted_as)
    except ToolError as error:
        if not target.board.uses_vivado:
            raise
        log.warning("whether the design fits is left to Vivado: %s", error)
        return None


def _filled(target: Target, source: FrameSource, chosen: Choices) -> Target:
    family = target.board.counted_as

    def count_lane(decoder: Decoder) -> Area:
        return synthesise_decoder(decoder, family).total

    def count_rig(decoder: Decoder, sizing: Sizing) -> Area:
        return synthesise_around_decoder(
            target.with_rig(decoder, sizing, count_lane(decoder)).rig, family
        ).total

    filling = Filling(target.board, source, target.rig.sizing.only, chosen.lanes, chosen.generators)
    decoder, sizing = fill_board(filling, target.decoder, count_lane, count_rig)
    return target.with_rig(decoder, sizing, count_lane(decoder))


def _with_estimates(built: Built, lane: Synthesis) -> Built:
    """Add Yosys's area and delays. A PYNQ board's DMA and buses are not among them."""
    target = built.target
    try:
        rig = synthesise_around_decoder(target.rig, target.board.counted_as)
    except ToolError as error:
        log.warning("whether the design fits is left to Vivado: %s", error)
        return built
    area = rig.total + lane.total * target.lanes
    fit.check_fit(target, area)
    return _with_delays(replace(built, area=area), lane, rig)


def _with_delays(built: Built, lane: Synthesis, rig: Synthesis | None) -> Built:
    if lane.slowest_path is None:
        return built
    decoder_ns = lane.slowest_path.delay_ns
    rig_ns = rig.slowest_path.delay_ns if rig and rig.slowest_path else None
    board, slowest_ns = built.target.board, max(decoder_ns, rig_ns or 0)
    mhz = clock_at_most(board, Fraction(suggested_mhz(slowest_ns, board.family)))
    log.info(f"the logic's delay is {slowest_ns:.1f} ns without wires, which suggests --clock {mhz:g}")
    return replace(built, decoder_delay_ns=decoder_ns, rig_delay_ns=rig_ns, suggested_mhz=mhz)


def _build_with_vivado(built: Built, folder: Path) -> Built:
    tool = find_tool("Vivado")
    if tool is None:
        log.info("Vivado was not found; %s. Or move the project to a machine that has it", remedy("Vivado"))
        return built
    return _routed(built, vivado.run(tool, folder), folder)


def _build_with_open_tools(built: Built, folder: Path, lane: Synthesis | None) -> Built:
    target = built.target
    # The rig is not timed apart here, since nextpnr soon times the whole.
    if lane and built.suggested_mhz is None:
        built = _with_delays(built, lane, None)
    area = ecp5.synthesise(target, folder).total
    fit.check_fit(target, area)
    timing = ecp5.route(target, folder)
    ecp5.pack(folder)
    return _routed(replace(built, area=area), timing.fmax_mhz, folder)


def _routed(built: Built, fmax_mhz: float, folder: Path) -> Built:
    """A routed design says more about the clock than its logic does."""
    target = built.target
    mhz = max(clock_at_most(target.board, Fraction(math.floor(fmax_mhz * _ROUTED_MARGIN))), target.mhz)
    return replace(built, fmax_mhz=fmax_mhz, suggested_mhz=mhz, bitstream=folder / project.BITSTREAM)


def _speed(target: Target, point: Callable[[], FrameSource]) -> Speed | None:
    """A machine that cannot simulate may still build."""
    try:
        speed = estimate_speed(target, point())
    except ToolError as error:
        log.warning("there is no estimate of speed: %s", error)
        return None
    board, kernel = speed.board_frames_per_second, speed.kernel_frames_per_second
    log.info(
        f"at {speed.channel} a frame takes {speed.clocks_per_frame:,.2f} clocks in simulation: about "
        f"{board:,.0f} frames a second at {target.mhz:g} MHz, where one core here gives {kernel:,.0f}"
    )
    log.info("the %s limits the rate; %s", speed.limit, _REMEDIES[speed.limit])
    if board < kernel:
        log.warning(
            "this board would be slower than one core with --on model; --lanes auto or --clock may help"
        )
    return speed
