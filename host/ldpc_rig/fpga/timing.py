"""Find the slowest path through a mapped netlist's logic with Yosys, and suggest a clock from it.

The delay counts cells alone, from clock to set-up, and no wires. Ports and black boxes take no time.
"""

import contextlib
import json
import logging
import math
import re
from collections import Counter
from dataclasses import asdict, dataclass
from pathlib import Path

from ldpc_rig.errors import InputError, ToolError, known_names
from ldpc_rig.fpga.cell_delays import DELAYS, has_own_delays, timing_model
from ldpc_rig.fpga.rtlil import has_name_table
from ldpc_rig.fpga.tools import Tool

NETLIST = "mapped.il"
# A mapped register has a serial number for a name, so it takes that of the wire that it drives.
WRITE_NETLIST = (
    "rename -wire -suffix $cell t:FD* t:TRELLIS_FF t:SRL* t:DSP48E1 t:MULT18X18D",
    f"write_rtlil {NETLIST}",
)

# Raise it when the script or the names change, so that cached results are not used.
_REVISION = 1
_RESULT = "slowest_path.json"
_MODELS = "delays.v"
_SCRIPT = "timing.ys"
_REPORT = "timing.txt"
_LOG = "timing.log"
# Yosys would follow a loop for ever, and one through a DSP block is not found beforehand.
_TIMEOUT_S = 900
_LIBRARIES = {"xc7": "+/xilinx/cells_sim.v", "ecp5": "+/lattice/cells_sim_ecp5.v"}
# The 7 series' factor is the top of an estimate, 2.2 to 3. The ECP5's is the worst of three routed decoders:
# 1.7 for min-sum, half of whose delay is a block RAM, 2.3 for GDBF on 155 bits, and 4.2 for GDBF on 1296.
# UltraScale+ is timed with the 7 series' cells, and is assumed to be about 1.8 times as fast.
_ROUTED_PERIOD_PER_DELAY = {"xc7": 3.0, "xcup": 1.7, "ecp5": 4.2}

_CELL = re.compile(r"^  cell \\(?P<kind>\S+) (?P<name>\S+)\n(?P<body>(?:    .*\n)*)", re.MULTILINE)
_INNER_WIRE = re.compile(r"^  wire (\S+)$", re.MULTILINE)
# A port or a parameter may have the same name as a wire.
_NAME = re.compile(r"(?<!connect )(?<!parameter )(?<= )[\\$]\S+")
_PARAMETER = re.compile(r"^    parameter .*\n", re.MULTILINE)
_PORT = re.compile(r"^    connect \\(\S+)", re.MULTILINE)
_STEP = re.compile(r"^ +\d+ +(?P<name>\S.*?)? ?\((?P<what>[^()]*)\)$", re.MULTILINE)

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class SlowestPath:
    delay_ns: float
    start: str
    """A register, memory or port, by its hierarchical name in the RTL."""
    end: str


def suggested_mhz(delay_ns: float, family: str) -> float:
    """Estimate, on the safe side, the clock in whole megahertz that such logic meets once it is routed."""
    if family not in _ROUTED_PERIOD_PER_DELAY:
        raise InputError(
            f"there is no family of FPGAs {family!r}; {known_names(family, _ROUTED_PERIOD_PER_DELAY)}"
        )
    if not delay_ns > 0:
        raise InputError(f"a delay must be above 0 ns, not {delay_ns:g}")
    return float(max(math.floor(1000 / (delay_ns * _ROUTED_PERIOD_PER_DELAY[family])), 1))


def method() -> str:
    """Describe what a result depends on besides the netlist and Yosys, for the key of the cache."""
    return f"{_REVISION} {DELAYS}"


def time_netlist(yosys: Tool, folder: Path, top: str, family: str, black_box: str) -> None:
    """Replace the netlist in `folder` by its slowest path, or by the reason why it has none."""

    def run(commands: list[str]) -> None:
        (folder / _SCRIPT).write_text("\n".join(commands) + "\n", "utf-8")
        yosys.run(["-s", _SCRIPT], folder / _LOG, doing="timing", timeout_s=_TIMEOUT_S, cwd=folder)

    try:
        run(_flattening((folder / NETLIST).read_text("utf-8"), top, black_box))
        netlist = _simplified((folder / NETLIST).read_text("utf-8"))
        (folder / NETLIST).write_text(netlist, "utf-8")
        (folder / _MODELS).write_text(_timing_models(netlist), "utf-8")
        run(_analysis(family))
        result = asdict(_parse((folder / _REPORT).read_text("utf-8", "replace"), netlist, top))
    except ToolError as error:
        reason = str(error).replace(str(folder / _LOG), f"{_LOG} in the cache")
        if re.search(r"Found \d+ SCCs but expected", reason):
            reason = "it has a combinational loop or a latch"
        result = {"failure": reason}
    (folder / _RESULT).write_text(json.dumps(result), "utf-8")
    (folder / NETLIST).unlink()


