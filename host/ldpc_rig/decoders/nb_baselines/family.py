"""The settings of the non-binary baselines, and how they reach the reference and the kernel."""

import abc
import math
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.codes import Code
from ldpc_rig.decoders.base import Decoder
from ldpc_rig.decoders.nb_baselines import reference
from ldpc_rig.decoders.nb_baselines.dense import MinimumNodes, SumProductNodes
from ldpc_rig.decoders.nb_baselines.ems import CHECK_NODES, EmsNodes
from ldpc_rig.decoders.nb_baselines.lists import SATURATED
from ldpc_rig.decoders.settings import Setting, SettingError, Settings, Stage, Value
from ldpc_rig.errors import InputError
from ldpc_rig.files.values import one_of, real_number, truth, whole_number
from ldpc_rig.frames import MAX_ITERATIONS, Decisions, ValueFormat, Values
from ldpc_rig.kernel import KernelRecipe

MAX_COSTS = 1 << 23
"""Edges times q. The kernel holds a vector of up to 64 bytes for each, and two in flooding."""
_MAX_DEGREE = 4096
_MAX_UNSORTED_SYNDROME_DEGREE = 128


def _setting(name: str, default: Any, parse: Any, **options: Any) -> Setting:
    return Setting(name, default, parse, Stage.RUN, **options)


def rounded(value: Value, steps: Value) -> int:
    """Round the product of two decimal values, with halves up."""
    return math.floor(Fraction(str(value)) * Fraction(str(steps)) + Fraction(1, 2))


class _Baseline(Decoder):
    can_tie = True

    @classmethod
    def why_not(cls, code: Code) -> str | None:
        if not code.edges:
            return "it has no checks to pass messages on"
        if code.edges * code.q > MAX_COSTS:
            return f"its {code.edges:,} edges times q = {code.q} are past the limit of {MAX_COSTS:,}"
        if (degree := max(code.row_degrees.max(), code.column_degrees.max())) > _MAX_DEGREE:
            return f"it has a node of degree {degree:,}, past the limit of {_MAX_DEGREE:,}"
        return None

    def declared_settings(self) -> Sequence[Setting]:
        return [
            _setting("iterations", 10, whole_number(0, MAX_ITERATIONS)),
            _setting("schedule", "layered", one_of("layered", "flooding")),
            *self.node_settings(),
        ]

    def node_settings(self) -> Sequence[Setting]:
        return []

    @property
    @abc.abstractmethod
    def nodes(self) -> reference.CheckNodes:
        """The kernel has a class of the same name."""

    def node_words(self) -> Sequence[int]:
        """What that class reads."""
        return []

    @property
    def _layered(self) -> bool:
        return self.settings["schedule"] == "layered"

    def reference(self, values: Values, seeds: NDArray[np.uint64], limit: int) -> Decisions:
        return reference.decode(self.code, self.nodes, values, limit, layered=self._layered)

    def kernel(self) -> KernelRecipe:
        code = self.code
        tables: Sequence[NDArray[Any]] = (
            code.field.products.ravel(),
            code.row_starts,
            code.row_columns,
            code.row_coefficients,
            code.column_starts,
            reference.column_edges(code),
            code.binary.row_starts,
            code.binary.row_columns,
        )
        words = (
            [code.field.bits, self._layered],
            *(part for table in tables for part in ([len(table)], table)),
            self.node_words(),
        )
        return KernelRecipe(
            source=Path(__file__).with_name("kernel.cpp"),
            defines={"NODES": type(self.nodes).__name__},
            configuration=np.concatenate([np.asarray(part, np.uint32) for part in words]),
        )

    def manifest(self) -> NoReturn:
        raise InputError(f"{self.name} has no RTL; use --on model, or --decoder nb-serial, which has")

    def config_writes(self, limit: int) -> NoReturn:
        self.manifest()

    def worst_clocks(self, limit: int) -> NoReturn:
        self.manifest()


class NbSumProduct(_Baseline):
    name = "nb-sumproduct"
    behaviour = 1

    @property
    def exact(self) -> bool:
        return False

    @property
    def value_format(self) -> ValueFormat:
        return ValueFormat(None)

    @property
    def nodes(self) -> SumProductNodes:
        return SumProductNodes()


