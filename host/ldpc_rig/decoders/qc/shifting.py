"""`architecture=shifting`: the RTL of min-sum in the variable-node shift architecture (Le 2017, 5.3)."""

from collections.abc import Sequence
from dataclasses import dataclass

from ldpc_rig.codes import Code
from ldpc_rig.decoders.manifest import Manifest
from ldpc_rig.decoders.qc import built_in
from ldpc_rig.decoders.qc.arithmetic import Arithmetic
from ldpc_rig.decoders.settings import SHIFTING

_RTL_FILES = ("pkg", "layered", "column", "flooding", "decoder")
_MOST_EDGES = 2**14
"""Each has a register of its own, and in flooding its own logic too."""
_USUAL_ITERATIONS = 3
_MOST_VALUES_A_CLOCK = 64
"""It takes 16 generators to make these, and a board that holds the decoder has no room for more."""


@dataclass(frozen=True)
class Shifting:
    code: Code
    arithmetic: Arithmetic
    llr_bits: int

    def __post_init__(self) -> None:
        built_in.require_fit(self.code, SHIFTING, _MOST_EDGES)

    @property
    def iteration_clocks(self) -> int:
        return len(built_in.layer_degrees(self.code)) if self.arithmetic.layered else 1

    def manifest(self) -> Manifest:
        code, layered = self.code, self.arithmetic.layered

        usual_clocks = 1 + _USUAL_ITERATIONS * (self.iteration_clocks + 1)
        return Manifest(
            top="qc_shift_decoder",
            sources=built_in.sources("qc_shift", _RTL_FILES),
            beat_values=code.n,
            max_frame=code.n,
            values_per_clock=min(-(-code.n // usual_clocks), _MOST_VALUES_A_CLOCK),
            parameters={"Layered": int(layered)},
            tables={"qc_code_pkg.sv": built_in.code_package(code, self.arithmetic, self.llr_bits)},
            ports=frozenset({"config", "iterations", "converged"}),
            fixed_code=True,
            shifts_word=True,
        )

    def config_writes(self, limit: int) -> Sequence[tuple[int, int]]:
        return [(0, limit), (1, int(self.arithmetic.early_stop))]

    def worst_clocks(self, limit: int) -> int:
        return 1 + limit * self.iteration_clocks + min(limit, self.code.z - 1)
