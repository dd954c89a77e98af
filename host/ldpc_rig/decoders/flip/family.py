"""The settings of GDBF and PGDBF, and how they reach the reference, the kernel and the RTL."""

import functools
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.decoders.base import Decoder
from ldpc_rig.decoders.flip import reference
from ldpc_rig.decoders.flip.momentum import Momentum, parse_momentum
from ldpc_rig.decoders.flip.perturbation import NEVER, Perturbation, Rng
from ldpc_rig.decoders.flip.tables import (
    code_package,
    kernel_graph,
    rtl_sources,
    sizes_package,
    variant_package,
)
from ldpc_rig.decoders.flip.wires import plane_width, wires_module
from ldpc_rig.decoders.manifest import Manifest
from ldpc_rig.decoders.settings import AnyBut, Setting, SettingError, Stage, Value
from ldpc_rig.errors import InputError
from ldpc_rig.files.values import one_of, real_number, whole_number
from ldpc_rig.frames import MAX_ITERATIONS, Decisions
from ldpc_rig.kernel import KernelRecipe

_THESIS_SEQUENCE_LENGTH = 216
_SHARED_RTL = ("flip_checks", "flip_momentum", "flip_energy", "flip_maximum")
_CONVENTIONAL_RTL = ("flip_register", "flip_lfsr", "flip_sequence", "flip_phases", "flip_decoder")
_GENERATORS = ("lfsr", "ivrg", "ideal")


class Gdbf(Decoder):
    name = "gdbf"
    behaviour = 1

    def declared_settings(self) -> Sequence[Setting]:
        return [Setting("iterations", 300, whole_number(0, MAX_ITERATIONS), Stage.RUN)]

    @functools.cached_property
    def perturbation(self) -> Perturbation:
        return Perturbation()

    @property
    def momentum(self) -> Momentum | None:
        return None

    @property
    def depends_on_errors_alone(self) -> bool:
        return self.perturbation.rng is Rng.NONE

    def reference(self, values: NDArray[np.int8], seeds: NDArray[np.uint64], limit: int) -> Decisions:
        return reference.decode(self.code, self.perturbation, self.momentum, values, seeds, limit)

    def kernel(self) -> KernelRecipe:
        code, perturbation, momentum = self.code, self.perturbation, self.momentum
        defines, graph = kernel_graph(code)
        if momentum:
            defines["DISCOUNTS"] = ",".join(map(str, momentum.discounts))
            defines["CHANNEL_WEIGHT"] = str(momentum.channel_weight)
            defines["LEVEL_BITS"] = str(momentum.level_bits(code))
        header = [
            code.n,
            code.m,
            perturbation.rng,
            code.z if perturbation.rng.shifts_nodes else perturbation.sequence_length,
            perturbation.first_iteration,
            perturbation.threshold - 1,  # The highest draw that gives R = 1 always fits 32 bits.
            perturbation.threshold_step % 2**32,
            perturbation.attempt_length,
            perturbation.phase_length,
        ]
        units = perturbation.flipping_units(code).ravel() if perturbation.rng.shifts_nodes else np.empty(0)
        words = np.concatenate([np.array(header, np.uint32), graph, np.array(units, np.uint32)])
        return KernelRecipe(Path(__file__).with_name("kernel.cpp"), defines, words)

    def manifest(self) -> Manifest:
        perturbation, code = self.perturbation, self.code
        if perturbation.rng is Rng.IDEAL:
            raise InputError("rng=ideal has no RTL; use --on model, or set another rng")
        shifting = perturbation.rng.shifts_nodes
        parameters = {"Rng": int(perturbation.rng), "SequenceLength": perturbation.sequence_length}
        modules = [*_SHARED_RTL, *(["flip_vnsa_decoder"] if shifting else _CONVENTIONAL_RTL)]
        if code.z > 1:
            width, tables = code.z, {"flip_code_pkg.sv": code_package(code)}
            modules.insert(0, "flip_wires")
        else:
            width = plane_width(code)
            tables = {
                "flip_code_pkg.sv": sizes_package(code, width),
                "flip_wires.sv": wires_module(code, width),
            }
        return Manifest(
            top="flip_vnsa_decoder" if shifting else "flip_decoder",
            sources=rtl_sources(*modules),
            beat_values=code.n,
            max_frame=code.n,
            parameters={} if shifting else parameters,
            tables={
                **tables,
                "flip_variant_pkg.sv": variant_package(code, width, perturbation, self.momentum),
            },
            ports=frozenset({"config", "iterations", "converged", *(["seed"] if not shifting else [])}),
            fixed_code=True,
            shifts_word=shifting,
        )

    def config_writes(self, limit: int) -> Sequence[tuple[int, int]]:
        signal = self.perturbation
        return list(enumerate((limit, signal.first_iteration, signal.threshold, signal.attempt_length)))

    def worst_clocks(self, limit: int) -> int:
        # In each phase the LFSR fills at least one bit of the sequence a clock. VNSA shifts back at the end.
        phases = self.perturbation.phase_of(limit) + 1
        return limit + phases * (self.perturbation.sequence_length + 2) + self.code.z


