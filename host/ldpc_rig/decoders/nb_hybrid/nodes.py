"""The blocks of the CN-VN unit (Harb 2018, 5.1.2), each for any number of check nodes at once.

A symbol here is its difference from the channel's hard decision, so 0 is the symbol that was received. In
every sorter the earlier entry wins a tie.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.codes.field import Field

Array = NDArray[Any]
Bubble = tuple[int, int]

SATURATED = 31
LIST_LENGTH = 4
SYNDROME_PORTS = 10


def staircase(*row_lengths: int) -> tuple[Bubble, ...]:
    return tuple((row, column) for row, length in enumerate(row_lengths) for column in range(length))


# The position after presorting, and the entry of its list.
SYNDROME_BUBBLES = ((9, 1), (9, 2), (9, 3), (8, 1), (8, 2), (7, 1), (6, 1), (5, 1), (4, 1))
ECN1_BUBBLES = staircase(4, 3, 2, 1)
ECN2_BUBBLES = staircase(6, 5, 2, 2, 2, 2, 1)
ECN34_BUBBLES = staircase(4, 3, 2, 2, 2, 2, 1)
"""Figure 5.7 is missing; `scripts/papers/count_bubbles.py` chose these."""
OFFSET_BUBBLE = (4, 1)
OFFSET_BIASES = (1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 4, 4)
"""By position. The less reliable a symbol, the more its check's list counts against the channel."""


@dataclass(frozen=True)
class Couples:
    """Lists of (LLR, symbol), along the last axis."""

    llrs: Array
    symbols: Array

    def __getitem__(self, index: Any) -> "Couples":
        return Couples(self.llrs[index], self.symbols[index])

    def take(self, order: Array, axis: int = -1) -> "Couples":
        return Couples(
            np.take_along_axis(self.llrs, order, axis), np.take_along_axis(self.symbols, order, axis)
        )

    def then(self, other: "Couples", axis: int = -1) -> "Couples":
        return Couples(
            np.concatenate([self.llrs, other.llrs], axis), np.concatenate([self.symbols, other.symbols], axis)
        )


class Extrinsics(NamedTuple):
    """What a check tells its symbols, and the LLR of any symbol that is not in a list."""

    lists: Couples
    offsets: Array


def ascending(llrs: Array, count: int | None = None) -> Array:
    return np.argsort(llrs, axis=-1, kind="stable")[..., :count]


def saturate(llrs: Array) -> Array:
    return np.asarray(np.minimum(llrs, SATURATED))


def generate_llrs(magnitudes: Array) -> Couples:
    """Find the four likeliest symbols, from the magnitudes of a symbol's six bits (4.1.4)."""
    weakest = ascending(magnitudes, 3)
    llrs = np.moveaxis(np.take_along_axis(magnitudes, weakest, -1), -1, 0)
    flips = np.moveaxis(1 << weakest, -1, 0).astype(np.uint8)
    candidates = Couples(
        np.stack([0 * llrs[0], *llrs, llrs[0] + llrs[1]], -1),
        np.stack([0 * flips[0], *flips, flips[0] | flips[1]], -1),
    )
    return candidates.take(ascending(candidates.llrs, LIST_LENGTH))


def presort(messages: Couples) -> Array:
    """The port for each position. The least reliable one, and of equals the lowest, goes to the last."""
    return ascending(messages.llrs[..., 1])[..., ::-1]


def syndrome_node(inputs: Couples, target: Array) -> tuple[Couples, Array]:
    """The seven likeliest sums of positions 0 to 9 and `target`, and the position that deviates in each."""
    positions, entries = np.array(SYNDROME_BUBBLES).T
    best = inputs.symbols[..., :SYNDROME_PORTS, 0]
    head = (np.bitwise_xor.reduce(best, -1) ^ target)[..., None]
    bubbles = Couples(
        inputs.llrs[..., positions, entries],
        head ^ best[..., positions] ^ inputs.symbols[..., positions, entries],
    )
    order = ascending(bubbles.llrs, 6)
    nobody = np.full(head.shape, -1)
    sums = Couples(np.zeros_like(head), head).then(bubbles.take(order))
    return sums, np.concatenate([nobody, positions[order]], -1)


def combine(rows: Couples, columns: Couples, bubbles: tuple[Bubble, ...]) -> Couples:
    """An elementary check node that does not sort."""
    row, column = np.array(bubbles).T
    return Couples(
        saturate(rows.llrs[..., row] + columns.llrs[..., column]),
        rows.symbols[..., row] ^ columns.symbols[..., column],
    )


def ecn1(inputs: Couples) -> Couples:
    bubbles = combine(inputs[..., 10, :], inputs[..., 11, :], ECN1_BUBBLES)
    return bubbles.take(ascending(bubbles.llrs, 6))


