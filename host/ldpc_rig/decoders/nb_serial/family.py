"""The settings of the serial EMS decoder, and how they reach the reference, the kernel and the RTL."""

import functools
import re
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ldpc_rig.codes import Code
from ldpc_rig.decoders.base import Decoder
from ldpc_rig.decoders.manifest import Manifest
from ldpc_rig.decoders.nb_baselines import lists
from ldpc_rig.decoders.nb_baselines.family import rounded
from ldpc_rig.decoders.nb_baselines.lists import SATURATED, s_bubble_width
from ldpc_rig.decoders.nb_serial import hardware, reference
from ldpc_rig.decoders.nb_serial.intrinsic import MOST_INTRINSICS, candidates
from ldpc_rig.decoders.nb_serial.network import Network, whole_network
from ldpc_rig.decoders.nb_serial.pruning import pruned
from ldpc_rig.decoders.settings import AnyBut, Setting, SettingError, Settings, Stage
from ldpc_rig.files.values import one_of, real_number, whole_number
from ldpc_rig.frames import MAX_ITERATIONS, Decisions, ValueFormat, Values
from ldpc_rig.kernel import KernelRecipe

CHECK_NODES = ("forward-backward", "presorted", "extended-forward", "hybrid")
_LIST_LENGTHS = {16: 8, 32: 12, 64: 16, 128: 24, 256: 32}
_LEAST_PORTS, _MOST_PORTS, _LONGEST_LIST, _MOST_SYNDROMES = 3, 48, 48, 160
_VALUE_BITS = 6


def _split(text: str) -> str:
    if not (parts := re.fullmatch(r"[(\[]?(\d{1,3})[, ]+(\d{1,3})[, ]+(\d{1,3})[)\]]?", text.strip())):
        raise ValueError(
            "the inputs of the syndrome node, the extended-forward part and the rest, as in 6,4,2"
        )
    return ",".join(str(int(part)) for part in parts.groups())


def _default_syndromes(settings: Settings) -> int:
    """The thesis takes 18, 48 and 20 where nm is 16, in sections 3.1.5.1 and 3.1.4.1."""
    nm = int(settings["nm"])
    return {"extended-forward": 3 * nm, "hybrid": nm + 4}.get(str(settings["cn"]), nm + 2)


