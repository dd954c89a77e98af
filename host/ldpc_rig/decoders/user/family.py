"""A user's decoder as a family like any other."""

import functools
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.codes import Code
from ldpc_rig.decoders.base import Decoder
from ldpc_rig.decoders.manifest import Manifest
from ldpc_rig.decoders.settings import Setting, Stage
from ldpc_rig.decoders.user.expressions import code_facts, number
from ldpc_rig.decoders.user.references import Task
from ldpc_rig.decoders.user.shape import Shape
from ldpc_rig.decoders.user.spec import Spec
from ldpc_rig.decoders.user.wrapper import TOP, wrapped_files
from ldpc_rig.errors import InputError
from ldpc_rig.files.values import real_number, whole_number
from ldpc_rig.frames import MAX_ITERATIONS, Decisions, ValueFormat, Values
from ldpc_rig.toolchain.paths import rtl_root

_SCALE = "llr_scale"
_DEFAULT_LARGEST_LLR = 8
_DEFAULT_CLOCKS = 1_000_000
_RESET_CLOCKS = 32
_MOST_IN_FLIGHT = 255
_BUILT_FROM = (
    *(("rtl", key) for key in ("parameters", "ties", "frames_in_flight")),
    *(("axi_stream", key) for key in ("values_in", "bits_out", "lane_bits")),
    ("llr", "bits"),
    ("contract", "beat_values"),
)


class UserDecoder(Decoder):
    can_tie = True

    def __init__(self, spec: Spec, code: Code, given: Mapping[str, object]) -> None:
        self._spec = spec
        self.name, self.behaviour = spec.name, spec.behaviour
        self.path = str(spec.root.file.absolute())
        self.model_revision = spec.reference.revision if spec.reference else ""
        super().__init__(code, given)

    def with_settings(self, given: Mapping[str, object]) -> Decoder:
        return UserDecoder(self._spec, self.code, given).with_sigma(self.sigma)

    def check_settings(self) -> None:
        self._numbers = {name: int(value) for name, value in self.settings.items() if name != _SCALE}
        self._names = code_facts(self.code) | self._numbers
        self._shape = Shape.of(self._spec, self.code.binary, self._names)
        self.config_writes(self.iteration_limit)

    def declared_settings(self) -> Sequence[Setting]:
        spec = self._spec
        built = set().union(*(spec.used_by(*place) for place in _BUILT_FROM))
        declared = [
            Setting(
                name,
                r.default,
                whole_number(r.lowest, r.highest),
                Stage.BUILD if name in built else Stage.RUN,
            )
            for name, r in spec.settings.items()
        ]
        if "iterations" not in spec.settings:
            declared.append(Setting("iterations", 0, _only_zero, Stage.RUN))
        if spec.find("llr", "bits").value != 1:
            declared.append(Setting(_SCALE, self._default_scale, real_number(1e-3, 1e3), Stage.RUN))
        return declared

    def _default_scale(self, settings: Mapping[str, Any]) -> float:
        bits = number(self._spec.find("llr", "bits"), code_facts(self.code) | dict(settings), 1, 8)
        entry = self._spec.find("llr", "scale", 2 ** (bits - 1) / _DEFAULT_LARGEST_LLR)
        try:
            return real_number(1e-3, 1e3)(entry.scalar())
        except ValueError as expected:
            raise entry.error(f"scale must be {expected}") from None

    @property
    def value_format(self) -> ValueFormat:
        scale = float(self.settings.get(_SCALE, 1))
        return ValueFormat(self._shape.llr_bits, scale, information_only=self._shape.information_only)

    @property
    def has_model(self) -> bool:
        return self._spec.reference is not None

    @property
    def reports(self) -> frozenset[str]:
        return self._shape.ports

    @property
    def stops_at_first_codeword(self) -> bool:
        return self.traces(in_rtl=False) and "iterations" in self.reports

    def traces(self, *, in_rtl: bool) -> bool:
        can_be_cut = "iterations" in self._spec.used_by("contract", "config")
        return bool(self._spec.reference and self._spec.reference.trace and (can_be_cut or not in_rtl))

    def reference(self, values: Values, seeds: NDArray[np.uint64], limit: int) -> Decisions:
        shape, reference = self._shape, self._spec.reference
        if reference is None:
            raise InputError(f"{self.name} has no [reference] in its manifest, so it runs only as RTL")
        decisions = Decisions.zeros(*values.shape)
        if not len(values):
            return decisions
        llrs = values[:, shape.taken]
        llrs = llrs if not shape.negated else ~llrs if shape.llr_bits == 1 else -llrs
        task = Task(self.code, self._numbers, llrs.shape[1], int(shape.given.sum()))
        found = dict(
            zip(("bits", "iterations", "converged"), reference.decode(task, llrs, seeds, limit), strict=False)
        )
        decisions.bits[:, shape.given] = self._checked(found, "bits", (len(values), task.outputs), 1)
        for name, highest in (("iterations", MAX_ITERATIONS), ("converged", 2**31)):
            if name in shape.ports:
                getattr(decisions, name)[:] = self._checked(found, name, (len(values),), highest)
        return decisions

    def _checked(
        self, found: Mapping[str, Any], name: str, shape: tuple[int, ...], highest: int
    ) -> NDArray[Any]:
        assert self._spec.reference
        file = self._spec.reference.files[0]
        blame = f"{file}: decode must return bits, iterations and converged, and its {name}"
        try:
            array = np.asarray(found[name], np.int64)
        except (KeyError, ValueError, TypeError):
            raise InputError(f"{blame} are missing or not an array of integers") from None
        if array.shape != shape:
            raise InputError(f"{blame} have the shape {array.shape}, not {shape}")
        if array.min() < 0 or array.max() > highest:
            raise InputError(f"{blame} run from {array.min()} to {array.max()}, not from 0 to {highest}")
        return array

    def check_limits(self) -> None:
        """Check nothing: the manifest needs Verilator, which a board may lack, and the rig's description says
        enough.
        """

    def manifest(self) -> Manifest:
        return self._manifest

    @functools.cached_property
    def _manifest(self) -> Manifest:
        shape, code = self._shape, self.code.binary
        in_flight = number(self._spec.find("rtl", "frames_in_flight", 1), self._names, 1, _MOST_IN_FLIGHT)
        return Manifest(
            top=TOP,
            sources=tuple(sorted((rtl_root() / "adapters").glob("*.sv"))),
            beat_values=shape.beat_values,
            max_frame=code.n,
            frames_in_flight=in_flight,
            tables=wrapped_files(self._spec, shape, code, self._names, in_flight + 1),
            ports=shape.ports,
            fixed_code=True,
        )

    def config_writes(self, limit: int) -> Sequence[tuple[int, int]]:
        writes = []
        for key, entry in self._spec.find("contract", "config", {}).table().items():
            if "config" not in self._shape.ports:
                raise entry.error('config needs "config" among the ports')
            try:
                address = whole_number(0, 2**24 - 1)(str(int(key, 0)))
            except ValueError:
                raise entry.error(
                    f"{key!r} is not an address; write one such as 4 or 0x10, below 2^24"
                ) from None
            word = number(entry, self._names | {"iterations": limit}, -(2**31), 2**32 - 1)
            writes.append((address, word % 2**32))
        return writes

    def worst_clocks(self, limit: int) -> int:
        entry = self._spec.find("rtl", "max_clocks", _DEFAULT_CLOCKS)
        return number(entry, self._names, 1, 2**32) + _RESET_CLOCKS


def _only_zero(text: str) -> int:
    if text != "0":
        raise ValueError("among the [settings] of the manifest before it can be set")
    return 0
