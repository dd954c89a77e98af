"""The settings of min-sum and sum-product, and how they reach the reference, the kernel and the RTL."""

import functools
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.decoders.base import Decoder
from ldpc_rig.decoders.manifest import Manifest
from ldpc_rig.decoders.qc import formats, reference
from ldpc_rig.decoders.qc.arithmetic import Arithmetic
from ldpc_rig.decoders.qc.false_floor import floor_caveats
from ldpc_rig.decoders.qc.flexible import Flexible
from ldpc_rig.decoders.qc.formats import DEFAULT_BITS, NO_CLIP
from ldpc_rig.decoders.qc.hardware import LIMITS, MAX_ROWS, Hardware, sizes
from ldpc_rig.decoders.qc.ring import Ring, possible_nodes, usual_nodes
from ldpc_rig.decoders.qc.shifting import Shifting
from ldpc_rig.decoders.settings import (
    FIXED,
    FLEXIBLE,
    SHIFTING,
    Setting,
    SettingError,
    Settings,
    Stage,
    Value,
    architecture,
    built_in_if_fixed,
    has_fixed_architecture,
)
from ldpc_rig.errors import InputError
from ldpc_rig.files.values import one_of, or_word, real_number, truth, whole_number
from ldpc_rig.frames import MAX_ITERATIONS, Decisions, ValueFormat
from ldpc_rig.frames.exact import exact, nearest
from ldpc_rig.frames.values import MAX_VALUE_BITS
from ldpc_rig.kernel import KernelRecipe

_MAX_SUM_BITS = 14
_FIXED_POINT = ("bits", tuple(range(2, MAX_VALUE_BITS + 1)))
_LOW_RATE = 0.4
"""Below this rate an offset beside the scale pays."""
_EDGES_THAT_STAY_IN_CACHE = 2**15
"""Their messages take 1 MB with AVX2, which is about what a core has to itself."""


def _llr_scale_stage(settings: Settings) -> Stage:
    """Say whether `llr_scale` is built in.

    It turns the offset into steps, so it is built in wherever an offset is.
    """
    return built_in_if_fixed(settings) if settings.get("offset") else Stage.RUN


