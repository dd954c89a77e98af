"""When each layer of the ring works on a frame, and in which order. `docs/qc-ring.md` explains the terms."""

import itertools
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.codes import Code

_CLOCKS_TO_SETTLE = 2
"""After a frame's signs are gathered: one for its syndrome, and one to choose its slot's next frame."""


class Tap(NamedTuple):
    """A place where a block column's sums are written: its entry into the ring, or an edge."""

    time: int
    """Of the first phase, in clocks from the frame's entry."""
    origin: int
    """The position that lane 0 holds in that phase."""


@dataclass(frozen=True)
class Timetable:
    z: int
    nodes: int
    """P, the check nodes of each layer."""
    lap: int
    """The clocks of one iteration."""
    layer_starts: list[int]
    """Layer l has the edges from entry l up to entry l + 1."""
    layer_times: list[int]
    edge_sources: list[int]
    """The tap that each edge reads."""
    taps: list[Tap]
    """One for each block column's entry, and then one for each edge."""
    column_ends: list[int]
    """The last tap of each block column."""

    @property
    def phases(self) -> int:
        return self.z // self.nodes

    @property
    def slots(self) -> int:
        return self.lap // self.phases


def node_stages(degree: int) -> int:
    """Count the stages of `qc_ring_node.sv`: one to form the messages, and one for every two levels of its
    tree.
    """
    return max((degree - 1).bit_length(), 1)


def link_clocks(shifts: NDArray[np.int64], z: int, nodes: int) -> NDArray[np.int64]:
    """Return the shortest delay in which a link can move a column's origin on by each of these shifts."""
    phases, lanes = np.divmod(shifts % z, nodes)
    turn = np.maximum(phases, (phases + (lanes > 0)) % (z // nodes))
    return np.where(turn > 0, turn + 2, 1)


def timetable(code: Code, nodes: int) -> Timetable:
    """Start each layer as soon as its sums can have arrived.

    A layer may begin at any of its checks with the same result, so it takes the one that is soonest.
    """
    z, columns = code.z, code.n // code.z
    edges = sorted(map(tuple, code.circulants.tolist()))
    taps, latest = [Tap(0, 0)] * columns, list(range(columns))
    layer_starts, layer_times, sources = [0], [], []

    for _, row in itertools.groupby(edges, key=lambda edge: edge[0]):
        layer = [(column, shift) for _, column, shift in row]
        time, first_check = _soonest(layer, taps, latest, z, nodes)
        sources += [latest[column] for column, _ in layer]
        earlier_column = None
        for column, shift in layer:
            tap = Tap(time + node_stages(len(layer)), (first_check + shift) % z)
            if column == earlier_column:
                # This edge's change is added to the total of the one before, which has to get here first.
                wait = link_clocks(np.array(tap.origin - taps[-1].origin), z, nodes)
                tap = Tap(taps[-1].time + int(wait), tap.origin)
            elif latest[column] == column:
                # The entry is only wiring, so it gives a column in the order that its first edge wants.
                taps[column] = Tap(0, tap.origin)
            latest[column], earlier_column = len(taps), column
            taps.append(tap)
        layer_starts.append(len(sources))
        layer_times.append(time)

    phases = z // nodes
    settled = max(tap.time for tap in taps) + 1 + phases + _CLOCKS_TO_SETTLE
    lap = -(-settled // phases) * phases
    return Timetable(z, nodes, lap, layer_starts, layer_times, sources, taps, latest)


def _soonest(
    layer: list[tuple[int, int]], taps: list[Tap], latest: list[int], z: int, nodes: int
) -> tuple[int, int]:
    """Return the time at which the layer can begin, and the check that it then begins with."""
    first_checks = np.arange(z, dtype=np.int64)
    times, split_links = np.ones(z, np.int64), np.zeros(z, np.int64)
    for position, (column, shift) in enumerate(layer):
        source = taps[latest[column]]
        shifts = first_checks + shift - source.origin
        if latest[column] == column:
            # The column comes from the entry, in the order of the first edge that meets it.
            first_shift = next(other for met, other in layer[: position + 1] if met == column)
            shifts = np.full(z, shift - first_shift)
        times = np.maximum(times, source.time + link_clocks(shifts, z, nodes))
        split_links += shifts % nodes != 0
    # A link that moves lanes has two memories, so among equally soon starts the fewest of those are best.
    best = int(np.lexsort((split_links, times))[0])
    return int(times[best]), best
