"""The settings of the CN-VN decoder, and how they reach the reference, the kernel and the RTL."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.codes import Code
from ldpc_rig.decoders.base import Decoder
from ldpc_rig.decoders.manifest import Manifest
from ldpc_rig.decoders.nb_hybrid import reference, tables
from ldpc_rig.decoders.nb_hybrid.wiring import SYMBOL_BITS, why_not_wired
from ldpc_rig.decoders.settings import Setting, Stage
from ldpc_rig.files.values import real_number, whole_number
from ldpc_rig.frames import MAX_ITERATIONS, Decisions, ValueFormat, Values
from ldpc_rig.kernel import KernelRecipe
from ldpc_rig.toolchain.paths import rtl_root

_VALUE_BITS = 5
_BEAT_SYMBOLS = 8
_PIPELINE_CLOCKS = 32


class NbHybrid(Decoder):
    name = "nb-hybrid"
    behaviour = 1
    can_tie = True

    @classmethod
    def why_not(cls, code: Code) -> str | None:
        return why_not_wired(code)

    def declared_settings(self) -> Sequence[Setting]:
        return [
            Setting("iterations", 30, whole_number(0, MAX_ITERATIONS), Stage.RUN),
            Setting("llr_scale", 1.75, real_number(0.01, 1000), Stage.RUN),
        ]

    @property
    def value_format(self) -> ValueFormat:
        return ValueFormat(_VALUE_BITS, float(self.settings["llr_scale"]))

    def reference(self, values: Values, seeds: NDArray[np.uint64], limit: int) -> Decisions:
        return reference.decode(self.code, values, limit)

    def kernel(self) -> KernelRecipe:
        return KernelRecipe(Path(__file__).with_name("kernel.cpp"), {}, tables.kernel_words(self.code))

    def manifest(self) -> Manifest:
        folder = rtl_root() / "decoders" / "nb_hybrid"
        packages = (folder / "nb_pkg.sv", folder / "nb_schedule_pkg.sv")
        return Manifest(
            top="nb_decoder",
            sources=(*packages, *sorted(set(folder.glob("*.sv")) - set(packages))),
            beat_values=_BEAT_SYMBOLS * SYMBOL_BITS,
            max_frame=self.code.binary.n,
            # One comes in, two are being decoded, and two wait to leave.
            frames_in_flight=5,
            values_per_clock=8,
            peak_values_per_clock=24,
            tables={
                "nb_field_pkg.sv": tables.field_package(self.code),
                "nb_code_pkg.sv": tables.code_package(self.code),
            },
            ports=frozenset({"config", "iterations", "converged"}),
            fixed_code=True,
        )

    def config_writes(self, limit: int) -> Sequence[tuple[int, int]]:
        return [(0, limit)]

    def worst_clocks(self, limit: int) -> int:
        # Each iteration may wait for one of the other frame.
        return (limit + 1) * (2 * self.code.m + _PIPELINE_CLOCKS)