class _MessagePassing(Decoder):
    can_tie = True
    sum_product: ClassVar[bool]

    def check_settings(self) -> None:
        if not self.code.edges:
            raise InputError(
                f"{self.code.name} has no checks, so {self.name} has nothing to pass messages on"
            )
        for name in ("bits", "llr_bits") if self.exact else ():
            if int(self.settings[name]) > int(self.settings["sum_bits"]):
                raise SettingError(
                    f"sum_bits must be at least {name}, which is {self.settings[name]}", "sum_bits"
                )
        if self.settings.get("parallelism") == 1 and not has_fixed_architecture(self.settings):
            raise SettingError("with architecture=flexible, parallelism is at least 2", "parallelism")
        if has_fixed_architecture(self.settings) and (self.sum_product or not self.arithmetic.layered):
            other = "--decoder minsum" if self.sum_product else "schedule=layered"
            raise SettingError(
                f"architecture=fixed is layered min-sum; use {other}, or architecture=flexible",
                "architecture",
            )
        if self.sum_product and self.settings.get("architecture") == SHIFTING:
            raise SettingError(
                "architecture=shifting is min-sum; use --decoder minsum, or architecture=flexible",
                "architecture",
            )
        if self._clip_steps == 0:
            raise SettingError(
                f"llr_clip={self.settings['llr_clip']} would make every LLR 0; with "
                f"llr_scale={self.arithmetic.llr_scale} a step is {1 / self.arithmetic.llr_scale:.3g}",
                "llr_clip",
            )

    def node_settings(self) -> Sequence[Setting]:
        return []

    def declared_settings(self) -> Sequence[Setting]:
        return [
            Setting("iterations", 20, whole_number(0, MAX_ITERATIONS), Stage.RUN),
            Setting("schedule", "layered", one_of("layered", "flooding"), Stage.BUILD),
            Setting("early_stop", True, truth, Stage.RUN),
            *self.node_settings(),
            Setting("bits", DEFAULT_BITS, or_word("float", whole_number(2, MAX_VALUE_BITS)), Stage.BUILD),
            *self._format_settings(),
            *self._hardware_settings(),
        ]

    def in_floating_point(self) -> Decoder | None:
        kept = ("iterations", "schedule", "early_stop", *(setting.name for setting in self.node_settings()))
        settings = {name: self.settings[name] for name in kept if name in self.settings}
        return self.with_settings(settings | {"bits": "float"}) if self.exact else None

    def _format_settings(self) -> Sequence[Setting]:
        def llr_scale(settings: Settings) -> float:
            if formats.names_a_format(self.given):
                return formats.plain_llr_scale(min(int(settings["bits"]), int(settings["llr_bits"])))
            return formats.default_llr_scale(self.code, self._arithmetic_of(settings))

        def llr_clip(settings: Settings) -> Value:
            if formats.names_a_format(self.given):
                return NO_CLIP
            return formats.safe_clip(self.code, self._arithmetic_of(settings))

        def sum_bits(settings: Settings) -> int:
            return max(int(settings["bits"]), int(settings["llr_bits"])) + 2

        setting = functools.partial(Setting, only_with=_FIXED_POINT)
        clip = or_word(NO_CLIP, real_number(0.001, 100_000))
        return [
            setting("llr_bits", lambda s: s["bits"], whole_number(2, MAX_VALUE_BITS), Stage.BUILD),
            setting("sum_bits", sum_bits, whole_number(2, _MAX_SUM_BITS), Stage.BUILD),
            setting("llr_scale", llr_scale, real_number(0.01, 1000), _llr_scale_stage),
            setting("llr_clip", llr_clip, clip, Stage.RUN, is_extra=True, off=NO_CLIP),
        ]

    def _hardware_settings(self) -> Sequence[Setting]:
        def parallelism(settings: Settings) -> int:
            return usual_nodes(self.code) if has_fixed_architecture(settings) else 48

        def fitting(name: str) -> int:
            # Rounded up, so that codes of about one size share a build.
            largest = max(sizes(code)[name] for code in self.codes)
            return min(1 << (largest - 1).bit_length(), LIMITS[name].highest)

        limit = functools.partial(
            Setting, stage=Stage.BUILD, affects_decisions=False, only_with=("architecture", (FLEXIBLE,))
        )
        return [
            architecture(_FIXED_POINT, SHIFTING),
            limit(
                "parallelism",
                parallelism,
                whole_number(1, 512),
                only_with=("architecture", (FLEXIBLE, FIXED)),
            ),
            *(limit(name, fitting(name), whole_number(1, LIMITS[name].highest)) for name in LIMITS),
            limit("max_rows", "fit", or_word("fit", whole_number(2, MAX_ROWS))),
        ]

    def _arithmetic_of(self, settings: Settings) -> Arithmetic:
        return Arithmetic(
            sum_product=self.sum_product,
            layered=settings["schedule"] == "layered",
            early_stop=bool(settings["early_stop"]),
            bits=None if settings["bits"] == "float" else int(settings["bits"]),
            sum_bits=int(settings.get("sum_bits", 0)),
            llr_scale=float(settings.get("llr_scale", 1)),
            scale=float(settings.get("scale", 1)),
            offset=float(settings.get("offset", 0)),
        )

    @functools.cached_property
    def arithmetic(self) -> Arithmetic:
        return self._arithmetic_of(self.settings)

    @property
    def exact(self) -> bool:
        return self.settings["bits"] != "float"

    @property
    def _clip_steps(self) -> int | None:
        clip = self.settings.get("llr_clip", NO_CLIP)
        return None if clip == NO_CLIP else nearest(exact(float(clip)) * exact(self.arithmetic.llr_scale))

    @property
    def value_format(self) -> ValueFormat:
        whole = ValueFormat(int(self.settings["llr_bits"]) if self.exact else None, self.arithmetic.llr_scale)
        clip = self._clip_steps
        return replace(whole, clip=clip) if clip and clip < whole.largest else whole

    def former(self) -> Decoder | None:
        if not self.exact or formats.names_a_format(self.given) or "llr_clip" in self.given:
            return None
        plain = {"llr_scale": formats.plain_llr_scale(DEFAULT_BITS), "llr_clip": NO_CLIP}
        return self.with_settings(self.given | plain)

    def effective_settings(self) -> dict[str, float]:
        if not self.exact:
            return {}
        found = {} if self.sum_product else self.arithmetic.effective_correction()
        if self._clip_steps:
            found["llr_clip"] = self.value_format.largest_received / self.arithmetic.llr_scale
        return found

    def caveats(self, largest_error: int) -> list[str]:
        return floor_caveats(self.name, self.code, self.arithmetic, largest_error) if self.exact else []

    @property
    def stops_at_first_codeword(self) -> bool:
        return self.arithmetic.early_stop

    def reference(self, values: NDArray[Any], seeds: NDArray[np.uint64], limit: int) -> Decisions:
        return reference.decode(self.code, self.arithmetic, values, limit)

    def kernel(self) -> KernelRecipe:
        code, arithmetic = self.code, self.arithmetic
        if arithmetic.bits is None:
            lane, tables = "float", []
        else:
            narrow = arithmetic.sum_bits <= 8 and arithmetic.bits <= 7 and not self.sum_product
            lane = "int8_t" if narrow else "int16_t"
            tables = [arithmetic.output_table, *([arithmetic.phi_table] if self.sum_product else [])]
        numbers = np.array([arithmetic.scale, arithmetic.offset, arithmetic.largest_message], np.float32)
        header = [code.n, code.m, code.z, arithmetic.layered, arithmetic.early_stop, arithmetic.sum_bits]
        words = (header, numbers.view(np.uint32), *tables, code.row_starts, code.row_columns)
        return KernelRecipe(
            source=Path(__file__).with_name("kernel.cpp"),
            defines={
                "LANE": lane,
                "SUMS_FILL_BYTES": str(int(lane == "int8_t" and arithmetic.sum_bits == 8)),
                "SUM_PRODUCT": str(int(self.sum_product)),
                "MAGNITUDES": str(int(arithmetic.largest_message) + 1 if self.exact else 0),
                "PREFETCH": str(int(code.edges > _EDGES_THAT_STAY_IN_CACHE)),
                "ROW_DEGREES": ",".join(map(str, np.unique(code.row_degrees[code.row_degrees > 0]))),
            },
            configuration=np.concatenate([np.asarray(part, np.uint32) for part in words]),
        )

    @functools.cached_property
    def _rtl(self) -> Flexible | Ring | Shifting:
        if not self.exact:
            raise InputError("bits=float has no RTL; use --on model, or set a number of bits")
        settings, arithmetic = self.settings, self.arithmetic
        llr_bits = int(settings["llr_bits"])
        if settings["architecture"] == SHIFTING:
            return Shifting(self.code, arithmetic, llr_bits)
        parallelism = int(settings["parallelism"])
        if has_fixed_architecture(settings):
            return Ring(self.code, arithmetic, llr_bits, parallelism)
        limits = {name: int(settings[name]) for name in LIMITS}
        max_rows = None if settings["max_rows"] == "fit" else int(settings["max_rows"])
        hardware = Hardware(parallelism, arithmetic.layered, limits, max_rows)
        return Flexible(self.code, arithmetic, llr_bits, hardware)

    def open_sizes(self) -> dict[int, Decoder]:
        if not has_fixed_architecture(self.settings) or "parallelism" in self.given:
            return {}
        return {p: self.with_settings({**self.given, "parallelism": p}) for p in possible_nodes(self.code)}

    def manifest(self) -> Manifest:
        return self._rtl.manifest()

    def config_writes(self, limit: int) -> Sequence[tuple[int, int]]:
        return self._rtl.config_writes(limit)

    def worst_clocks(self, limit: int) -> int:
        return self._rtl.worst_clocks(limit)


class MinSum(_MessagePassing):
    name = "minsum"
    behaviour = 1
    sum_product = False

    def node_settings(self) -> Sequence[Setting]:
        return [
            Setting("offset", 0.0, real_number(0, 100), built_in_if_fixed),
            Setting(
                "scale",
                lambda settings: 1.0 if settings["offset"] else 0.8125,
                real_number(0.01, 1),
                built_in_if_fixed,
            ),
        ]

    def advice(self) -> list[str]:
        is_default = (self.arithmetic.scale, self.arithmetic.offset) == (0.8125, 0)
        if self.code.rate >= _LOW_RATE or not is_default or "scale" in self.given:
            return []
        return [
            f"{self.code.name} has rate {float(self.code.rate):.2f}, and min-sum's default scale suits "
            "higher rates; scale=0.8 offset=0.16 can gain half a dB on a long code"
        ]


class SumProduct(_MessagePassing):
    name = "sumproduct"
    behaviour = 1
    sum_product = True
