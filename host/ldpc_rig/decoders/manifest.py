"""What the rig must know about a decoder's RTL. `docs/port-contract.md` describes the ports."""

import re
from collections.abc import Container, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from ldpc_rig.decoders.core import Core
from ldpc_rig.errors import InputError

CONTRACT_VERSION = 1
CORE_FILE = "rig_user_core.sv"
OPTIONAL_PORTS = frozenset({"seed", "config", "iterations", "converged"})

# The contract's ports: direction, width, name, and the optional group that it belongs to.
PORTS = (
    ("input", "1", "clk_i", None),
    ("input", "1", "rst_i", None),
    ("input", "1", "cfg_valid_i", "config"),
    ("input", "24", "cfg_address_i", "config"),
    ("input", "32", "cfg_data_i", "config"),
    ("input", "1", "in_valid_i", None),
    ("output", "1", "in_ready_o", None),
    ("input", "W*B", "in_values_i", None),
    ("input", "1", "in_last_i", None),
    ("input", "8", "in_tag_i", None),
    ("input", "64", "in_seed_i", "seed"),
    ("output", "1", "out_valid_o", None),
    ("input", "1", "out_ready_i", None),
    ("output", "W", "out_bits_o", None),
    ("output", "1", "out_last_o", None),
    ("output", "8", "out_tag_o", None),
    ("output", "16", "out_iterations_o", "iterations"),
    ("output", "1", "out_converged_o", "converged"),
)

_IDENTIFIER = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")


@dataclass(frozen=True)
class Manifest:
    top: str
    sources: tuple[Path, ...]
    """In the order of compilation."""
    beat_values: int
    """W, the values in a beat. It may be the whole frame, and need not divide it."""
    max_frame: int
    """The longest frame that this build takes."""
    frames_in_flight: int = 1
    """The most frames that the decoder holds at once."""
    values_per_clock: int = 4
    """How many values a clock it uses on average near its waterfall. A board's source is built to keep up."""
    peak_values_per_clock: int = 0
    """The same on a clean channel, if that is more. A simulated source is built to keep up with this."""
    parameters: Mapping[str, int] = field(default_factory=dict)
    tables: Mapping[str, str] = field(default_factory=dict)
    """Text by file name, such as generated packages. It is compiled before the sources."""
    ports: frozenset[str] = OPTIONAL_PORTS
    """Which of the optional ports it has."""
    fixed_code: bool = False
    """Whether the code is built in, rather than loaded at run time."""
    shifts_word: bool = False
    """Whether its word moves one place in each iteration, and is then shifted back one place a clock. The
    top's parameter `ShiftsBack` leaves that out at 0, so that its cost can be counted."""
    contract: int = CONTRACT_VERSION
    core: Core | None = None
    """Of a user's decoder, whose `top` is a wrapper."""

    def __post_init__(self) -> None:
        if self.contract != CONTRACT_VERSION:
            raise InputError(
                f"port contract {self.contract} is not known; this version has {CONTRACT_VERSION}"
            )
        # These names go into generated source.
        for name in (self.top, *self.parameters):
            if not _IDENTIFIER.fullmatch(name):
                raise InputError(f"{name!r} in the manifest is not a SystemVerilog identifier")
        for port in sorted(self.ports - OPTIONAL_PORTS):
            raise InputError(
                f"{port!r} is not an optional port; those are {', '.join(sorted(OPTIONAL_PORTS))}"
            )
        for name in ("beat_values", "max_frame", "frames_in_flight", "values_per_clock"):
            if getattr(self, name) < 1:
                raise InputError(f"a manifest's {name} must be at least 1")


def port_declarations(groups: Container[str], values: str, bits: str) -> str:
    """The contract's ports with these optional groups, for a module's header."""
    widths = {"1": "", "W": f"[{values}-1:0] ", "W*B": f"[{values}*{bits}-1:0] "}
    return ",\n".join(
        f"    {direction} logic {widths.get(width, f'[{width}-1:0] ')}{name}"
        for direction, width, name, group in PORTS
        if group is None or group in groups
    )
