"""Synthesise with Yosys, and count the area by module."""

import functools
import json
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ldpc_rig.decoders import Decoder
from ldpc_rig.errors import InputError, ToolError, known_names
from ldpc_rig.fpga import timing
from ldpc_rig.fpga.area import Area, area_of_cells
from ldpc_rig.fpga.board import load_board
from ldpc_rig.fpga.rig_area import placed
from ldpc_rig.fpga.rtlil import has_name_table, with_equal_modules_merged
from ldpc_rig.fpga.tools import Tool, require_tool
from ldpc_rig.rig.design import common_files, decoder_files, rig_design
from ldpc_rig.rig.sizing import Sizing
from ldpc_rig.toolchain.cache import cached_build
from ldpc_rig.toolchain.design import DATA_SUFFIX, Design, read_source
from ldpc_rig.toolchain.paths import rtl_root

TIMEOUT_S = 4 * 3600
SCRIPT = "synth.ys"
STATISTICS = "cells.json"
DMA_STREAM_WIDTH = 64

# Modules are mapped one by one, so the zeros for a node's missing edges must be put beside its logic.
_MERGE_WIRING = "flatten -noscopeinfo t:flip_wires$*"
_MAPPING = {"xc7": "synth_xilinx -nowidelut -noiopad -noclkbuf", "ecp5": "synth_ecp5 -noflatten -nowidelut"}
# It maps for area, and soon gives up on proving two nets equal. Yosys's own script, or a flat design, takes
# many times as long on a wide decoder or a wide parity.
_ABC_SCRIPT = "&scorr; &sweep; &dc2; &dch -f -r -C 20; &if {W} {D} {R} -a -v; &mfs"
_TYPICAL_BOARDS = {"xc7": "pynq-z2", "ecp5": "ulx3s"}
_READ = "design.il"
_DECODER_IN_RIG = "rig_decoder"
_XC7_DSP_ADDER = "xc7_dsp_adder.v"


@dataclass
class ModuleCells:
    """What all the instances of a module hold, without the modules inside them."""

    name: str
    instances: int = 0
    cells: Counter[str] = field(default_factory=Counter)
    memory_bits: int = 0


@dataclass(frozen=True)
class ModuleArea:
    name: str
    instances: int
    area: Area
    """Of all its instances, without the modules inside them."""


@dataclass(frozen=True)
class Synthesis:
    modules: Sequence[ModuleArea]
    """The largest first."""
    slowest_path: timing.SlowestPath | None = None
    """Through the logic alone. It is None if the design was not timed, or could not be."""

    @property
    def total(self) -> Area:
        return sum((module.area for module in self.modules), Area())


def decoder_design(decoder: Decoder, parameters: Mapping[str, int]) -> tuple[Design, list[str]]:
    """Return the decoder alone, and the options that set its manifest's parameters and these."""
    manifest = decoder.manifest()
    options = [f"-G {name}={value:d}" for name, value in {**manifest.parameters, **parameters}.items()]
    return Design(manifest.top, common_files() | decoder_files(manifest)), options


def synthesise_decoder(decoder: Decoder, family: str) -> Synthesis:
    design, options = decoder_design(decoder, {})
    return synthesise(design, family, options, f"{decoder.name} on {decoder.code.name}")


def synthesise_rig(decoder: Decoder, family: str, sizing: Sizing) -> Synthesis:
    """Synthesise the rig without its decoders, with the DSP blocks and block RAM of a typical board."""
    capacity = load_board(_TYPICAL_BOARDS[family]).capacity
    sizing = placed(
        decoder, sizing, family, capacity - synthesise_decoder(decoder, family).total * sizing.lanes
    )
    return synthesise_around_decoder(
        rig_design(decoder, stream_width=DMA_STREAM_WIDTH, sizing=sizing), family
    )


def synthesise_around_decoder(design: Design, family: str) -> Synthesis:
    return synthesise(
        design, family, [f"--blackboxed-module {_DECODER_IN_RIG}"], "the rig around the decoder"
    )


def yosys_files(top: str, sources: Sequence[str], family: str, *, then: Sequence[str] = ()) -> dict[str, str]:
    """The script and its list of sources. `then` runs on the netlist, which still has its hierarchy."""
    commands = [_reading(top, ()), _MERGE_WIRING, *_mapping(top, family), *then]
    return {SCRIPT: "\n".join(commands) + "\n", "files.f": _listed(sources), **_mapping_files(family)}


def _reading(top: str, options: Sequence[str]) -> str:
    return " ".join(
        ["read_slang -j 1 --keep-hierarchy --unroll-limit 1000000 --top", top, *options, "-f files.f"]
    )


def _listed(sources: Sequence[str]) -> str:
    return "".join(
        f"{json.dumps(name, ensure_ascii=False)}\n"
        for name in sources
        if not name.endswith((".vlt", DATA_SUFFIX))
    )


