"""Count a decoder's area in gate equivalents, with Yosys's own CMOS gates in place of a vendor's library."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass
from pathlib import Path

from ldpc_rig.decoders import Decoder
from ldpc_rig.errors import ToolError
from ldpc_rig.fpga import synthesis
from ldpc_rig.fpga.tools import require_tool
from ldpc_rig.toolchain.cache import cached_build
from ldpc_rig.toolchain.design import Design

HEADINGS = ("Gate equivalents", "Registers", "Memory bits")

_NAND_TRANSISTORS = 4
_REGISTER_TRANSISTORS = 16
# These are the weights of Yosys's `stat -tech cmos`, by which ABC maps too.
_TRANSISTORS = {
    r"\$_NOT_": 2,
    r"\$_(NAND|NOR)_": _NAND_TRANSISTORS,
    r"\$_(AOI|OAI)3_": 6,
    r"\$_(AOI|OAI)4_": 8,
    r"\$_NMUX_": 10,
    r"\$_(XOR|XNOR|MUX)_": 12,
    r"\$(_BUF_|buf|scopeinfo|print|check|meminit(_v2)?|mem(rd|wr)(_v2)?)": 0,
}
_REGISTER = r"\$_(DFF|DFFSR|ALDFF|DLATCH|DLATCHSR|SR)_[NP01]+_"
# It maps for area alone.
_ABC_SCRIPT = "strash;dc2;dch,-f,-C,20;amap,-m"


@dataclass(frozen=True)
class Gates:
    transistors: int = 0
    """Of logic and registers."""
    registers: int = 0
    memory_bits: int = 0
    """Of memories that are written. A chip would have macros for them, so they count as no gates."""

    def __add__(self, other: "Gates") -> "Gates":
        return Gates(*(a + b for a, b in zip(astuple(self), astuple(other), strict=True)))

    def __mul__(self, copies: int) -> "Gates":
        return Gates(*(count * copies for count in astuple(self)))

    @property
    def equivalents(self) -> float:
        """The area in two-input NAND gates."""
        return self.transistors / _NAND_TRANSISTORS


@dataclass(frozen=True)
class ModuleGates:
    name: str
    instances: int
    gates: Gates
    """Of all its instances, without the modules inside them."""


@dataclass(frozen=True)
class GateCount:
    modules: Sequence[ModuleGates]
    """The largest first."""

    @property
    def total(self) -> Gates:
        return sum((module.gates for module in self.modules), Gates())

    def of_module(self, name: str) -> Gates:
        return next(module.gates for module in self.modules if module.name == name)


@dataclass(frozen=True)
class Reordering:
    """What the variable-node shift architecture spends on putting its word back in order."""

    equivalents: float
    """They are part of the decoder's total."""
    most_clocks: int
    """A frame takes one clock for each iteration, modulo Z."""


def count_gates(decoder: Decoder, **parameters: int) -> GateCount:
    """Count the decoder, with these parameters of its top beside those of its manifest."""
    design, options = synthesis.decoder_design(decoder, parameters)
    changed = "".join(f" with {name}={value}" for name, value in parameters.items())
    return count_design(design, options, f"{decoder.name} on {decoder.code.name}{changed}")


def count_design(design: Design, options: Sequence[str], what: str) -> GateCount:
    project, yosys = synthesis.yosys_project(design, options, _mapping(design.top)), require_tool("Yosys")
    folder = cached_build(
        "synthesis",
        [project.fingerprint, yosys.version],
        lambda folder: synthesis.run_project(yosys, project, folder, what),
        f"synthesising {what} into gates with Yosys, which can take minutes",
    )
    return read_gates(folder / synthesis.STATISTICS, design.top)


def count_reordering(decoder: Decoder) -> Reordering | None:
    """Count the decoder with and without its shift back, if it has one."""
    manifest = decoder.manifest()
    if not manifest.shifts_word:
        return None
    # Only the top changes. The other modules map a little differently each time, which must not count.
    whole = count_gates(decoder).of_module(manifest.top)
    without = count_gates(decoder, ShiftsBack=0).of_module(manifest.top)
    return Reordering(
        whole.equivalents - without.equivalents, min(decoder.iteration_limit, decoder.code.z - 1)
    )


def read_gates(file: Path, top: str) -> GateCount:
    modules = []
    for module in synthesis.read_modules(file, top):
        gates = _gates_of_cells(module.cells) + Gates(memory_bits=module.memory_bits)
        modules.append(ModuleGates(module.name, module.instances, gates))
    return GateCount(sorted(modules, key=lambda module: (-module.gates.transistors, module.name)))


def _mapping(top: str) -> list[str]:
    return [
        f"synth -top {top} -run :fine",
        # Tables of constants become logic.
        "memory_map -rom-only",
        "opt -full",
        "techmap",
        "opt -fast",
        # So do enables and synchronous resets, which leaves one kind of register.
        "dffunmap",
        f"abc -g cmos -script +{_ABC_SCRIPT}",
        "opt_clean",
        # Only in this form are a memory's bits counted.
        "memory_unpack",
        f"tee -q -o {synthesis.STATISTICS} stat -json",
    ]


def _gates_of_cells(cells: Mapping[str, int]) -> Gates:
    total = Gates()
    for cell, count in cells.items():
        each = next((weight for kind, weight in _TRANSISTORS.items() if re.fullmatch(kind, cell)), None)
        if re.fullmatch(_REGISTER, cell):
            total += Gates(_REGISTER_TRANSISTORS, registers=1) * count
        elif each is not None:
            total += Gates(each) * count
        else:
            raise ToolError(
                f"Yosys left cells of type {cell}, whose gates are not known; use plain RTL there"
            )
    return total