class _Minimum(_Baseline):
    def node_settings(self) -> Sequence[Setting]:
        return [_setting("llr_scale", 8.0, real_number(0.01, 1000))]

    @property
    def value_format(self) -> ValueFormat:
        return ValueFormat(8, float(self.settings["llr_scale"]))

    @property
    @abc.abstractmethod
    def nodes(self) -> MinimumNodes: ...

    def node_words(self) -> Sequence[int]:
        return [self.nodes.by_maximum, self.nodes.scale]


class NbMinSum(_Minimum):
    name = "nb-minsum"
    behaviour = 1

    def node_settings(self) -> Sequence[Setting]:
        return [_setting("scale", 0.8125, real_number(0.01, 1)), *super().node_settings()]

    @property
    def nodes(self) -> MinimumNodes:
        return MinimumNodes(by_maximum=False, scale=rounded(self.settings["scale"], 256))


class NbMinMax(_Minimum):
    name = "nb-minmax"
    behaviour = 1

    @property
    def nodes(self) -> MinimumNodes:
        return MinimumNodes(by_maximum=True)


def _skip_threshold(text: str) -> Value:
    try:
        return "off" if text.lower() in ("off", "false") else whole_number(-1, SATURATED - 1)(text)
    except ValueError as expected:
        raise ValueError(f"off, or a threshold: {expected}") from None


def _default_syndromes(settings: Settings) -> int:
    """Return how many syndromes are kept.

    Section 3.1.4.1 takes three times nm, and the hybrid node of 3.1.5.1 takes 20 where nm is 16.
    """
    return int(settings["nm"]) + 4 if settings["cn"] == "hybrid" else 3 * int(settings["nm"])


class NbEms(_Baseline):
    name = "nb-ems"
    behaviour = 1

    def node_settings(self) -> Sequence[Setting]:
        q = self.code.q
        return [
            _setting("nm", 40 if q == 256 else min(q, 20), whole_number(2, q)),
            _setting("cn", CHECK_NODES[0], one_of(*CHECK_NODES)),
            _setting("presort", lambda settings: settings["cn"] == "hybrid", truth),
            _setting(
                "syndromes", _default_syndromes, whole_number(2, 1024), only_with=("cn", CHECK_NODES[1:])
            ),
            _setting("skip", "off", _skip_threshold),
            _setting("offset", 0.5, real_number(0, 100)),
            _setting("llr_scale", 2.0, real_number(0.01, 1000)),
        ]

    def check_settings(self) -> None:
        degree, limit = self.code.row_degrees.max(), _MAX_UNSORTED_SYNDROME_DEGREE
        if self.settings["cn"] == "syndrome" and not self.settings["presort"] and degree > limit:
            raise SettingError(
                f"cn=syndrome pairs all the inputs of a check, so it takes degrees up to {limit}, and "
                f"{self.code.name} has {degree}; set presort=true, or another cn",
                "cn",
            )

    @property
    def skippable_checks(self) -> int:
        return 0 if self.settings["skip"] == "off" else int(np.count_nonzero(self.code.row_degrees))

    @property
    def value_format(self) -> ValueFormat:
        """A sign, and a size as wide as a cost."""
        return ValueFormat(7, float(self.settings["llr_scale"]))

    @property
    def nodes(self) -> EmsNodes:
        settings = self.settings
        return EmsNodes(
            cn=str(settings["cn"]),
            nm=int(settings["nm"]),
            syndromes=int(settings.get("syndromes", 0)),
            offset=min(rounded(settings["offset"], settings["llr_scale"]), SATURATED),
            presort=bool(settings["presort"]),
            skip_above=SATURATED if settings["skip"] == "off" else int(settings["skip"]),
        )

    def node_words(self) -> Sequence[int]:
        nodes = self.nodes
        kind = CHECK_NODES.index(nodes.cn)
        return [kind, nodes.nm, nodes.syndromes, nodes.offset, nodes.presort, nodes.skip_above + 1]
