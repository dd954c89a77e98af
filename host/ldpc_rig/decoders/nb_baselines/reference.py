"""The variable nodes and schedules that all the baselines share (sections 2.2 and 2.5 of the thesis).

A message is a cost for each of the q symbols: 0 for the likeliest, as in equation 2.24. Arrays have the
frames on their first axis and the symbols on their last.
"""

import itertools
from dataclasses import replace
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.codes import Code
from ldpc_rig.frames import Decisions, Values

Array = NDArray[Any]
LARGEST_SUM = 32_000
_BATCH_COSTS = 1 << 22
_BATCH_FRAMES = 256


class CheckNodes(Protocol):
    @property
    def largest(self) -> float:
        """The cost at which messages to a check saturate."""

    def __call__(self, incoming: Array) -> tuple[Array, int]:
        """Return one check's answers [frames, degree, q], and in how many frames it was skipped."""


def column_edges(code: Code) -> NDArray[np.intp]:
    """The edges, numbered along the rows, in the order of their columns."""
    return np.argsort(code.row_columns, kind="stable")


def decode(code: Code, nodes: CheckNodes, values: Values, limit: int, *, layered: bool) -> Decisions:
    result, skipped = Decisions.zeros(*values.shape), 0
    batch = min(max(_BATCH_COSTS // (code.edges * code.q), 1), _BATCH_FRAMES)
    for start in range(0, len(values), batch):
        frames = slice(start, start + batch)
        result[frames] = part = _decode_batch(code, nodes, values[frames], limit, layered)
        skipped += part.skipped_checks
    return replace(result, skipped_checks=skipped)


def _decode_batch(code: Code, nodes: CheckNodes, values: Values, limit: int, layered: bool) -> Decisions:
    result, skipped = Decisions.zeros(*values.shape), 0
    symbol_bits = (np.arange(code.q)[:, None] >> np.arange(code.field.bits) & 1).astype(np.uint8)
    intrinsic: Array = _intrinsic(values.reshape(len(values), code.n, -1), symbol_bits)
    messages: Array = np.zeros((len(values), code.edges, code.q), intrinsic.dtype)
    edges_of = np.split(column_edges(code), code.column_starts[1:-1])
    live: Array = np.arange(len(values))

    def total(column: int, edges: Array) -> Array:
        return np.asarray(np.minimum(intrinsic[:, column] + messages[:, edges].sum(axis=1), LARGEST_SUM))

    def to_check(edge: int) -> Array:
        """Form an edge's message by equation 2.20, and multiply it by the coefficient as in 2.21."""
        column = code.row_columns[edge]
        costs = total(column, edges_of[column][edges_of[column] != edge])
        costs = np.minimum(costs - costs.min(axis=1, keepdims=True), nodes.largest)
        return np.asarray(costs[:, code.field.products[code.field.inverses[code.row_coefficients[edge]]]])

    for iteration in range(limit + 1):
        # Equations 2.23 and 2.12. Of equal costs, the lowest symbol wins.
        symbols = np.stack([total(*node).argmin(axis=1) for node in enumerate(edges_of)], axis=1)
        bits = symbol_bits[symbols].reshape(len(live), -1)
        going_on = code.binary.syndrome(bits).any(axis=1)
        result.bits[live], result.iterations[live], result.converged[live] = bits, iteration, ~going_on
        if iteration == limit or not going_on.any():
            break
        live, intrinsic, messages = live[going_on], intrinsic[going_on], messages[going_on]

        answers = messages if layered else np.empty_like(messages)
        for edges in itertools.starmap(range, itertools.pairwise(code.row_starts)):
            if edges:
                outgoing, skips = nodes(np.stack([to_check(edge) for edge in edges], axis=1))
                skipped += skips
                for k, edge in enumerate(edges):
                    answers[:, edge] = outgoing[:, k, code.field.products[code.row_coefficients[edge]]]
        messages = answers
    return replace(result, skipped_checks=skipped)


def _intrinsic(llrs: Array, symbol_bits: Array) -> Array:
    """A symbol costs the sizes of the LLRs of those of its bits that go against their signs."""
    llrs = llrs.astype(np.float64 if llrs.dtype.kind == "f" else np.int64)
    return np.asarray(np.maximum(llrs, 0) @ symbol_bits.T + np.maximum(-llrs, 0) @ (1 - symbol_bits).T)
