"""A user's decoder as a family like any other."""

import copy
import functools
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.codes import Code
from ldpc_rig.decoders.base import FUNCTION_PATH, Decoder
from ldpc_rig.decoders.c_model import CModel
from ldpc_rig.decoders.manifest import Manifest
from ldpc_rig.decoders.packing import Packing
from ldpc_rig.decoders.settings import Setting, Stage
from ldpc_rig.decoders.user.c_reference import has_set_up, included_files
from ldpc_rig.decoders.user.connection import connected_core
from ldpc_rig.decoders.user.expressions import code_facts, names_in, number
from ldpc_rig.decoders.user.shape import Shape
from ldpc_rig.decoders.user.spec import Spec
from ldpc_rig.decoders.user.stream_ports import setup_writes
from ldpc_rig.decoders.user.task import Task
from ldpc_rig.decoders.user.wrapper import TOP, wrapper
from ldpc_rig.errors import InputError
from ldpc_rig.files.toml import Entry
from ldpc_rig.files.values import real_number, whole_number
from ldpc_rig.frames import MAX_ITERATIONS, Decisions, ValueFormat, Values
from ldpc_rig.toolchain.paths import rtl_root

_SCALE = "llr_scale"
_DEFAULT_LARGEST_LLR, _CLEAN_LLR = 8, 4.0
_DEFAULT_CLOCKS = 1_000_000
_RESET_CLOCKS, _CLOCKS_A_WRITE = 32, 64
_MOST_IN_FLIGHT = 255
_BUILT_FROM = (
    *(("rtl", key) for key in ("parameters", "ties", "frames_in_flight")),
    *(("axi_stream", key) for key in ("values_in", "bits_out", "lane_bits", "control_word")),
    *(("axi_stream", key) for key in ("input_header", "header_words", "trailer_words")),
    ("llr", "bits"),
    ("contract", "beat_values"),
)


