"""Plain and weighted bit flipping, and Gallager's decoder B, after sections 2.2 and 2.3 of Le's thesis."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.codes import Code
from ldpc_rig.codes.sparse import Adjacency
from ldpc_rig.frames import Decisions, Values

Array = NDArray[Any]
Update = Callable[[Array, Array, Array], Array]
"""Gives the next words of some frames, from the frames' numbers, their words and their checks."""


def _decode(code: Code, values: Values, limit: int, update: Update) -> Decisions:
    result = Decisions.zeros(*values.shape)
    result.bits[:] = values < 0
    live: Array = np.arange(len(values))
    for iteration in range(limit + 1):
        checks = code.syndrome(result.bits[live])
        unsatisfied = checks.any(axis=1)
        result.iterations[live], result.converged[live] = iteration, ~unsatisfied
        live, checks = live[unsatisfied], checks[unsatisfied]
        if iteration == limit or not len(live):
            break
        result.bits[live] = update(live, result.bits[live], checks)
    return result


def _sum_by_bit(code: Code, on_edges: Array, dtype: type) -> Array:
    """Add up each bit's edges, one after the other, so that floats round as they do in the kernel."""
    sums: Array = np.zeros((len(on_edges), code.n), dtype)
    for edge in range(code.column_degrees.max()):
        bits = np.flatnonzero(code.column_degrees > edge)
        sums[:, bits] += on_edges[:, code.column_starts[bits] + edge]
    return sums


def bit_flipping(code: Code, thresholds: Array, values: Values, limit: int) -> Decisions:
    """Flip each bit that has at least its threshold of unsatisfied checks."""

    def update(_: Array, words: Array, checks: Array) -> Array:
        return np.asarray(words ^ (_sum_by_bit(code, checks[:, code.column_rows], np.int32) >= thresholds))

    return _decode(code, values, limit, update)


def gallager_b(code: Code, to_send: Array, to_decide: Array, values: Values, limit: int) -> Decisions:
    """Pass one bit along each edge.

    A bit contradicts what it received if at least `to_send` of its other checks do, and is decided against
    it if at least `to_decide` of all its checks do.
    """
    received, bit_of_edge = (values < 0).astype(np.uint8), code.columns.owners()
    to_checks = received[:, bit_of_edge]
    edges_of_checks = Adjacency.from_pairs(code.m, code.column_rows, np.arange(code.edges))

    def update(frames: Array, _words: Array, _checks: Array) -> Array:
        own, sent = received[frames][:, bit_of_edge], to_checks[frames]
        to_bits = edges_of_checks.parities(sent)[:, code.column_rows] ^ sent
        objects = to_bits ^ own
        objections = _sum_by_bit(code, objects, np.int32)
        to_checks[frames] = own ^ (objections[:, bit_of_edge] - objects >= to_send[bit_of_edge])
        return np.asarray(received[frames] ^ (objections >= to_decide))

    return _decode(code, values, limit, update)


def weighted_bit_flipping(
    code: Code, channel_weight: float, may_flip: Array, values: Values, limit: int
) -> Decisions:
    """Flip the one bit that the checks speak against most, or the first of several (equations 2.3 to 2.5)."""
    sizes = np.abs(values, dtype=np.float32)
    weights = np.zeros((len(values), code.m), np.float32)
    for checks, bits in code.rows.by_degree:
        weights[:, checks] = sizes[:, bits].min(axis=1)
    costs = np.where(may_flip, np.float32(channel_weight) * sizes, np.float32(np.inf))

    def update(frames: Array, words: Array, checks: Array) -> Array:
        votes = np.where(checks, weights[frames], -weights[frames])
        energies = _sum_by_bit(code, votes[:, code.column_rows], np.float32) - costs[frames]
        words[np.arange(len(frames)), energies.argmax(axis=1)] ^= 1
        return words

    return _decode(code, values, limit, update)
