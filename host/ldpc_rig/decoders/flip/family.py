"""The settings of GDBF and PGDBF, and how they reach the reference, the kernel and the RTL."""

import functools
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.decoders.base import Decoder
from ldpc_rig.decoders.flip import reference
from ldpc_rig.decoders.flip.perturbation import Perturbation, Rng
from ldpc_rig.decoders.flip.tables import code_package, degree_groups
from ldpc_rig.decoders.manifest import Manifest
from ldpc_rig.decoders.settings import Setting, SettingError, Stage, one_of, real_number, whole_number
from ldpc_rig.errors import InputError
from ldpc_rig.frames import MAX_ITERATIONS, Decisions
from ldpc_rig.kernel import KernelRecipe
from ldpc_rig.toolchain.paths import rtl_root

_THESIS_SEQUENCE_LENGTH = 216
_RTL_FILES = (
    "flip_pkg",
    "flip_checks",
    "flip_energy",
    "flip_maximum",
    "flip_lfsr",
    "flip_sequence",
    "flip_decoder",
)


class Gdbf(Decoder):
    name = "gdbf"
    behaviour = 1

    def declared_settings(self) -> Sequence[Setting]:
        return [Setting("iterations", 300, whole_number(0, MAX_ITERATIONS), Stage.RUN)]

    @functools.cached_property
    def perturbation(self) -> Perturbation:
        return Perturbation()

    def reference(self, values: NDArray[np.int8], seeds: NDArray[np.uint64], limit: int) -> Decisions:
        return reference.decode(self.code, self.perturbation, values, seeds, limit)

    def kernel(self) -> KernelRecipe:
        code, perturbation = self.code, self.perturbation
        row_degrees, rows = degree_groups(code.row_starts, code.row_columns)
        column_degrees, columns = degree_groups(code.column_starts, code.column_rows)
        header = [
            code.n,
            code.m,
            perturbation.rng,
            perturbation.sequence_length,
            perturbation.first_iteration,
            perturbation.threshold - 1,  # The highest draw that gives R = 1 always fits 32 bits.
        ]
        return KernelRecipe(
            source=Path(__file__).with_name("kernel.cpp"),
            defines={"ROW_DEGREES": row_degrees, "COLUMN_DEGREES": column_degrees},
            configuration=np.concatenate([np.array(header, np.uint32), rows, columns]),
        )

    def manifest(self) -> Manifest:
        if self.perturbation.rng is Rng.IDEAL:
            raise InputError("rng=ideal has no RTL; use --on model, or set rng=lfsr or rng=ivrg")
        return Manifest(
            top="flip_decoder",
            sources=tuple(rtl_root() / "decoders" / "flip" / f"{name}.sv" for name in _RTL_FILES),
            beat_values=self.code.n,
            max_frame=self.code.n,
            parameters={
                "Rng": int(self.perturbation.rng),
                "SequenceLength": self.perturbation.sequence_length,
            },
            tables={"flip_code_pkg.sv": code_package(self.code)},
            fixed_code=True,
        )

    def config_writes(self, limit: int) -> Sequence[tuple[int, int]]:
        return [(0, limit), (1, self.perturbation.first_iteration), (2, self.perturbation.threshold)]

    def worst_clocks(self, limit: int) -> int:
        # The LFSR fills at least one bit of the sequence a clock.
        return limit + self.perturbation.sequence_length + 2


class Pgdbf(Gdbf):
    name = "pgdbf"

    def check_settings(self) -> None:
        code = self.code
        if self.perturbation.rng is Rng.IVRG and self.perturbation.sequence_length > code.m:
            raise SettingError(
                f"rng=ivrg takes its sequence from the checks, so sequence_length is at most {code.m}",
                "sequence_length",
            )

    def declared_settings(self) -> Sequence[Setting]:
        code = self.code
        whole_circulants = -(-_THESIS_SEQUENCE_LENGTH // code.z) * code.z
        return [
            *super().declared_settings(),
            Setting("rng", "lfsr", one_of("lfsr", "ivrg", "ideal"), Stage.BUILD),
            Setting("p0", 0.7, real_number(0.01, 1), Stage.RUN, only_with=("rng", ("lfsr", "ideal"))),
            Setting(
                "sequence_length",
                min(whole_circulants, code.m, code.n),
                whole_number(1, code.n),
                Stage.BUILD,
                only_with=("rng", ("lfsr", "ivrg")),
            ),
            Setting("warmup", 10, whole_number(0, MAX_ITERATIONS), Stage.RUN),
        ]

    @functools.cached_property
    def perturbation(self) -> Perturbation:
        return Perturbation(
            rng=Rng[str(self.settings["rng"]).upper()],
            p0=float(self.settings.get("p0", 1)),
            sequence_length=int(self.settings.get("sequence_length", 1)),
            warmup=int(self.settings["warmup"]),
        )
