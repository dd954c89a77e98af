"""A project for Vivado. Its Tcl does all the work, so that it needs no Python beside it."""

import json
import logging
import re
from collections.abc import Iterable
from pathlib import Path

from ldpc_rig.decoders.manifest import CORE_FILE
from ldpc_rig.errors import ToolError
from ldpc_rig.fpga.area import Area
from ldpc_rig.fpga.board import PROCESSOR
from ldpc_rig.fpga.project import BITSTREAM, ESTIMATE, TIMING, source_files
from ldpc_rig.fpga.target import Target
from ldpc_rig.fpga.tools import Tool
from ldpc_rig.toolchain.design import read_source
from ldpc_rig.toolchain.paths import shipped_folder

_SCRIPT = "build.tcl"
_OPTIONS = ("-mode", "batch", "-source", _SCRIPT)
_TIMEOUT_S = 25 * 3600
_OUR_LINE = re.compile(r"(ERROR: |WARNING: )?ldpc-rig: (.*)")

log = logging.getLogger(__name__)


def project_files(target: Target) -> dict[str, str]:
    board, sources = target.board, source_files(target)
    vhdl = _swap_in_vhdl(target, sources)
    is_pynq = board.link == "pynq"
    constraints = {f"src/board/{name}": board.files[name] for name in board.constraints}
    scripts = shipped_folder("boards") / "common" / "vivado"
    settings = {
        "part": tcl_word(board.part),
        "link": board.link,
        "top": "bd_wrapper" if is_pynq else target.design.top,
        "clock_mhz": f"{target.mhz:.10g}",
        **({"dma_length_bits": str(target.dma_length_bits)} if is_pynq else {}),
        "constraints": _tcl_list(constraints),
        "sources": _tcl_list(sources),
        "vhdl": _tcl_list(vhdl),
    }
    results = "rig.bit, rig.hwh and rig.json" if is_pynq else "rig.bit and rig.json"
    files = {
        **sources,
        **constraints,
        _SCRIPT: read_source(scripts / _SCRIPT),
        "settings.tcl": "".join(f"set settings({name}) {value}\n" for name, value in settings.items()),
        "README.txt": f"The rig for {board.name} at {target.mhz:g} MHz.\n\n"
        "Move this folder to a machine with Vivado (on Windows to a short path, such as C:\\rig),\n"
        "and run in it:\n\n"
        f"    vivado {' '.join(_OPTIONS)}\n\n"
        f"If timing is met, that leaves {results} here. Keep them together.\n",
    }
    if is_pynq:
        files |= {
            "block_design.tcl": read_source(scripts / "block_design.tcl"),
            PROCESSOR: board.files[PROCESSOR],
        }
    return files


def _swap_in_vhdl(target: Target, sources: dict[str, str]) -> list[str]:
    """Put a user's VHDL in the place of GHDL's Verilog, and list each file's name, library and type."""
    core, listing = target.decoder.manifest().core, []
    if core and core.vhdl:
        del sources[f"src/decoder/{CORE_FILE}"]
        for name, file in core.vhdl.by_name("src/decoder/").items():
            sources[name] = file.text
            library = "xil_defaultlib" if file.library == "work" else file.library
            listing += [name, library, "VHDL 2008" if core.vhdl.standard == "08" else "VHDL"]
    elif core and core.is_vhdl:
        log.warning(
            "a port of the VHDL core has a type that Verilog cannot reach, so Vivado gets GHDL's Verilog"
        )
    return listing


def write_estimate(folder: Path, area: Area) -> None:
    """The project's Tcl warns if Vivado's own count is far from it."""
    lines = (f"set estimate({name}) {getattr(area, name)}\n" for name in ("registers", "block_rams"))
    (folder / ESTIMATE).write_text("".join(lines), encoding="utf-8")


def tcl_word(text: str) -> str:
    """Escape text into one word that Tcl takes as it stands."""
    escaped = re.sub(r"[^\w./-]", lambda match: f"\\u{ord(match[0]):04x}", text)
    return escaped or "{}"


def _tcl_list(words: Iterable[str]) -> str:
    return "[list" + "".join(f" \\\n    {tcl_word(word)}" for word in words) + "]"


def run(vivado: Tool, folder: Path) -> float:
    """Returns the highest clock that the bitstream meets, in MHz."""
    output = folder / "console.log"
    causes: list[str] = []

    def watch(line: str) -> None:
        if match := _OUR_LINE.match(line):
            report = {"ERROR: ": causes.append, "WARNING: ": log.warning}.get(match[1], log.info)
            report(match[2].strip())

    log.info("running Vivado %s; %s shows how far it is", vivado.version, output)
    (folder / TIMING).unlink(missing_ok=True)
    try:
        vivado.run(_OPTIONS, output, doing="Vivado", timeout_s=_TIMEOUT_S, cwd=folder, watch=watch)
    except ToolError:
        if causes:
            raise ToolError(f"in {folder}, {causes[0]}") from None
        raise
    try:
        fmax = float(json.loads((folder / TIMING).read_text(encoding="utf-8"))["fmax_mhz"])
        (folder / BITSTREAM).stat()
    except (OSError, ValueError, KeyError):
        raise ToolError(f"Vivado ended without a timed bitstream; see {output}") from None
    return fmax
