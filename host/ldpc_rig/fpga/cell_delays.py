"""Give timing arcs to the cells whose own are missing, zero or incomplete in Yosys's libraries."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

_WIDEST_BUS = 64


@dataclass(frozen=True)
class _Delays:
    """The keys are patterns of ports, and the values are picoseconds."""

    outputs: str
    through: Mapping[str, int]
    """From these inputs to every output.

    Clocks are among them, since Yosys keeps only one clocked arc to an output, and drops it if that clock
    is tied off. It also makes a register that gates its own clock show as a loop.
    """
    setup: Mapping[str, int] = field(default_factory=dict)
    """The first that matches counts. Other inputs need no time."""


# The 7 series' figures are those of Yosys's library. Single-port LUT RAMs have none there, and take the
# worst of the dual-port ones. The ECP5's figures are nextpnr's for speed grade 6.
DELAYS = {
    r"FD[CPRS]E(_1)?": _Delays("Q", {"C": 303}, {"CE": 109, "R|S|CLR|PRE": 404}),
    r"RAM(32|64)X1S": _Delays("O", {"WCLK": 1153, r"A\d": 642}, {"WE": 654, "D": 453}),
    r"RAM(128|256)X1S": _Delays("O", {"WCLK": 1550, r"A\d?": 1039}, {"WE": 654, "D": 453}),
    r"RAMB(18|36)E1": _Delays("DO.*|CASCADEOUT.", {"CLK.*": 2454}, {"DI.*": 737, ".*": 566}),
    r"TRELLIS_FF": _Delays("Q", {"CLK": 525}, {"LSR": 424}),
    # nextpnr has no arc from the write clock, so that counts as a register and a LUT, with the LUT of Yosys.
    r"TRELLIS_DPR16X4": _Delays("DO", {"WCK": 525 + 379, "RAD": 379}, {"WRE": 392}),
    r"DP16KD|PDPW16KD": _Delays("DO.*", {"CLK.": 5830}, {".*": 340}),
    # Yosys uses none of the multiplier's registers.
    r"MULT18X18D": _Delays(r"P\d+", {r"[AB]\d+|SIGNED[AB]": 3930}),
}


def has_own_delays(cell: str) -> bool:
    return any(re.fullmatch(pattern, cell) for pattern in DELAYS)


def timing_model(cell: str, ports: Collection[str]) -> str:
    """Write a Verilog module with the arcs of a cell that `has_own_delays`, for the ports that are in use."""
    delays = next(delays for pattern, delays in DELAYS.items() if re.fullmatch(pattern, cell))
    outputs = [port for port in sorted(ports) if re.fullmatch(delays.outputs, port)]
    inputs = [port for port in sorted(ports) if port not in outputs]
    arcs = []
    for port in inputs:
        through = _first_match(delays.through, port)
        if through:
            arcs += [f"({port} *> {output}) = {through};" for output in outputs]
        else:
            # Yosys does not look at the clock of a set-up time, so the port stands in for it.
            arcs.append(f"$setup({port}, posedge {port}[0], {_first_match(delays.setup, port)});")
    declared = [f"input {_range(cell, port)} {port}" for port in inputs]
    declared += [f"output {_range(cell, port)} {port}" for port in outputs]
    return "\n".join(
        [f"module {cell} ({', '.join(declared)});", "specify", *arcs, "endspecify", "endmodule\n"]
    )


def _first_match(delays: Mapping[str, int], port: str) -> int:
    return next((delay for pattern, delay in delays.items() if re.fullmatch(pattern, port)), 0)


def _range(cell: str, port: str) -> str:
    """A port may be declared wider than it is, but every pair of bits costs an arc."""
    if "RAMB" in cell and not port.startswith("CLK"):
        return f"[{_WIDEST_BUS - 1}:0]"
    if cell in ("TRELLIS_DPR16X4", "RAM256X1S"):
        return "[7:0]"
    return "[0:0]"