class Pgdbf(Gdbf):
    name = "pgdbf"

    def declared_settings(self) -> Sequence[Setting]:
        code = self.code
        whole_circulants = -(-_THESIS_SEQUENCE_LENGTH // code.z) * code.z
        generated, drawn = ("rng", _GENERATORS), ("rng", ("lfsr", "ideal"))
        return [
            *super().declared_settings(),
            Setting("rng", "lfsr", one_of("lfsr", "ivrg", "vnsa", "vnsa-im", "ideal"), Stage.BUILD),
            Setting(
                "momentum",
                False,
                functools.partial(parse_momentum, code),
                Stage.BUILD,
                only_with=generated,
                is_extra=True,
            ),
            Setting(
                "channel_weight",
                Momentum.preset(code).channel_weight,
                whole_number(0, 15),
                Stage.BUILD,
                only_with=("momentum", AnyBut(False)),
            ),
            Setting(
                "p0",
                lambda settings: 0.9 if settings.get("momentum") else 0.7,
                real_number(0.01, 1),
                Stage.RUN,
                only_with=("rng", AnyBut("ivrg")),
            ),
            Setting("p0_step", 0.0, real_number(-0.49, 0.49), Stage.BUILD, only_with=drawn, is_extra=True),
            Setting(
                "p0_every",
                100,
                whole_number(1, MAX_ITERATIONS),
                Stage.BUILD,
                only_with=("p0_step", AnyBut(0)),
            ),
            Setting(
                "sequence_length",
                min(whole_circulants, code.m, code.n),
                whole_number(1, code.n),
                Stage.BUILD,
                only_with=("rng", ("lfsr", "ivrg")),
            ),
            Setting(
                "warmup",
                lambda settings: 0 if settings.get("momentum") else 10,
                whole_number(0, MAX_ITERATIONS),
                Stage.RUN,
                only_with=generated,
            ),
            Setting(
                "rewinds", 0, whole_number(0, MAX_ITERATIONS), Stage.BUILD, only_with=generated, is_extra=True
            ),
        ]

    def check_settings(self) -> None:
        code, rng = self.code, self.perturbation.rng
        if rng is Rng.IVRG and self.perturbation.sequence_length > code.m:
            raise SettingError(
                f"rng=ivrg takes its sequence from the checks, so sequence_length is at most {code.m}",
                "sequence_length",
            )
        if rng.shifts_nodes and code.z == 1:
            raise SettingError(
                f"rng={self.settings['rng']} shifts nodes in circulants, so it needs a quasi-cyclic code, "
                f"and {code.name} is not one; set rng=lfsr",
                "rng",
            )
        if self.iteration_limit > MAX_ITERATIONS:
            raise SettingError(
                f"all attempts together take {self.iteration_limit} iterations, past the limit of "
                f"{MAX_ITERATIONS}; lower rewinds or iterations",
                "rewinds",
            )

    @property
    def iteration_limit(self) -> int:
        return super().iteration_limit * (1 + int(self.settings.get("rewinds", 0)))

    @property
    def build_settings(self) -> dict[str, Value]:
        """The settings that are built into the RTL. VNSA's p0 is the share of its units that can flip."""
        built_in = {"p0": self.settings["p0"]} if self.perturbation.rng.shifts_nodes else {}
        return super().build_settings | built_in

    @functools.cached_property
    def perturbation(self) -> Perturbation:
        settings = self.settings
        return Perturbation(
            rng=Rng[str(settings["rng"]).upper().replace("-", "_")],
            p0=float(settings.get("p0", 1)),
            sequence_length=int(settings.get("sequence_length", 1)),
            warmup=int(settings.get("warmup", 0)),
            attempt_length=max(int(settings["iterations"]), 1) if settings.get("rewinds") else NEVER,
            phase_length=int(settings.get("p0_every", NEVER)),
            p0_step=float(settings.get("p0_step", 0)),
        )

    @property
    def momentum(self) -> Momentum | None:
        if not (discounts := self.settings.get("momentum")):
            return None
        return Momentum(tuple(map(int, str(discounts).split(","))), int(self.settings["channel_weight"]))
