"""The settings of the bit-flipping baselines, and how they reach the references and the kernels."""

import abc
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NoReturn

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ldpc_rig.codes import Mark
from ldpc_rig.decoders.base import Decoder
from ldpc_rig.decoders.flip_baselines import reference
from ldpc_rig.decoders.flip_baselines.reference import Array
from ldpc_rig.decoders.settings import Setting, Stage
from ldpc_rig.errors import InputError
from ldpc_rig.files.values import one_of, or_word, real_number, whole_number
from ldpc_rig.frames import MAX_ITERATIONS, Decisions, ValueFormat, Values
from ldpc_rig.kernel import KernelRecipe

_MAJORITY = "majority"


def _iterations(default: int) -> Setting:
    return Setting("iterations", default, whole_number(0, MAX_ITERATIONS), Stage.RUN)


class _Baseline(Decoder):
    behaviour = 1

    @property
    def may_flip(self) -> NDArray[np.bool_]:
        """A known bit is right, and nothing can be learnt of a bit that is in no check."""
        return np.asarray((self.code.marks != Mark.KNOWN) & (self.code.column_degrees > 0))

    def caveats(self, largest_error: int) -> list[str]:
        if not (punctured := np.count_nonzero(self.code.marks == Mark.PUNCTURED)):
            return []
        return [
            f"{self.name} takes punctured bits as 0, and {self.code.name} has {punctured}, so half of those "
            "start wrong on any channel; use minsum"
        ]

    def _recipe(self, source: str, defines: Mapping[str, str], *tables: ArrayLike) -> KernelRecipe:
        """The kernel reads the rows, the columns and then these tables, each after its length."""
        code = self.code
        graph = (code.row_starts, code.row_columns, code.column_starts, code.column_rows)
        arrays = [np.asarray(table, np.uint32) for table in (*graph, *tables)]
        words = np.concatenate([np.insert(array, 0, len(array)) for array in arrays])
        return KernelRecipe(Path(__file__).with_name(source), defines, words)

    def manifest(self) -> NoReturn:
        raise InputError(f"{self.name} has no RTL; use --on model, or gdbf, pgdbf or ngdbf, which have")

    def config_writes(self, limit: int) -> NoReturn:
        self.manifest()

    def worst_clocks(self, limit: int) -> NoReturn:
        self.manifest()


class _HardBaseline(_Baseline):
    """A decoder that counts a bit's checks, and holds the count against a threshold."""

    @property
    def depends_on_errors_alone(self) -> bool:
        return True

    @property
    @abc.abstractmethod
    def voters(self) -> Array:
        """For each bit, the number of checks that the setting `threshold` is a part of."""

    def _threshold_setting(self) -> Setting:
        most = max(int(self.voters.max()), 1)
        return Setting("threshold", _MAJORITY, or_word(_MAJORITY, whole_number(1, most)), Stage.RUN)

    def _thresholds(self, majority: Array) -> Array:
        """A bit with fewer checks than the setting asks for needs all of them."""
        if (threshold := self.settings["threshold"]) == _MAJORITY:
            return self._where_allowed(majority)
        return self._where_allowed(np.minimum(self.voters, int(threshold)).clip(1))

    def _where_allowed(self, thresholds: Array) -> Array:
        return np.where(self.may_flip, thresholds, self.code.column_degrees + 1)

    def _sliced_recipe(self, kernel_class: str, *thresholds: Array) -> KernelRecipe:
        # Gallager's B also compares with one above a threshold that is out of reach.
        count_bits = (int(self.code.column_degrees.max()) + 2).bit_length()
        return self._recipe("hard.cpp", {"DECODER": kernel_class, "COUNT_BITS": str(count_bits)}, *thresholds)


class BitFlipping(_HardBaseline):
    name = "bf"

    def declared_settings(self) -> Sequence[Setting]:
        return [_iterations(100), self._threshold_setting()]

    @property
    def voters(self) -> Array:
        return self.code.column_degrees

    @property
    def to_flip(self) -> Array:
        return self._thresholds(self.voters // 2 + 1)

    def reference(self, values: Values, seeds: NDArray[np.uint64], limit: int) -> Decisions:
        return reference.bit_flipping(self.code, self.to_flip, values, limit)

    def kernel(self) -> KernelRecipe:
        return self._sliced_recipe("BitFlipping", self.to_flip)


class GallagerB(_HardBaseline):
    name = "gallager-b"

    def declared_settings(self) -> Sequence[Setting]:
        decision = Setting("decision", "all", one_of("all", "checks"), Stage.RUN)
        return [_iterations(100), self._threshold_setting(), decision]

    @property
    def voters(self) -> Array:
        return self.code.column_degrees - 1

    @property
    def to_send(self) -> Array:
        """The received bit votes beside the other checks, and wins a tie."""
        return self._thresholds((self.voters + 1) // 2 + 1)

    @property
    def to_decide(self) -> Array:
        votes = self.code.column_degrees + (self.settings["decision"] == "all")
        return self._where_allowed(votes // 2 + 1)

    def reference(self, values: Values, seeds: NDArray[np.uint64], limit: int) -> Decisions:
        return reference.gallager_b(self.code, self.to_send, self.to_decide, values, limit)

    def kernel(self) -> KernelRecipe:
        return self._sliced_recipe("GallagerB", self.to_send, self.to_decide)


class WeightedBitFlipping(_Baseline):
    name = "wbf"
    can_tie = True

    def declared_settings(self) -> Sequence[Setting]:
        # An iteration mends one bit at most, so a long code needs more than the papers' 100.
        return [
            _iterations(max(100, self.code.n // 10)),
            Setting("channel_weight", 0.0, real_number(0, 100), Stage.RUN),
        ]

    @property
    def exact(self) -> bool:
        return False

    @property
    def value_format(self) -> ValueFormat:
        return ValueFormat(None)

    def reference(self, values: Values, seeds: NDArray[np.uint64], limit: int) -> Decisions:
        weight = float(self.settings["channel_weight"])
        return reference.weighted_bit_flipping(self.code, weight, self.may_flip, values, limit)

    def kernel(self) -> KernelRecipe:
        weight = np.array([self.settings["channel_weight"]], np.float32).view(np.uint32)
        return self._recipe("weighted.cpp", {}, self.may_flip, weight)
