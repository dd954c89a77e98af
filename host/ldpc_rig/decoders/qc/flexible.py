"""`architecture=flexible`: the RTL that loads any quasi-cyclic code within its limits at run time."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass

from ldpc_rig.codes import Code
from ldpc_rig.decoders.manifest import Manifest
from ldpc_rig.decoders.qc.arithmetic import Arithmetic
from ldpc_rig.decoders.qc.hardware import Hardware
from ldpc_rig.decoders.qc.program import Program
from ldpc_rig.toolchain.paths import rtl_root

_RTL_FILES = (
    "pkg",
    "rotator",
    "banks",
    "min_sum_nodes",
    "sum_product_nodes",
    "bit_front",
    "bit_back",
    "group_pacer",
    "group_queue",
    "sequencer",
    "datapath",
    "decoder",
)


@dataclass(frozen=True)
class Flexible:
    code: Code
    arithmetic: Arithmetic
    llr_bits: int
    hardware: Hardware

    def __post_init__(self) -> None:
        self.hardware.check(self.code)

    @functools.cached_property
    def program(self) -> Program:
        return Program(self.code, self.hardware)

    def manifest(self) -> Manifest:
        hardware, arithmetic = self.hardware, self.arithmetic
        return Manifest(
            top="qc_decoder",
            sources=tuple(rtl_root() / "decoders" / "qc" / f"qc_{name}.sv" for name in _RTL_FILES),
            beat_values=hardware.parallelism,
            max_frame=hardware.limits["max_n"],
            parameters={
                "V": hardware.parallelism,
                "LlrBits": self.llr_bits,
                "MessageBits": arithmetic.bits or 0,
                "SumBits": arithmetic.sum_bits,
                "SumProduct": int(arithmetic.sum_product),
                "Flooding": int(not hardware.layered),
                "MaxDegree": hardware.limits["max_degree"],
                "FrameRows": hardware.frame_rows,
                "MessageRows": hardware.message_rows,
                "Steps": hardware.steps,
            },
            ports=frozenset({"config", "iterations", "converged"}),
        )

    def config_writes(self, limit: int) -> Sequence[tuple[int, int]]:
        return self.program.config_writes(self.arithmetic, limit)

    def worst_clocks(self, limit: int) -> int:
        # Each iteration may be followed by a syndrome check, and so may the load.
        return (2 * limit + 1) * self.program.most_clocks
