"""What a user's core takes and gives on one code, with the manifest's numbers worked out."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ldpc_rig.codes import Code, Mark
from ldpc_rig.decoders.manifest import OPTIONAL_PORTS
from ldpc_rig.decoders.packing import Packing
from ldpc_rig.decoders.user.expressions import number
from ldpc_rig.decoders.user.spec import Spec
from ldpc_rig.frames.values import MAX_VALUE_BITS

_MOST_VALUES, _WIDEST_LANE = 2**20, 64


@dataclass(frozen=True)
class Shape:
    packing: Packing
    information_only: bool
    ports: frozenset[str]
    """The optional groups of the contract that it has."""

    @classmethod
    def of(cls, spec: Spec, code: Code, names: Mapping[str, int]) -> "Shape":
        is_info = np.zeros(code.n, np.bool_)
        is_info[code.info_positions] = True
        is_filler = code.marks == Mark.KNOWN
        kinds = {
            "filler": is_filler,
            "punctured": code.marks == Mark.PUNCTURED,
            "parity": ~is_info & ~is_filler,
        }
        omitted_in = spec.choices("axi_stream", "input_omits", ("punctured", "filler"))
        omitted_out = spec.choices("axi_stream", "output_omits", ("parity", "filler"))
        taken, given = (
            ~np.any([np.zeros_like(is_info), *(kinds[kind] for kind in omitted)], axis=0)
            for omitted in (omitted_in, omitted_out)
        )
        if spec.has("contract"):
            values_in = bits_out = number(spec.find("contract", "beat_values", 1), names, 1, _MOST_VALUES)
            ports = spec.choices("contract", "ports", sorted(OPTIONAL_PORTS), sorted(OPTIONAL_PORTS))
        else:
            values_in = number(spec.find("axi_stream", "values_in", 1), names, 1, _MOST_VALUES)
            bits_out = number(spec.find("axi_stream", "bits_out", values_in), names, 1, _MOST_VALUES)
            ports = [name for name in ("iterations", "converged") if spec.has("axi_stream", name)]
            if spec.find("axi_stream", "setup", []).value:
                ports.append("config")
        bits = None if spec.is_float else number(spec.find("llr", "bits"), names, 1, MAX_VALUE_BITS)
        packing = Packing(
            llr_bits=bits,
            taken=taken,
            given=given,
            values_in=values_in,
            bits_out=bits_out,
            lane_bits=number(spec.find("axi_stream", "lane_bits", bits or 1), names, bits or 1, _WIDEST_LANE),
            sign_magnitude=spec.choice("llr", "encoding", "twos-complement", "sign-magnitude")
            == "sign-magnitude",
            negated=spec.choice("llr", "positive_means", "0", "1") == "1",
            msb_first=spec.flag("axi_stream", "msb_first"),
        )
        return cls(packing, "parity" in omitted_out, frozenset(ports))

    @property
    def beat_values(self) -> int:
        """The rig's beat: the longest that the core's are made of, and that is kept or left out whole."""
        packing = self.packing
        changes = np.flatnonzero(np.diff(packing.taken) | np.diff(packing.given)) + 1
        return math.gcd(packing.values_in, packing.bits_out, *changes.tolist())
