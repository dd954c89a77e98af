"""Which symbol reaches which port of the check node, and when."""

import functools
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.codes import Code

PORTS = 12
SYMBOL_BITS = 6


@dataclass(frozen=True, eq=False)
class Wiring:
    """Arrays of [layer, row, port]. A symbol has the same port in both layers, so a port needs one memory."""

    columns: NDArray[np.int32]
    coefficients: NDArray[np.uint8]

    @property
    def rows(self) -> int:
        """The number of checks in each layer."""
        return int(self.columns.shape[1])

    @functools.cached_property
    def other_rows(self) -> NDArray[np.intp]:
        """The row that has the same symbol in the other layer."""
        row_of_symbol = np.argsort(self.columns.reshape(2, -1), axis=1) // PORTS
        return np.stack([row_of_symbol[1 - layer, self.columns[layer]] for layer in range(2)])


def why_not_wired(code: Code) -> str | None:
    if code.q != 1 << SYMBOL_BITS:
        return f"it works over GF(64), and the code is over GF({code.q})"
    for nodes, degrees, needed in (("symbol", code.column_degrees, 2), ("check", code.row_degrees, PORTS)):
        wrong = np.flatnonzero(degrees != needed)
        if len(wrong):
            node = wrong[0]
            return f"it needs degrees (2,{PORTS}), and {nodes} {node} has degree {degrees[node]}"
    if _layer_of_checks(code) is None:
        return "the checks do not fall into two layers that each hold every symbol once"
    return None


@functools.lru_cache(maxsize=4)
def wire(code: Code) -> Wiring:
    layers = _layer_of_checks(code)
    assert layers is not None
    checks = np.argsort(layers, kind="stable")
    columns = code.row_columns.reshape(-1, PORTS)[checks]
    coefficients = code.row_coefficients.reshape(-1, PORTS)[checks]
    by_port = np.argsort(_port_of_symbols(code, layers)[columns], axis=1)
    return Wiring(
        np.take_along_axis(columns, by_port, axis=1).reshape(2, -1, PORTS),
        np.take_along_axis(coefficients, by_port, axis=1).reshape(2, -1, PORTS),
    )


def _layer_of_checks(code: Code) -> NDArray[np.int8] | None:
    """Put each check in layer 0 or 1. The first check of each connected part is in layer 0."""
    ends, symbols = code.column_rows.reshape(-1, 2), code.row_columns.reshape(-1, PORTS)
    layers = np.full(code.m, -1, np.int8)
    for first in range(code.m):
        if layers[first] >= 0:
            continue
        layers[first], unvisited = 0, [first]
        while unvisited:
            check = unvisited.pop()
            for other in ends[symbols[check]].sum(axis=1) - check:
                if layers[other] == layers[check]:
                    return None
                if layers[other] < 0:
                    layers[other] = 1 - layers[check]
                    unvisited.append(other)
    return layers


def _port_of_symbols(code: Code, layers: NDArray[np.int8]) -> NDArray[np.intp]:
    """Give each symbol a port, by colouring the checks' bipartite graph as in the proof of Kőnig's theorem.

    Ports break ties, so this rule is part of the decoder's behaviour.
    """
    ends = code.column_rows.reshape(-1, 2)
    ends = np.take_along_axis(ends, np.argsort(layers[ends], axis=1), axis=1)
    ports = np.empty(code.n, np.intp)
    holder = np.full((code.m, PORTS), -1)
    for symbol, (upper, lower) in enumerate(ends):
        port, spare = (int(np.argmax(holder[check] < 0)) for check in (upper, lower))
        # Free the port at the lower check, by swapping the two along the path on which they alternate.
        path: list[int] = []
        check = lower
        while (other := holder[check, (port, spare)[len(path) % 2]]) >= 0:
            path.append(other)
            check = ends[other].sum() - check
        holder[ends[path], ports[path, None]] = -1
        ports[path], ports[symbol] = port + spare - ports[path], port
        for moved in (*path, symbol):
            holder[ends[moved], ports[moved]] = moved
    return ports
