"""The settings of NGDBF, and how they reach the reference, the kernels and the RTL."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.decoders.base import Decoder
from ldpc_rig.decoders.flip import ngdbf_reference, ngdbf_rtl
from ldpc_rig.decoders.flip.ngdbf_arithmetic import SLOWEST_DECAY, FixedPoint, FloatingPoint
from ldpc_rig.decoders.flip.ngdbf_reference import MODES
from ldpc_rig.decoders.flip.tables import kernel_graph
from ldpc_rig.decoders.manifest import Manifest
from ldpc_rig.decoders.settings import (
    AnyBut,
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
from ldpc_rig.files.values import one_of, or_word, real_number, whole_number
from ldpc_rig.frames import MAX_ITERATIONS, Decisions, ValueFormat, Values
from ldpc_rig.kernel import KernelRecipe
from ldpc_rig.kernel.point import normal_quantiles

_MAX_DEGREE = 15
"""In fixed point, where the kernel looks a bit's bound up in one register."""


def _smoothing(text: str) -> int:
    if (iterations := whole_number(0, 126)(text)) % 2:
        raise ValueError("even, so that an odd number of words vote")
    return iterations


def _by_mode(multi: Value, single: Value, switching: Value, *, fixed: Value | None = None) -> Any:
    """Make a default that depends on the mode.

    `fixed` is from section IV-E. The floating-point settings would cost a quantised decoder 0.2 dB.
    """

    def default(settings: Settings) -> Value:
        if fixed is not None and settings["bits"] != "float":
            return fixed
        return (multi, single, switching)[MODES.index(str(settings["mode"]))]

    return default


class Ngdbf(Decoder):
    name = "ngdbf"
    behaviour = 1

    def declared_settings(self) -> Sequence[Setting]:
        by_threshold = ("mode", AnyBut("single"))
        return [
            Setting("mode", MODES[0], one_of(*MODES), Stage.RUN),
            Setting("bits", "float", or_word("float", whole_number(3, 5)), Stage.BUILD),
            Setting("iterations", _by_mode(300, 100, 100), whole_number(0, MAX_ITERATIONS), Stage.RUN),
            Setting(
                "theta",
                _by_mode(-0.9, 0, -0.6, fixed=-0.7),
                real_number(-100, 0),
                built_in_if_fixed,
                only_with=by_threshold,
            ),
            Setting(
                "decay",
                _by_mode(0.99, 1.0, 1.0, fixed=0.98),
                real_number(0.01, 1),
                built_in_if_fixed,
                only_with=by_threshold,
            ),
            Setting("eta", _by_mode(0.95, 1.0, 0.0), real_number(0, 10), Stage.RUN),
            Setting(
                "weight", _by_mode(0.75, 0.75, 1.0, fixed=0.67), real_number(0.001, 100), built_in_if_fixed
            ),
            Setting("ymax", _by_mode(2.5, 2.5, 2.5, fixed=1.7), real_number(0.1, 100), built_in_if_fixed),
            Setting(
                "smoothing",
                lambda settings: (
                    min(64, int(settings["iterations"]) // 2 * 2) if settings["mode"] == "multi" else 0
                ),
                _smoothing,
                Stage.BUILD,
            ),
            architecture(("bits", AnyBut("float"))),
        ]

    def in_floating_point(self) -> Decoder | None:
        return self.with_settings(self.deciding_settings | {"bits": "float"}) if self.exact else None

    def check_settings(self) -> None:
        settings = self.settings
        if int(settings["smoothing"]) > self.iteration_limit:
            raise SettingError(f"smoothing is at most iterations, {self.iteration_limit}", "smoothing")
        if not self.exact:
            return
        if settings["mode"] != "multi":
            raise SettingError(
                f"fixed point is multi-bit; with mode={settings['mode']}, set bits=float", "bits"
            )
        if SLOWEST_DECAY < float(settings["decay"]) < 1:
            raise SettingError(f"in fixed point, decay is 1 or at most {SLOWEST_DECAY}", "decay")
        if (degree := self.code.column_degrees.max()) > _MAX_DEGREE:
            raise SettingError(
                f"fixed point takes bits of degree up to {_MAX_DEGREE}, and {self.code.name} has {degree}; "
                "set bits=float",
                "bits",
            )

    @property
    def exact(self) -> bool:
        return self.settings["bits"] != "float"

    @property
    def value_format(self) -> ValueFormat:
        """The values, in half steps, which takes one bit more.

        The lowest bit is always 1, and the RTL does not keep it.
        """
        if not self.exact:
            return ValueFormat(None, samples=True)
        bits = int(self.settings["bits"])
        return ValueFormat(bits + 1, 2**bits / float(self.settings["ymax"]), samples=True)

    @property
    def real(self) -> FloatingPoint:
        ymax, theta, decay, weight, eta = (
            float(self.settings.get(name, 0)) for name in ("ymax", "theta", "decay", "weight", "eta")
        )
        return FloatingPoint(ymax, theta, decay, weight, eta * self.sigma)

    @property
    def fixed(self) -> FixedPoint:
        return FixedPoint(int(self.settings["bits"]), self.real)

    def effective_settings(self) -> dict[str, float]:
        if not self.exact:
            return {}
        fixed, half_step = self.fixed, float(self.fixed.half_step)
        return {"theta": fixed.events[0][0] * half_step, "weight": fixed.weight * half_step}

    @property
    def smoothed(self) -> range:
        window, last = int(self.settings["smoothing"]), self.iteration_limit
        return range(last - window, last + 1) if window else range(0)

    def reference(self, values: Values, seeds: NDArray[np.uint64], limit: int) -> Decisions:
        arithmetic, mode = self.fixed if self.exact else self.real, str(self.settings["mode"])
        return ngdbf_reference.decode(self.code, arithmetic, mode, self.smoothed, values, seeds, limit)

    def kernel(self) -> KernelRecipe:
        code, real = self.code, self.real
        defines, graph = kernel_graph(code)
        header = [code.n, code.m, self.iteration_limit, int(self.settings["smoothing"])]
        own: Any
        if self.exact:
            fixed = self.fixed
            own = [fixed.bits, -fixed.events[0][0] // 2, fixed.weight, *fixed.gaps, *fixed.noise_edges]
        else:
            numbers = [real.ymax, real.theta, real.decay, real.weight, real.deviation, *normal_quantiles()]
            own = [MODES.index(str(self.settings["mode"])), *np.array(numbers, np.float32).view(np.uint32)]
        source = Path(__file__).with_name("ngdbf_fixed.cpp" if self.exact else "ngdbf_float.cpp")
        return KernelRecipe(
            source, defines, np.concatenate([np.array(header, np.uint32), graph, np.array(own, np.uint32)])
        )

    def manifest(self) -> Manifest:
        if not self.exact:
            raise InputError("ngdbf in floating point has no RTL; set bits=4, or use --on model")
        smoothing = int(self.settings["smoothing"])
        if has_fixed_architecture(self.settings):
            return ngdbf_rtl.fixed_manifest(self.code, self.fixed, smoothing)
        return ngdbf_rtl.flexible_manifest(self.code, self.fixed, smoothing)

    def config_writes(self, limit: int) -> Sequence[tuple[int, int]]:
        writes = [(0, limit), (1, self.iteration_limit), *ngdbf_rtl.noise_writes(self.fixed)]
        if has_fixed_architecture(self.settings):
            return writes
        return [*writes, *ngdbf_rtl.threshold_writes(self.code, self.fixed)]

    def worst_clocks(self, limit: int) -> int:
        return limit + 4