def read_slowest_path(folder: Path, what: str) -> SlowestPath | None:
    """Read what `time_netlist` found. If it found no path, warn of the reason."""
    reason = f"its timing cannot be read; delete {folder} and try again"
    with contextlib.suppress(OSError, ValueError, TypeError):
        result = json.loads((folder / _RESULT).read_text("utf-8"))
        if "failure" not in result:
            return SlowestPath(**result)
        reason = result["failure"]
    log.warning("there is no logic delay for %s: %s", what, reason)
    return None


def _flattening(netlist: str, top: str, black_box: str) -> list[str]:
    by_name = " -readable" if has_name_table(netlist) else ""
    return [
        f"read_rtlil {NETLIST}",
        "delete t:$print t:$check",
        "setattr -unset keep_hierarchy -unset src",
        "setattr -mod -unset keep_hierarchy",
        "flatten -noscopeinfo",
        f"hierarchy -top {top} -purge_lib",
        f"expose -evert t:{black_box}",
        # `sta` copies a whole bus's arrival times for each bit that it visits.
        "splitnets -ports",
        "opt_clean -purge",
        f"select {top}",
        f"write_rtlil{by_name} -selected {NETLIST}",
    ]


def _analysis(family: str) -> list[str]:
    return [
        f"read_verilog -lib -specify {_LIBRARIES[family]}",
        f"read_verilog -overwrite -lib -specify {_MODELS}",
        f"read_rtlil {NETLIST}",
        "scc -specify -expect 0",
        f"tee -q -o {_REPORT} sta",
    ]


def _simplified(netlist: str) -> str:
    """Drop what would slow `sta` down or mislead it."""
    mentions = Counter(netlist.split())

    def simplified(cell: re.Match[str]) -> str:
        head, _, body = cell[0].partition("\n")
        # `sta` elaborates a cell anew for each set of parameters, and only this one's delays depend on them.
        if cell["kind"] != "DSP48E1":
            body = _PARAMETER.sub("", body)
        # It would also end a path at an output that nothing reads, such as a comparator's sum.
        return head + "\n" + _NAME.sub(lambda name: "1'x" if name[0] in unread else name[0], body)

    unread = {wire for wire in _INNER_WIRE.findall(netlist) if mentions[wire] == 2}
    return _CELL.sub(simplified, netlist)


def _timing_models(netlist: str) -> str:
    ports: dict[str, set[str]] = {}
    for cell in _CELL.finditer(netlist):
        ports.setdefault(cell["kind"], set()).update(_PORT.findall(cell["body"]))
    return "".join(timing_model(kind, ports[kind]) for kind in ports if has_own_delays(kind))


def _parse(report: str, netlist: str, top: str) -> SlowestPath:
    if untimed := re.search(r"'(\S+)' (has no timing arcs|not recognised|is not a black)", report):
        if untimed[1] in ("LDCE", "LDPE"):
            raise ToolError("it has a latch")
        raise ToolError(f"the delay of its {untimed[1]} cells is not known")
    latest = re.search(r"Latest arrival time in .* is (\d+):\n((?:.+\n)+)", report)
    if not latest:
        raise ToolError("no path in it runs through a cell")
    # The steps run from the end back to the start, with the net that each one drives on the line before it.
    end, *steps = _STEP.finditer(latest[2])
    last_net = re.search(r"^ {11}(\S.*)$", latest[2], re.MULTILINE)
    if not steps or not last_net:
        raise ToolError("Yosys's report is in a form that is not known")
    clocked = [step for step in steps if re.search(r"\.(CLK\w*|WCLK|WCK)->|^FD.*\.C->", step["what"])]
    start = clocked[0] if clocked else steps[-1]
    end_name, end_kind = end["name"] or last_net[1], end["what"]
    if end_kind == "<unknown>":
        # The path ends at a pin without a set-up time, such as a DSP block's enable.
        for cell in _CELL.finditer(netlist):
            if last_net[1] in cell["body"].split() and cell["name"].lstrip("\\") != steps[0]["name"]:
                end_name, end_kind = cell["name"], cell["kind"]
    return SlowestPath(
        int(latest[1]) / 1000,
        _rtl_name(start["name"], start["what"], top),
        _rtl_name(end_name, end_kind, top),
    )


def _rtl_name(name: str, what: str, top: str) -> str:
    kind = what.partition(".")[0]
    name = re.sub(r"\$flatten|[\\ ]", "", name)
    if "RAM" in kind or kind in ("DP16KD", "PDPW16KD", "TRELLIS_DPR16X4"):
        # Yosys numbers the cells of a memory.
        name = re.sub(r"(\.\d+)+(\.genblk.*)?$", "", name)
    name, made_up, _ = re.sub(r"\$cell.*", "", name).partition("$")
    if made_up:
        return f"a {kind} in {name.rpartition('.')[0] or top}"
    return name
