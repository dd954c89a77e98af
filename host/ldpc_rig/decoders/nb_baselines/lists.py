"""The truncated, sorted messages of EMS, and the elementary check node that joins two (section 2.3.1)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ldpc_rig.decoders.nb_baselines.reference import Array

SATURATED = 63
EMPTY = 127
"""The cost of a place that holds nothing. No sum of two real costs reaches it."""


@dataclass(frozen=True)
class Entries:
    """A list of (cost, symbol) for each frame, as arrays [frames, places]."""

    costs: Array
    symbols: Array
    deviations: Array
    """[frames, places, inputs]: whether an entry leaves that input's best symbol (the thesis's DBV)."""

    @classmethod
    def of(cls, costs: Array, symbols: Array) -> Entries:
        return cls(costs, symbols, np.zeros((*costs.shape, 0), bool))

    @classmethod
    def truncated(cls, costs: Array, length: int) -> Entries:
        """The best of the q costs of a message."""
        return cls.of(costs, np.broadcast_to(np.arange(costs.shape[1]), costs.shape)).best(length)

    def __len__(self) -> int:
        return int(self.costs.shape[1])

    def at(self, places: Array | slice) -> Entries:
        return Entries(self.costs[:, places], self.symbols[:, places], self.deviations[:, places])

    def best(self, length: int) -> Entries:
        """Keep the `length` cheapest entries, in order of cost. Equal costs stay in their order."""
        kept = np.arange(len(self.costs))[:, None], np.argsort(self.costs, axis=1, kind="stable")[:, :length]
        return Entries(self.costs[kept], self.symbols[kept], self.deviations[kept])

    def with_deviations(self) -> Entries:
        """Mark all entries but the first as deviating, as the extended forward node needs."""
        deviates = np.broadcast_to(np.arange(len(self)) > 0, self.costs.shape)
        return Entries(self.costs, self.symbols, deviates[..., None])

    def without_redundancy(self, length: int) -> Entries:
        """Keep only the first entry with each symbol."""
        same = self.symbols[:, :, None] == self.symbols[:, None, :]
        repeated = np.tril(same & (self.costs < EMPTY)[:, None, :], -1).any(axis=2)
        return Entries.of(np.where(repeated, EMPTY, self.costs), self.symbols).best(length)

    def expanded(self, q: int, offset: int) -> Array:
        """Return all q costs.

        The symbols that the list lacks cost `offset` more than its last (equation 2.19).
        """
        held = self.costs < EMPTY
        absent = np.minimum(np.where(held, self.costs, 0).max(axis=1) + offset, SATURATED)
        costs = np.repeat(absent[:, None], q, axis=1)
        costs[np.nonzero(held)[0], self.symbols[held]] = self.costs[held]
        return costs


def bubbles(rows: int, columns: int, most: int, width: int) -> Array:
    """The places (a, b) that can be among the `most` best: row 0, column 0, row 1, and `width` of each."""
    places = []
    for k in range(min(width, rows, columns)):
        places += [(k, b) for b in range(k, columns)] + [(a, k) for a in range(k + 1, rows)]
    return np.array([(a, b) for a, b in places if (a + 1) * (b + 1) <= most]).T


def s_bubble_width(nm: int) -> int:
    """The rows, and the columns, of an S-bubble node: four bubbles at a time, or six for long lists."""
    return 3 if nm > 32 else 2


def added(first: Entries, second: Entries, places: Array) -> Entries:
    """The bubbles of equation 3.2 at some places (a, b), unsorted."""
    a, b = first.at(places[0]), second.at(places[1])
    costs = np.where(a.costs + b.costs < EMPTY, np.minimum(a.costs + b.costs, SATURATED), EMPTY)
    return Entries(costs, a.symbols ^ b.symbols, np.concatenate([a.deviations, b.deviations], 2))


def joined(first: Entries, second: Entries, most: int, width: int) -> Entries:
    """The best bubbles, redundant ones included."""
    return added(first, second, bubbles(len(first), len(second), most, width)).best(most)