class NbSerial(Decoder):
    name = "nb-serial"
    behaviour = 1
    can_tie = True

    @classmethod
    def why_not(cls, code: Code) -> str | None:
        if code.q not in _LIST_LENGTHS:
            return f"it takes GF(16) to GF(256), and the code is over GF({code.q})"
        if len(others := np.flatnonzero(code.column_degrees != 2)):
            degree = code.column_degrees[others[0]]
            return f"each symbol must be in two checks, and symbol {others[0]} is in {degree}"
        if (degree := code.row_degrees.max()) > _MOST_PORTS:
            return f"it has a check of degree {degree:,}, past the limit of {_MOST_PORTS}"
        return None

    @property
    def _ports(self) -> int:
        return max(int(self.code.row_degrees.max()), _LEAST_PORTS)

    def declared_settings(self) -> Sequence[Setting]:
        q, extended = self.code.q, min(self._ports - 2, 4)
        return [
            Setting("iterations", 10, whole_number(0, MAX_ITERATIONS), Stage.RUN),
            Setting("cn", "hybrid", one_of(*CHECK_NODES), Stage.BUILD),
            Setting(
                "split",
                f"{self._ports - extended - 2},{extended},2",
                _split,
                Stage.BUILD,
                only_with=("cn", ["hybrid"]),
            ),
            Setting("nm", _LIST_LENGTHS[q], whole_number(2, min(q, _LONGEST_LIST)), Stage.BUILD),
            Setting("syndromes", _default_syndromes, whole_number(2, _MOST_SYNDROMES), Stage.BUILD),
            Setting(
                "pruning", 0.01, real_number(0, 0.5), Stage.BUILD, only_with=("cn", AnyBut(CHECK_NODES[0]))
            ),
            Setting("intrinsics", MOST_INTRINSICS, whole_number(2, MOST_INTRINSICS), Stage.BUILD),
            Setting("offset", 0.5, real_number(0, 100), Stage.RUN),
            Setting("llr_scale", 2.0, real_number(0.01, 1000), Stage.RUN),
        ]

    def check_settings(self) -> None:
        if sum(self._inputs_by_part) != self._ports:
            raise SettingError(f"split must add up to the check node's {self._ports} inputs", "split")

    @property
    def _inputs_by_part(self) -> tuple[int, int, int]:
        if self.settings["cn"] == "hybrid":
            in_syndrome_node, extended, rest = map(int, str(self.settings["split"]).split(","))
            return in_syndrome_node, extended, rest
        return (0, self._ports, 0) if self.settings["cn"] == "extended-forward" else (0, 0, self._ports)

    @functools.cached_property
    def network(self) -> Network:
        nm, most, split = int(self.settings["nm"]), int(self.settings["syndromes"]), self._inputs_by_part
        width = s_bubble_width(nm) if self.settings["cn"] in CHECK_NODES[:2] else most
        whole = whole_network(split, nm, most, width, presorted="pruning" in self.settings)
        if not whole.presorted:
            return whole
        degrees = tuple(sorted(filter(None, self.code.row_degrees.tolist())))
        return pruned(whole, self.code.field.bits, degrees, Fraction(str(self.settings["pruning"])))

    @property
    def _offset(self) -> int:
        return min(rounded(self.settings["offset"], self.settings["llr_scale"]), SATURATED)

    @property
    def nodes(self) -> reference.Nodes:
        return reference.Nodes(self.network, int(self.settings["intrinsics"]), self._offset)

    def effective_settings(self) -> dict[str, float]:
        return {"offset": self._offset / float(self.settings["llr_scale"])}

    @property
    def value_format(self) -> ValueFormat:
        return ValueFormat(_VALUE_BITS, float(self.settings["llr_scale"]))

    def reference(self, values: Values, seeds: NDArray[np.uint64], limit: int) -> Decisions:
        return reference.decode(self.code, self.nodes, values, limit)

    def kernel(self) -> KernelRecipe:
        code, nodes, network = self.code, self.nodes, self.network
        bits, field = code.field.bits, code.field

        def table(values: ArrayLike) -> list[int]:
            return [np.size(values), *np.ravel(values).tolist()]

        # A product is the sum of those with each bit of the other factor.
        factors = np.column_stack([code.row_coefficients, field.inverses[code.row_coefficients]])
        words = [code.n, bits, nodes.intrinsics, nodes.message_length, nodes.remembered, nodes.offset]
        words += table(field.products[factors[..., None], 1 << np.arange(bits)])
        words += table(candidates(bits, nodes.intrinsics))
        for graph in (code, code.binary):
            words += table(graph.row_starts) + table(graph.row_columns)
        words += [network.presorted, network.syndrome_inputs, network.syndrome_length, network.decorrelated]
        words += [*table(network.input_lengths), *table(network.outputs), len(network.nodes)]
        for node in network.nodes:
            words += [node.left, node.right, node.length, node.marks, *table(node.places.T)]
        return KernelRecipe(
            Path(__file__).with_name("kernel.cpp"),
            {},
            np.array(words, np.uint32),
            [Path(lists.__file__).with_suffix(".hpp")],
        )

    def manifest(self) -> Manifest:
        return hardware.manifest(self.code, self.nodes, _VALUE_BITS)

    def config_writes(self, limit: int) -> Sequence[tuple[int, int]]:
        return [(0, limit), (1, self._offset)]

    def worst_clocks(self, limit: int) -> int:
        return (limit + 1) * hardware.most_clocks_an_iteration(self.code, self.nodes)