class UserDecoder(Decoder):
    can_tie = True

    def __init__(self, spec: Spec, code: Code, given: Mapping[str, object]) -> None:
        self._spec = spec
        self.name, self.behaviour = spec.name, spec.behaviour
        self.path = FUNCTION_PATH if str(spec.root.file) == FUNCTION_PATH else str(spec.root.file.absolute())
        self.model_revision = spec.reference.revision if spec.reference else ""
        super().__init__(code, given)

    def with_settings(self, given: Mapping[str, object]) -> Decoder:
        return UserDecoder(self._spec, self.code, given).with_sigma(self.sigma)

    def as_first_released(self) -> Decoder:
        first = copy.copy(self)
        first.model_revision = self._spec.reference.first_revision if self._spec.reference else ""
        return first

    def check_settings(self) -> None:
        self._own_settings = {name: value for name, value in self.settings.items() if name != _SCALE}
        self._names = self._whole_numbers(self._own_settings)
        self._shape = Shape.of(self._spec, self.code.binary, self._names)
        self.config_writes(self.iteration_limit)
        self._spec.flag("llr", "most_negative")

    def _whole_numbers(self, settings: Mapping[str, Any]) -> dict[str, int]:
        return code_facts(self.code) | {
            name: value for name, value in settings.items() if isinstance(value, int)
        }

    def declared_settings(self) -> Sequence[Setting]:
        spec = self._spec
        built = set().union(*(spec.used_by(*place) for place in _BUILT_FROM))
        built = built.union(*(names_in(address) for address, _ in setup_writes(spec)))
        declared = [
            Setting(name, allowed.default, allowed.parse, Stage.BUILD if name in built else Stage.RUN)
            for name, allowed in spec.settings.items()
        ]
        if "iterations" not in spec.settings:
            declared.append(Setting("iterations", 0, _only_zero, Stage.RUN))
        if not spec.is_float and spec.find("llr", "bits").value != 1:
            declared.append(Setting(_SCALE, self._default_scale, real_number(1e-3, 1e3), Stage.RUN))
        elif spec.is_float and spec.has("llr", "scale"):
            raise spec.find("llr", "scale").error("in floating point an LLR is not scaled; leave scale out")
        return declared

    def _default_scale(self, settings: Mapping[str, Any]) -> float:
        bits = number(self._spec.find("llr", "bits"), self._whole_numbers(settings), 1, 8)
        entry = self._spec.find("llr", "scale", 2 ** (bits - 1) / _DEFAULT_LARGEST_LLR)
        try:
            return real_number(1e-3, 1e3)(entry.scalar())
        except ValueError as expected:
            raise entry.error(f"scale must be {expected}") from None

    @property
    def value_format(self) -> ValueFormat:
        scale = float(self.settings.get(_SCALE, 1))
        return ValueFormat(self._shape.packing.llr_bits, scale, information_only=self._shape.information_only)

    @property
    def has_model(self) -> bool:
        return self._spec.reference is not None

    @property
    def exact(self) -> bool:
        return not self._spec.is_float

    @property
    def has_sources(self) -> bool:
        return self._spec.sources is not None

    @property
    def takes_most_negative(self) -> bool:
        return self._spec.flag("llr", "most_negative")

    @functools.cached_property
    def reports(self) -> frozenset[str]:
        """Without RTL, a clean frame shows what the reference returns. The syndrome can give the flag."""
        if self._spec.sources:
            return self._shape.ports
        value_format, code = self.value_format, self.code.binary
        clean = value_format.from_llrs(np.full((1, code.n), _CLEAN_LLR))
        returned = self._returned(clean, np.zeros(1, np.uint64), self.iteration_limit)
        return frozenset({"converged", *returned.keys() - {"bits"}})

    @property
    def stops_at_first_codeword(self) -> bool:
        return self.traces(in_rtl=False) and "iterations" in self.reports

    @property
    def can_be_cut(self) -> bool:
        used = self._spec.used_by("contract", "config").union(
            *(names_in(word) for _, word in setup_writes(self._spec))
        )
        return "iterations" in used and "iterations" not in self.build_settings

    def traces(self, *, in_rtl: bool) -> bool:
        return bool(self._spec.reference and self._spec.reference.trace and (self.can_be_cut or not in_rtl))

    def packing(self, beat_values: int = 1) -> Packing:
        return self._shape.packing

    def reference(self, values: Values, seeds: NDArray[np.uint64], limit: int) -> Decisions:
        decisions, given = Decisions.zeros(*values.shape), self._shape.packing.given
        found = self._returned(values, seeds, limit)
        if not len(values):
            return decisions
        decisions.bits[:, given] = self._checked(found, "bits", (len(values), int(given.sum())), 1)
        if not self._spec.sources and "converged" not in found:
            found["converged"] = ~self.code.binary.syndrome(decisions.bits).any(axis=1)
        for name, highest in (("iterations", MAX_ITERATIONS), ("converged", 2**31)):
            if name in self.reports:
                getattr(decisions, name)[:] = self._checked(found, name, (len(values),), highest)
        return decisions

    def c_model(self) -> CModel | None:
        reference = self._spec.reference
        if not reference or reference.kind != "c":
            return None
        files = [*reference.files, *included_files(reference.files)]
        return CModel(
            reference.files, files, self._own_settings, has_set_up(reference.files, reference.revision)
        )

    def _returned(self, values: Values, seeds: NDArray[np.uint64], limit: int) -> dict[str, Any]:
        packing, reference = self._shape.packing, self._spec.reference
        if reference is None:
            raise InputError(f"{self.name} has no [reference] in its manifest, so it runs only as RTL")
        task = Task(self.code, self._own_settings, int(packing.taken.sum()), int(packing.given.sum()))
        found = reference.decode(task, packing.llrs(values), seeds, limit) if len(values) else ()
        return dict(zip(("bits", "iterations", "converged"), found, strict=False))

    def _checked(
        self, found: Mapping[str, Any], name: str, shape: tuple[int, ...], highest: int
    ) -> NDArray[Any]:
        assert self._spec.reference
        file = self._spec.reference.files[0]
        blame = (
            f"{file}: decode returns the bits, or bits, iterations and converged in that order; its {name}"
        )
        try:
            array = np.asarray(found[name], np.float64)
        except (KeyError, ValueError, TypeError):
            raise InputError(f"{blame} are missing or not an array of integers") from None
        if name == "iterations" and np.asarray(found[name]).dtype == np.bool_:
            raise InputError(f"{blame} are truths, and not counts")
        if array.shape != shape:
            raise InputError(f"{blame} have the shape {array.shape}, not {shape}")
        if not np.array_equal(array, np.rint(array)):
            raise InputError(f"{blame} are not whole numbers; a bit is 0 or 1, as in `llrs < 0`")
        if array.min() < 0 or array.max() > highest:
            raise InputError(f"{blame} run from {array.min():g} to {array.max():g}, not from 0 to {highest}")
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
        if not self._spec.sources:
            raise InputError(f"{self.name} has no [rtl], so it runs only on the model")
        in_flight = number(self._spec.find("rtl", "frames_in_flight", 1), self._names, 1, _MOST_IN_FLIGHT)
        core = connected_core(self._spec, shape, code, self._names)
        return Manifest(
            top=TOP,
            sources=tuple(sorted((rtl_root() / "adapters").glob("*.sv"))),
            beat_values=shape.beat_values,
            max_frame=code.n,
            frames_in_flight=in_flight,
            tables={**core.files, f"{TOP}.sv": wrapper(core, shape, in_flight + 1)},
            ports=shape.ports,
            fixed_code=True,
            core=core,
        )

    def config_writes(self, limit: int) -> Sequence[tuple[int, int]]:
        names = self._names | {"iterations": limit}
        # The adapter knows a set-up write by its number.
        writes = [(place, _word(word, names)) for place, (_, word) in enumerate(setup_writes(self._spec))]
        for key, entry in self._spec.find("contract", "config", {}).table().items():
            if "config" not in self._shape.ports:
                raise entry.error('config needs "config" among the ports')
            try:
                address = whole_number(0, 2**24 - 1)(str(int(key, 0)))
            except ValueError:
                raise entry.error(
                    f"{key!r} is not an address; write one such as 4 or 0x10, below 2^24"
                ) from None
            writes.append((address, _word(entry, names)))
        return writes

    def worst_clocks(self, limit: int) -> int:
        entry = self._spec.find("rtl", "max_clocks", _DEFAULT_CLOCKS)
        return (
            number(entry, self._names, 1, 2**32)
            + _RESET_CLOCKS
            + _CLOCKS_A_WRITE * len(setup_writes(self._spec))
        )


def _word(entry: Entry, names: Mapping[str, int]) -> int:
    return number(entry, names, -(2**31), 2**32 - 1) % 2**32


def _only_zero(text: str) -> int:
    if text != "0":
        raise ValueError("among the [settings] of the manifest before it can be set")
    return 0
