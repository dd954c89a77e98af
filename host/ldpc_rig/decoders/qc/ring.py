"""`architecture=fixed`: the RTL of layered min-sum that is built for one code, with its sizes and tables."""

import functools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ldpc_rig.codes import Code
from ldpc_rig.decoders.manifest import Manifest
from ldpc_rig.decoders.packages import table
from ldpc_rig.decoders.qc import built_in
from ldpc_rig.decoders.qc.arithmetic import Arithmetic
from ldpc_rig.decoders.qc.timetable import Timetable, timetable
from ldpc_rig.decoders.settings import FIXED
from ldpc_rig.errors import InputError
from ldpc_rig.frames.noise import DRAWS_PER_CALL

_RTL_FILES = ("pkg", "delay", "link", "layer", "lap", "entry", "exit", "decoder")
_MOST_EDGES_A_CLOCK = 2**14
_USUAL_NODES = 4
_WIDEST_BEAT = 256
"""It takes 64 generators to fill that, which no board holds."""
_MOST_QUEUED = 248
"""With the frames at the ring's doors and in the rig, that uses up the 256 tags."""
_LUT_DEPTHS = (32, 64, 96)
_BLOCK_RAM_SHARE = 96
"""A third of what the boards have. The rest is for the generators of noise."""


def possible_nodes(code: Code) -> list[int]:
    """List the values of P that this code can be built with, in ascending order."""
    most = _MOST_EDGES_A_CLOCK // max(len(code.circulants), 1)
    return [nodes for nodes in range(1, min(code.z, most) + 1) if code.z % nodes == 0] or [1]


def usual_nodes(code: Code) -> int:
    """Choose a small ring. A larger one simulates no more frames a second, and takes longer to compile."""
    return max(nodes for nodes in possible_nodes(code) if nodes <= _USUAL_NODES)


@dataclass(frozen=True)
class Ring:
    code: Code
    arithmetic: Arithmetic
    llr_bits: int
    nodes: int

    def __post_init__(self) -> None:
        code = self.code
        built_in.require_fit(code, FIXED)
        if self.nodes not in possible_nodes(code):
            raise InputError(
                f"with architecture=fixed, parallelism must divide Z and give at most {_MOST_EDGES_A_CLOCK} "
                f"edges a clock. For {code.name} that leaves {', '.join(map(str, possible_nodes(code)))}, "
                f"and not {self.nodes}"
            )

    @functools.cached_property
    def timetable(self) -> Timetable:
        return timetable(self.code, self.nodes)

    @property
    def beat_values(self) -> int:
        """A frame comes in as fast as a layer works on it, so that the ring need never miss a free slot."""
        calls = math.ceil(self.code.n / self.timetable.phases / DRAWS_PER_CALL)
        return min(calls * DRAWS_PER_CALL, _WIDEST_BEAT)

    @property
    def capacity(self) -> int:
        """The frames in the ring and at its exit. With two to spare, one that is leaving blocks no slot."""
        return min(self.timetable.slots + 2, _MOST_QUEUED)

    def manifest(self) -> Manifest:
        return Manifest(
            top="qc_ring_decoder",
            sources=built_in.sources("qc_ring", _RTL_FILES),
            beat_values=self.beat_values,
            max_frame=self.code.n,
            # Two more wait at the entry, and one has its last beat at the output.
            frames_in_flight=self.capacity + 3,
            # Where errors are rare, a frame takes about two iterations.
            values_per_clock=self.beat_values // 2,
            tables={
                "qc_code_pkg.sv": built_in.code_package(self.code, self.arithmetic, self.llr_bits),
                "qc_ring_code_pkg.sv": self._package(),
            },
            ports=frozenset({"config", "iterations", "converged"}),
            fixed_code=True,
        )

    def config_writes(self, limit: int) -> Sequence[tuple[int, int]]:
        return [(0, limit), (1, int(self.arithmetic.early_stop))]

    def worst_clocks(self, limit: int) -> int:
        # A frame may wait at the entry for as long as those in the ring take.
        return 2 * (limit + 1) * self.timetable.lap

    def _memories(self) -> Iterator[tuple[int, int]]:
        """List the width and the depth of the memories for messages and sums, roughly."""
        times, sum_bits, bits = self.timetable, self.arithmetic.sum_bits, self.arithmetic.bits or 0
        for layer, time in enumerate(times.layer_times):
            edges = range(times.layer_starts[layer], times.layer_starts[layer + 1])
            yield len(edges) * self.nodes * bits, times.lap
            for edge in edges:
                depth = time - times.taps[times.edge_sources[edge]].time + times.phases // 2
                yield from [(self.nodes * sum_bits // 2, depth)] * min(self.nodes, 2)
        for tap in times.column_ends:
            depth = times.lap - times.taps[tap].time + times.phases // 2
            yield from [(self.nodes * sum_bits // 2, depth)] * min(self.nodes, 2)

    def _deepest_in_luts(self) -> int:
        """Put as much as possible in block RAM, without taking more than the decoder's share of it."""
        for deepest in _LUT_DEPTHS:
            deeper = ((width, depth) for width, depth in self._memories() if depth > deepest)
            if (
                sum(math.ceil(width / 36) * math.ceil(depth / 512) for width, depth in deeper)
                <= _BLOCK_RAM_SHARE
            ):
                break
        return deepest

    def _package(self) -> str:
        times = self.timetable
        sizes = {
            "P": times.nodes,
            "BeatValues": self.beat_values,
            "Lap": times.lap,
            "Capacity": self.capacity,
            "DeepestInLuts": self._deepest_in_luts(),
        }
        tables = [
            "  // When each layer begins, and the tap that each edge reads.",
            table("LayerTime", times.layer_times),
            table("EdgeSource", times.edge_sources),
            "  // When each tap gives its first phase, and the position that lane 0 then holds.",
            table("TapTime", (tap.time for tap in times.taps)),
            table("TapOrigin", (tap.origin for tap in times.taps)),
            "  // Each block column's last tap.",
            table("ColumnEnd", times.column_ends),
        ]
        return built_in.package("qc_ring_code_pkg", sizes, tables)
