"""The settings of min-sum and sum-product, and how they reach the reference, the kernel and the RTL."""

import functools
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.decoders.base import Decoder
from ldpc_rig.decoders.manifest import Manifest
from ldpc_rig.decoders.qc import reference
from ldpc_rig.decoders.qc.arithmetic import Arithmetic
from ldpc_rig.decoders.qc.hardware import LIMITS, Hardware, sizes
from ldpc_rig.decoders.qc.program import Program
from ldpc_rig.decoders.settings import (
    Setting,
    SettingError,
    Settings,
    Stage,
    Value,
    one_of,
    real_number,
    truth,
    whole_number,
)
from ldpc_rig.errors import InputError
from ldpc_rig.frames import MAX_ITERATIONS, Decisions, ValueFormat
from ldpc_rig.frames.values import MAX_VALUE_BITS
from ldpc_rig.kernel import KernelRecipe
from ldpc_rig.toolchain.paths import rtl_root

_MAX_SUM_BITS = 14
_RTL_FILES = (
    "pkg",
    "rotator",
    "banks",
    "min_sum_nodes",
    "sum_product_nodes",
    "bit_front",
    "bit_back",
    "group_queue",
    "sequencer",
    "datapath",
    "decoder",
)
_FIXED_POINT = ("bits", tuple(range(2, MAX_VALUE_BITS + 1)))


def _message_bits(text: str) -> Value:
    try:
        return "float" if text.lower() == "float" else whole_number(2, MAX_VALUE_BITS)(text)
    except ValueError as expected:
        raise ValueError(f"{expected}, or float") from None


def _default_llr_scale(settings: Settings) -> float:
    """By the narrower word, near the best balance of clipping and rounding on Wi-Fi and WiMAX codes."""
    by_bits = {2: 0.375, 3: 0.5, 4: 1.0, 5: 1.75, 6: 3.0, 7: 5.0, 8: 8.0}
    return by_bits[min(int(settings["bits"]), int(settings["llr_bits"]))]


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

    def node_settings(self) -> Sequence[Setting]:
        return []

    def declared_settings(self) -> Sequence[Setting]:
        def fixed(
            name: str, default: Any, parse: Any, stage: Stage = Stage.BUILD, *, decides: bool = True
        ) -> Setting:
            return Setting(name, default, parse, stage, decides, only_with=_FIXED_POINT)

        def fitting(name: str) -> int:
            # Rounded up, so that codes of about one size share a build.
            return min(
                1 << (max(sizes(code)[name] for code in self.codes) - 1).bit_length(), LIMITS[name].highest
            )

        return [
            Setting("iterations", 20, whole_number(0, MAX_ITERATIONS), Stage.RUN),
            Setting("schedule", "layered", one_of("layered", "flooding"), Stage.BUILD),
            Setting("early_stop", True, truth, Stage.RUN),
            *self.node_settings(),
            Setting("bits", 6, _message_bits, Stage.BUILD),
            fixed("llr_bits", lambda settings: settings["bits"], whole_number(2, MAX_VALUE_BITS)),
            fixed("sum_bits", lambda s: max(s["bits"], s["llr_bits"]) + 2, whole_number(2, _MAX_SUM_BITS)),
            fixed("llr_scale", _default_llr_scale, real_number(0.01, 1000), Stage.RUN),
            fixed("parallelism", 48, whole_number(2, 512), decides=False),
            *(
                fixed(name, fitting(name), whole_number(1, LIMITS[name].highest), decides=False)
                for name in LIMITS
            ),
        ]

    @functools.cached_property
    def arithmetic(self) -> Arithmetic:
        settings = self.settings
        return Arithmetic(
            sum_product=self.sum_product,
            layered=settings["schedule"] == "layered",
            early_stop=bool(settings["early_stop"]),
            bits=int(settings["bits"]) if self.exact else None,
            sum_bits=int(settings.get("sum_bits", 0)),
            llr_scale=float(settings.get("llr_scale", 1)),
            scale=float(settings.get("scale", 1)),
            offset=float(settings.get("offset", 0)),
        )

    @property
    def exact(self) -> bool:
        return self.settings["bits"] != "float"

    @property
    def value_format(self) -> ValueFormat:
        return ValueFormat(int(self.settings["llr_bits"]) if self.exact else None, self.arithmetic.llr_scale)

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
                "SUM_PRODUCT": str(int(self.sum_product)),
                "MAGNITUDES": str(int(arithmetic.largest_message) + 1 if self.exact else 0),
                "ROW_DEGREES": ",".join(map(str, np.unique(code.row_degrees[code.row_degrees > 0]))),
            },
            configuration=np.concatenate([np.asarray(part, np.uint32) for part in words]),
        )

    @functools.cached_property
    def _hardware(self) -> Hardware:
        if not self.exact:
            raise InputError("bits=float has no RTL; use --on model, or set a number of bits")
        limits = {name: int(self.settings[name]) for name in LIMITS}
        hardware = Hardware(int(self.settings["parallelism"]), self.arithmetic.layered, limits)
        hardware.check(self.code)
        return hardware

    @functools.cached_property
    def _program(self) -> Program:
        return Program(self.code, self._hardware)

    def manifest(self) -> Manifest:
        hardware = self._hardware
        parameters: Mapping[str, int] = {
            "V": hardware.parallelism,
            "LlrBits": int(self.settings["llr_bits"]),
            "MessageBits": int(self.settings["bits"]),
            "SumBits": self.arithmetic.sum_bits,
            "SumProduct": int(self.sum_product),
            "Flooding": int(not hardware.layered),
            "MaxDegree": hardware.limits["max_degree"],
            "FrameRows": hardware.frame_rows,
            "MessageRows": hardware.message_rows,
            "Steps": hardware.steps,
        }
        return Manifest(
            top="qc_decoder",
            sources=tuple(rtl_root() / "decoders" / "qc" / f"qc_{name}.sv" for name in _RTL_FILES),
            beat_values=hardware.parallelism,
            max_frame=hardware.limits["max_n"],
            parameters=parameters,
            ports=frozenset({"config", "iterations", "converged"}),
        )

    def config_writes(self, limit: int) -> Sequence[tuple[int, int]]:
        return self._program.config_writes(self.arithmetic, limit)

    def worst_clocks(self, limit: int) -> int:
        # Each iteration may be followed by a syndrome check, and so may the load.
        return (2 * limit + 1) * self._program.most_clocks


class MinSum(_MessagePassing):
    name = "minsum"
    behaviour = 1
    sum_product = False

    def node_settings(self) -> Sequence[Setting]:
        return [
            Setting("offset", 0.0, real_number(0, 100), Stage.RUN),
            Setting(
                "scale",
                lambda settings: 1.0 if settings["offset"] else 0.8125,
                real_number(0.01, 1),
                Stage.RUN,
            ),
        ]


class SumProduct(_MessagePassing):
    name = "sumproduct"
    behaviour = 1
    sum_product = True
