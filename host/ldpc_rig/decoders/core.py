"""A user's core with nothing of the rig's around it, as the wrapper and a testbench take it."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path, PurePath

VHDL_SHELL = "rig_vhdl_core"


@dataclass(frozen=True)
class Streams:
    """What a core with streams has, beside valid and data."""

    in_width: int
    input_header: Sequence[int]
    header_words: int
    trailer_words: int
    iterations_at: int
    converged_at: int
    """The output transfers, from 0, with which the two are read."""
    has_in_ready: bool
    has_out_ready: bool
    has_out_last: bool
    has_status: bool
    setup_addresses: Sequence[int]


@dataclass(frozen=True)
class VhdlFile:
    name: str
    library: str
    text: str


@dataclass(frozen=True)
class VhdlCore:
    """The VHDL itself. Once converted, its last file holds VHDL_SHELL, with the ports of GHDL's Verilog."""

    standard: str
    files: Sequence[VhdlFile]

    @property
    def flags(self) -> list[str]:
        """GHDL's, with which it takes what vendors' tools take."""
        return [f"--std={self.standard}", "-frelaxed", "-fsynopsys"]

    def write_numbered(self, folder: Path) -> list[str]:
        """Write the files for GHDL, under their numbers, and return those names."""
        names = [f"{number}.vhd" for number in range(len(self.files))]
        for name, file in zip(names, self.files, strict=True):
            (folder / name).write_text(file.text, encoding="latin-1", errors="replace")
        return names

    def with_own_names(self, printed: str, folder: Path) -> str:
        """Put the user's names back into what GHDL has printed."""
        return re.sub(
            r"(?<![\w/])(\d+)\.vhd",
            lambda file: os.path.normpath(folder / self.files[int(file[1])].name),
            printed,
        )

    def by_name(self, folder: str) -> dict[str, VhdlFile]:
        """Give each file a plain name of its own in one folder."""
        named: dict[str, VhdlFile] = {}
        for number, file in enumerate(self.files):
            name = folder + re.sub(r"[^\w.-]", "_", PurePath(file.name).name, flags=re.ASCII)
            named[f"{folder}{number}_{name.removeprefix(folder)}" if name in named else name] = file
        return named


@dataclass(frozen=True)
class Core:
    files: Mapping[str, str]
    """Its Verilog, in the order of compilation, and the memories' contents."""
    lines: Sequence[str]
    """They declare nets, and connect the instance `u_core` to them. `user/stream_ports.py` lists those of a
    core with streams. The others have the contract's names, but that `values` holds the core's own LLRs."""
    streams: Streams | None
    """None if it follows the port contract."""
    inputs: Mapping[str, int] = field(default_factory=dict)
    outputs: Mapping[str, int] = field(default_factory=dict)
    """The widths of its ports, by name. The outputs are those that are read."""
    clocks: Sequence[str] = ()
    is_vhdl: bool = False
    vhdl: VhdlCore | None = None
    """None also if a port's type cannot be connected to Verilog."""
