"""Where a decoder runs: what `--on`, `--source` and `--lanes` choose."""

from dataclasses import dataclass
from pathlib import Path

from ldpc_rig.decoders import Decoder
from ldpc_rig.engines.engine import Engine
from ldpc_rig.engines.rtl import RtlEngine
from ldpc_rig.engines.software import ReferenceEngine, open_model
from ldpc_rig.errors import InputError, known_names
from ldpc_rig.links.verilator import VerilatorLink
from ldpc_rig.links.verilator_build import build_simulation
from ldpc_rig.rig import Rig, rig_design
from ldpc_rig.toolchain.compiler import find_compiler
from ldpc_rig.toolchain.verilator import find_verilator

ENGINES = ("model", "reference", "verilator")
SOURCES = ("host", "chip")


@dataclass(frozen=True)
class Placement:
    on: str = "model"
    source: str | None = None
    lanes: int = 1

    def __post_init__(self) -> None:
        if self.on not in ENGINES:
            raise InputError(f"there is no engine {self.on!r} to run on; {known_names(self.on, ENGINES)}")
        if self.source not in (None, *SOURCES):
            raise InputError(f"there is no source {self.source!r}; {known_names(str(self.source), SOURCES)}")
        if not self.is_rtl and (self.source or self.lanes != 1):
            raise InputError(f"a source and lanes belong to RTL, and {self.on} has none; run on verilator")

    @property
    def is_rtl(self) -> bool:
        return self.on == "verilator"

    def build_id(self, decoder: Decoder) -> str:
        """Empty in software. It needs no tool, and refuses settings that have no RTL."""
        return rig_design(decoder, lanes=self.lanes).build_id if self.is_rtl else ""

    def tool_versions(self) -> dict[str, str]:
        versions = {"compiler": find_compiler().version} if self.on != "reference" else {}
        return versions | ({"verilator": find_verilator().version} if self.is_rtl else {})

    def open(self, decoder: Decoder) -> Engine:
        """Builds whatever the cache lacks."""
        if self.on == "reference":
            return ReferenceEngine(decoder)
        if self.on == "model":
            return open_model(decoder)
        model = open_model(decoder, signed=True)
        return RtlEngine(self.open_rig(decoder), model, from_chip=self.source == "chip")

    def open_rig(self, decoder: Decoder, waveform: Path | None = None) -> Rig:
        library = build_simulation(rig_design(decoder, lanes=self.lanes), waves=waveform is not None)
        return Rig(VerilatorLink(library, waveform=waveform), decoder)