def _mapping_files(family: str) -> dict[str, str]:
    if family != "xc7":
        return {}
    return {_XC7_DSP_ADDER: read_source(rtl_root() / "mapping" / _XC7_DSP_ADDER)}


def _mapping(top: str, family: str, *, allow_latches: bool = False) -> list[str]:
    if family not in _MAPPING:
        raise InputError(f"there is no family of FPGAs {family!r}; {known_names(family, _MAPPING)}")
    # An ECP5 has no latches. Loops of LUTs in their place can be counted, but should not reach a board.
    latches = " -latches warn" if allow_latches and family == "ecp5" else ""
    adders = []
    if family == "xc7":
        # The front end makes a module of each instance, so all of those are pointed at the one replacement.
        adders = [f"read_verilog -overwrite {_XC7_DSP_ADDER}", "chtype -set dsp_adder t:dsp_adder$*"]
    return [
        *adders,
        f'scratchpad -set abc9.script "+{_ABC_SCRIPT}"',
        # ABC would prove its own mapping, which takes minutes on wide sums and parities.
        "scratchpad -set abc9.verify false",
        # Its last stage only names cells and prints, which is slow.
        f"{_MAPPING[family]}{latches} -top {top} -run :check",
        "blackbox =A:whitebox",
        f"tee -q -o {STATISTICS} stat -json",
    ]


def read_statistics(file: Path, top: str) -> Synthesis:
    found = (ModuleArea(m.name, m.instances, area_of_cells(m.cells)) for m in read_modules(file, top))
    return Synthesis(sorted(found, key=lambda module: (-module.area.luts, module.name)))


def read_modules(file: Path, top: str) -> list[ModuleCells]:
    try:
        statistics = json.loads(file.read_text(encoding="utf-8"))["modules"]
        found: dict[str, ModuleCells] = {}
        _add_module(top, 1, {name.removeprefix("\\"): module for name, module in statistics.items()}, found)
    except (OSError, ValueError, KeyError):
        raise ToolError(
            f"cannot read Yosys's statistics in {file}; delete its folder and try again"
        ) from None
    return list(found.values())


def _add_module(name: str, copies: int, modules: Mapping[str, Any], found: dict[str, ModuleCells]) -> None:
    # The front end makes a module of each instance, named as in fifo$rig.u_core.u_failures.
    plain = re.sub(r"(?<=.)\$.*", "", name)
    module = found.setdefault(plain, ModuleCells(plain))
    module.instances += copies
    module.memory_bits += copies * modules[name].get("num_memory_bits", 0)
    for cell, count in modules[name]["num_cells_by_type"].items():
        if cell == _DECODER_IN_RIG:
            continue
        if cell in modules:
            _add_module(cell, copies * count, modules, found)
        else:
            module.cells[cell] += copies * count


def yosys_project(design: Design, options: Sequence[str], mapping: Sequence[str]) -> Design:
    """Add the scripts that read a design, and that then map it with these commands."""
    scripts = {
        "files.f": _listed(list(design.files)),
        "read.ys": f"{_reading(design.top, options)}\n{_MERGE_WIRING}\nwrite_rtlil {_READ}\n",
        SCRIPT: "\n".join([f"read_rtlil {_READ}", *mapping, ""]),
    }
    return Design(design.top, {**design.files, **scripts})


def run_project(yosys: Tool, project: Design, folder: Path, what: str) -> None:
    project.write(folder)
    # Beside the folder, which does not outlive a failure.
    log = folder.with_suffix(".log")
    run = functools.partial(yosys.run, doing=f"synthesising {what}", timeout_s=TIMEOUT_S, cwd=folder)
    run(["-s", "read.ys"], log)
    if has_name_table((folder / _READ).read_text("utf-8")):
        run(["-p", f"read_rtlil {_READ}; write_rtlil -readable {_READ}"], log)
    (folder / _READ).write_text(with_equal_modules_merged((folder / _READ).read_text("utf-8")), "utf-8")
    run(["-s", SCRIPT], log)
    (folder / _READ).unlink()
    log.unlink()


def synthesise(design: Design, family: str, options: Sequence[str], what: str) -> Synthesis:
    mapping = [*_mapping(design.top, family, allow_latches=True), *timing.WRITE_NETLIST]
    project = Design(design.top, {**yosys_project(design, options, mapping).files, **_mapping_files(family)})
    yosys = require_tool("Yosys")

    def build(folder: Path) -> None:
        run_project(yosys, project, folder, what)
        timing.time_netlist(yosys, folder, design.top, family, _DECODER_IN_RIG)

    notice = f"synthesising {what} for {family} with Yosys, which can take minutes"
    folder = cached_build("synthesis", [project.fingerprint, yosys.version, timing.method()], build, notice)
    counted = read_statistics(folder / STATISTICS, design.top)
    return replace(counted, slowest_path=timing.read_slowest_path(folder, what))