def offsets_of(rows: Couples, columns: Couples, positions: slice) -> Array:
    llrs = combine(rows, columns, (OFFSET_BUBBLE,)).llrs
    return np.asarray(llrs - (llrs >> 2) + np.array(OFFSET_BIASES[positions], np.uint8))


def ecn2_and_decorrelation(sums: Couples, owners: Array, pair: Couples, best: Array) -> Extrinsics:
    """Answer positions 0 to 9, whose best symbols are `best`. A position cannot use a sum that it owns."""
    bubbles = combine(sums, pair, ECN2_BUBBLES)[..., None, :]
    owner = owners[..., None, [row for row, _ in ECN2_BUBBLES]]
    llrs = np.where(owner == np.arange(SYNDROME_PORTS)[:, None], np.uint8(SATURATED), bubbles.llrs)
    lists = Couples(llrs, bubbles.symbols ^ best[..., None])
    return Extrinsics(lists, offsets_of(sums, pair, slice(SYNDROME_PORTS)))


def ecn3_and_ecn4(sums: Couples, inputs: Couples, bubbles: tuple[Bubble, ...]) -> Extrinsics:
    """Answer positions 10 and 11, each from the other."""
    rows, others = sums[..., None, :], inputs[..., [11, 10], :]
    offsets = [offsets_of(sums, others[..., i, :], slice(10 + i, 11 + i)) for i in range(2)]
    return Extrinsics(combine(rows, others, bubbles), np.concatenate(offsets, -1))


def scaled(lists: Couples, factors: Array, field: Field) -> Couples:
    return Couples(lists.llrs, field.products[factors[..., None], lists.symbols])


def check_node(
    messages: Couples, coefficients: Array, target: Array, field: Field, bubbles: tuple[Bubble, ...]
) -> tuple[Extrinsics, Extrinsics]:
    """Turn presorted messages into the lists for positions 0 to 9, and those for 10 and 11."""
    inputs = scaled(messages, coefficients, field)
    sums, owners = syndrome_node(inputs, target)
    low = ecn2_and_decorrelation(sums, owners, ecn1(inputs), inputs.symbols[..., :SYNDROME_PORTS, 0])
    high = ecn3_and_ecn4(sums, inputs, bubbles)
    inverses = field.inverses[coefficients]
    return (
        low._replace(lists=scaled(low.lists, inverses[..., :SYNDROME_PORTS], field)),
        high._replace(lists=scaled(high.lists, inverses[..., SYNDROME_PORTS:], field)),
    )


def variable_candidates(extrinsics: Extrinsics, magnitudes: Array) -> Couples:
    """The check's list with the channel's LLRs added, then the channel's list with the offset added."""
    lists, intrinsic = extrinsics.lists, generate_llrs(magnitudes)
    channel = sum((lists.symbols >> bit & 1) * magnitudes[..., bit, None] for bit in range(6))
    return Couples(saturate(lists.llrs + channel), lists.symbols).then(
        Couples(saturate(intrinsic.llrs + extrinsics.offsets[..., None]), intrinsic.symbols)
    )


def suppress_redundancy(five: Couples) -> Couples:
    """The first four different symbols. A place that stays empty holds the fifth symbol, saturated."""
    same = five.symbols[..., :, None] == five.symbols[..., None, :]
    repeated = (same & np.tri(5, k=-1, dtype=bool)).any(-1)
    marked = Couples(
        np.where(repeated, np.uint8(SATURATED), five.llrs),
        np.where(repeated, five.symbols[..., 4:], five.symbols),
    )
    return marked.take(ascending(repeated, LIST_LENGTH))


def variable_node(extrinsics: Extrinsics, magnitudes: Array) -> Couples:
    candidates = variable_candidates(extrinsics, magnitudes)
    return suppress_redundancy(candidates.take(ascending(candidates.llrs, 5)))


def normalise(lists: Couples) -> Couples:
    return Couples(lists.llrs - lists.llrs[..., :1], lists.symbols)


def decide(extrinsics: Extrinsics, messages: Couples) -> Array:
    """Decide by equation 5.10. Only three symbols can win: the message's first two, and the check's first."""
    lists = extrinsics.lists

    def from_check(entry: int) -> Array:
        matches = lists.symbols == messages.symbols[..., entry, None]
        first = lists.take(matches.argmax(-1)[..., None]).llrs[..., 0]
        return np.where(matches.any(-1), first, np.uint8(SATURATED))

    llrs = [
        np.minimum(from_check(0), extrinsics.offsets),
        from_check(1) + messages.llrs[..., 1],
        messages.llrs[..., 2],
    ]
    symbols = [messages.symbols[..., 0], messages.symbols[..., 1], lists.symbols[..., 0]]
    return np.asarray(np.choose(np.argmin(llrs, axis=0), symbols))
