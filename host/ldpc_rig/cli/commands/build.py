"""`build`."""

import argparse
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ldpc_rig.campaign import quantities
from ldpc_rig.channel_kinds import CHANNEL_FLAGS
from ldpc_rig.cli import options, sizing_options
from ldpc_rig.codes import Code
from ldpc_rig.decoders import Decoder
from ldpc_rig.engines.setup import Setup
from ldpc_rig.errors import InputError
from ldpc_rig.files.values import reader
from ldpc_rig.fpga.board import BAUDS, load_board, megahertz
from ldpc_rig.fpga.build import Built, Choices, build
from ldpc_rig.fpga.project import BITSTREAM
from ldpc_rig.fpga.speed import Speed
from ldpc_rig.fpga.target import Target
from ldpc_rig.frames import Channel
from ldpc_rig.frames.choice import choose_channels
from ldpc_rig.links.uart import DEFAULT_BAUD
from ldpc_rig.rig.sizing import sized_for_board


def build_command(args: argparse.Namespace) -> int:

    board = load_board(args.board)
    decoder = options.named_decoder(args)
    fill = None
    if sizing_options.fills_board(args):
        if args.generators is not None:
            raise InputError(
                "--lanes auto chooses the generators too; leave --generators out, or give --lanes N"
            )
        fill = Choices()
    elif decoder.open_sizes():
        generators = None if args.generators is None else quantities.generators(args.generators)
        fill = Choices(quantities.lanes(args.lanes or 1), generators)
    if fill:
        sizing = sized_for_board(decoder, fill.lanes or 1, only=args.only, lane_beat=board.lane_beat)
    else:
        sizing = sizing_options.sizing(args, decoder, board.lane_beat)
    target = Target.of(
        board,
        decoder,
        sizing=sizing,
        clock_mhz=None if args.clock is None else reader("--clock", megahertz)(args.clock),
        baud=None if args.baud is None else reader("--baud", BAUDS)(args.baud),
    )
    folder = Path(args.out or f"build/{board.name}")
    built = build(
        target,
        folder,
        channel=_channel(args, decoder.code),
        fill=fill,
        project_only=args.project_only,
    )
    if args.json:
        options.print_json(_document(folder, built))
    else:
        print(_summary(folder, built, _run_command(decoder, built.target, folder)))
    return 0


def _channel(args: argparse.Namespace, code: Code) -> Channel | None:

    if not (given := options.given(args, *CHANNEL_FLAGS)):
        return None
    channel, *others = choose_channels(code, given)
    if others:
        raise InputError(f"speed is estimated at one point, not {1 + len(others)}; give only one")
    return channel


def _document(folder: Path, built: Built) -> dict[str, Any]:
    target, speed, sizing = built.target, built.speed, built.target.rig.sizing
    return {
        "board": target.board.name,
        "project": str(folder),
        "bitstream": str(built.bitstream) if built.bitstream else None,
        "build_id": target.rig.build_id,
        "lanes": target.lanes,
        "settings": target.decoder.settings,
        "groups": sizing.groups,
        "generators": sizing.generators,
        "sources": sizing.sources,
        "baud": target.baud,
        "clock_mhz": target.mhz,
        "fmax_mhz": built.fmax_mhz,
        "suggested_clock_mhz": built.suggested_mhz,
        "decoder_delay_ns": built.decoder_delay_ns,
        "rig_delay_ns": built.rig_delay_ns,
        "area": asdict(built.area) if built.area else None,
        "estimate": speed and {**vars(speed), "channel": str(speed.channel)},
    }


def _run_command(decoder: Decoder, target: Target, folder: Path) -> str:
    on = ["--on", f"pynq:{folder / BITSTREAM}" if target.board.link == "pynq" else "uart:PORT"]
    if target.baud not in (None, DEFAULT_BAUD):
        on += ["--baud", str(target.baud)]
    return Setup.as_typed(decoder).command("run", *on)


def _summary(folder: Path, built: Built, run: str) -> str:
    target, sizing = built.target, built.target.rig.sizing
    only = f" --only {sizing.only}" if sizing.only else ""
    parallelism = target.decoder.settings.get("parallelism")
    own_size = f" --set parallelism={parallelism}" if parallelism else ""
    lines = [
        f"project    {folder}",
        f"build id   {target.rig.build_id}",
        f"size       --lanes {sizing.lanes} --generators {sizing.generators}{only}{own_size}",
    ]
    if built.area:
        lines.append(
            f"area       {built.area.luts:,} LUTs of {target.board.capacity.luts:,}, by Yosys's count"
        )
    if speed := built.speed:
        lines.append(
            f"estimate   {speed.board_frames_per_second:,.0f} frames a second at {speed.channel}"
            f"{' if the link kept up' if speed.limit == 'link' else ''}; "
            f"the kernel gives {speed.kernel_frames_per_second:,.0f} on one core"
        )
        lines.append(f"limit      {_limit(speed)}")
    if built.bitstream:
        lines.append(f"clock      {target.mhz:g} MHz, met; the design reaches {built.fmax_mhz:.1f}")
        lines.append(f"bitstream  {built.bitstream}")
    else:
        lines.append(f"clock      {target.mhz:g} MHz, not yet timed")
        lines.append(f"bitstream  none yet; {folder / 'README.txt'} says how to build it")
    if built.suggested_mhz and abs(built.suggested_mhz - target.mhz) > 0.01:
        basis = "the routed design" if built.bitstream else "the logic's delay, without wires"
        lines.append(f"suggested  --clock {built.suggested_mhz:g}, estimated from {basis}")
    return "\n".join([*lines, f"then       {run} ..."])


def _limit(speed: Speed) -> str:
    if speed.limit == "link":
        return (
            f"the link, which can report the failures of {speed.link_frames_per_second:,.0f} frames a second"
        )
    return (
        f"the {speed.limit}: a frame takes {speed.clocks_per_frame:,.2f} clocks, "
        f"and its noise alone {speed.noise_clocks_per_frame:,.2f}"
    )
