"""The open flow for an ECP5: Yosys, nextpnr and ecppack."""

import json
import logging
import shutil
from dataclasses import dataclass
from pathlib import Path

from ldpc_rig.decoders.settings import has_fixed_architecture
from ldpc_rig.errors import ToolError
from ldpc_rig.fpga import synthesis
from ldpc_rig.fpga.ecp5_part import device_options
from ldpc_rig.fpga.project import BITSTREAM, PENDING_RECORD, RECORD, TIMING, source_files
from ldpc_rig.fpga.target import Target
from ldpc_rig.fpga.tools import require_tool
from ldpc_rig.rig.sizing import takes_whole_frames

TOOLS = ("Yosys", "nextpnr", "ecppack")
NETLIST = "netlist.json"

_PINS = "pins.lpf"
_CONFIGURATION = "routed.config"
_DRAFT = "draft.bit"
_CONGESTED_BITS = 512
_ROUTING_TIMEOUT_S = 12 * 3600

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Timing:
    fmax_mhz: float
    slowest_path: str


def project_files(target: Target) -> dict[str, str]:
    sources, board = source_files(target), target.board
    then = ["flatten", "opt_clean -purge", f"write_json {NETLIST}"]
    commands = (
        ["yosys", "-s", synthesis.SCRIPT],
        ["nextpnr-ecp5", *_routing_options(target)],
        ["ecppack", "--compress", _CONFIGURATION, BITSTREAM],
        ["cp", PENDING_RECORD, RECORD],
    )
    return {
        **sources,
        **synthesis.yosys_files(target.design.top, list(sources), "ecp5", then=then),
        _PINS: "\n".join(board.files[name] for name in board.constraints),
        "README.txt": f"The rig for {board.name} at {target.mhz:g} MHz. To build it by hand:\n\n"
        + "".join(f"    {' '.join(command)}\n" for command in commands),
    }


def synthesise(target: Target, folder: Path) -> synthesis.Synthesis:
    log.info("synthesising with Yosys, which can take minutes")
    require_tool("Yosys").run(
        ["-s", synthesis.SCRIPT],
        folder / "yosys.log",
        doing="synthesis",
        timeout_s=synthesis.TIMEOUT_S,
        cwd=folder,
    )
    return synthesis.read_statistics(folder / synthesis.STATISTICS, target.design.top)


def route(target: Target, folder: Path) -> Timing:
    """Place and route the design, and raise ToolError if the clock is missed."""
    log.info("placing and routing with nextpnr; %s shows how far it is", folder / "nextpnr.log")
    (folder / TIMING).unlink(missing_ok=True)
    require_tool("nextpnr").run(
        # Without it, nextpnr fails before it says what clock it did reach.
        [*_routing_options(target), "--timing-allow-fail"],
        folder / "nextpnr.log",
        doing="placing and routing",
        timeout_s=_ROUTING_TIMEOUT_S,
        cwd=folder,
    )
    timing = _read_timing(folder / TIMING)
    if timing.fmax_mhz < target.mhz:
        raise ToolError(
            f"the routed design reaches {timing.fmax_mhz:.2f} MHz and misses {target.mhz:g}, so there is no "
            f"bitstream; try --clock {int(timing.fmax_mhz * 0.95) or 1}. The slowest path is "
            f"{timing.slowest_path}; see {folder / 'nextpnr.log'}"
        )
    return timing


def pack(folder: Path) -> None:
    require_tool("ecppack").run(
        ["--compress", _CONFIGURATION, _DRAFT],
        folder / "ecppack.log",
        doing="packing the bitstream",
        timeout_s=3600,
        cwd=folder,
    )
    shutil.copyfile(folder / PENDING_RECORD, folder / RECORD)
    (folder / _DRAFT).replace(folder / BITSTREAM)


def _routing_options(target: Target) -> list[str]:
    return [
        *device_options(target.board.part),
        *("--json", NETLIST, "--lpf", _PINS, "--textcfg", _CONFIGURATION, "--report", TIMING),
        # A decoder that is built for one code fills the chip, and this placer then needs less wire.
        *(("--placer", "static") if has_fixed_architecture(target.decoder.settings) else ()),
        *("--router", _router(target), "--freq", f"{target.mhz:g}", "--seed", "1"),
    ]


def _router(target: Target) -> str:
    """Choose router2 for a large parallel decoder, as it routes a bare one sooner. On QC it never ends."""
    manifest = target.decoder.manifest()
    return "router2" if takes_whole_frames(manifest) and manifest.max_frame > _CONGESTED_BITS else "router1"


def _read_timing(file: Path) -> Timing:
    try:
        report = json.loads(file.read_text(encoding="utf-8"))
        fmax, clock = min((float(found["achieved"]), name) for name, found in report["fmax"].items())
        for path in report["critical_paths"]:
            if path["from"].endswith(clock) and path["to"].endswith(clock):
                nets = [step["net"] for step in path["path"] if "net" in step] or ["one cell"]
                return Timing(fmax, f"from {nets[0]} to {nets[-1]}")
        return Timing(fmax, "not reported")
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        raise ToolError(
            f"nextpnr left no clock's timing in {file}; check that the board's top uses its clock"
        ) from None
