"""Where a decoder runs: what `--on`, `--source` and `--lanes` choose."""

from dataclasses import dataclass
from pathlib import Path

from ldpc_rig.decoders import Decoder
from ldpc_rig.decoders.settings import known_names
from ldpc_rig.engines.engine import Engine
from ldpc_rig.engines.rtl import RtlEngine
from ldpc_rig.engines.software import ReferenceEngine, open_model
from ldpc_rig.errors import InputError
from ldpc_rig.links.verilator import VerilatorLink
from ldpc_rig.links.verilator_build import build_simulation
from ldpc_rig.rig import Rig, rig_design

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

    def open(self, decoder: Decoder, *, waveform: Path | None = None) -> Engine:
        """Builds whatever the cache lacks."""
        if self.on == "reference":
            return ReferenceEngine(decoder)
        if self.on == "model":
            return open_model(decoder)
        library = build_simulation(rig_design(decoder, lanes=self.lanes), waves=waveform is not None)
        model = open_model(decoder, signed=True)
        rig = Rig(VerilatorLink(library, waveform=waveform), decoder)
        return RtlEngine(rig, model, from_chip=self.source == "chip")
