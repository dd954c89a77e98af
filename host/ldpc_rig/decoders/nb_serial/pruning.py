"""Derive the maps of bubbles by equation 3.4: count which ones reach an output, and drop the rarest.

The counting is in integers, on frames of a fixed seed, so every machine gets the same maps.
"""

import functools
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import numpy as np

from ldpc_rig.decoders.nb_baselines.lists import EMPTY, Entries
from ldpc_rig.decoders.nb_baselines.reference import Array
from ldpc_rig.decoders.nb_serial.intrinsic import channel_costs
from ldpc_rig.decoders.nb_serial.network import Network, presort
from ldpc_rig.frames import Awgn, ValueFormat
from ldpc_rig.frames.draws import derive_key

_CHECKS, _MOST_DEGREES = 1000, 5
_VALUES = ValueFormat(6, 2)


@functools.lru_cache(maxsize=32)
def pruned(network: Network, bits: int, degrees: tuple[int, ...], share: Fraction) -> Network:
    """Drop each node's rarest bubbles, as far as their scores stay within `share` of all.

    `degrees` are those of the code's checks. One that leaves inputs unused needs other bubbles than a full
    one, so each degree is scored alone, and a bubble stays if any of them needs it.
    """
    channel = _channel(max(Fraction(sum(degrees), len(degrees)), Fraction(3)))
    kept = [np.zeros(size, bool) for size in (network.syndrome_length, *(sum(n.rows) for n in network.nodes))]
    distinct = sorted({max(degree, 2) for degree in degrees})
    for degree in {distinct[i * (len(distinct) - 1) // (_MOST_DEGREES - 1)] for i in range(_MOST_DEGREES)}:
        inputs = presort(_sample_inputs(network, bits, degree, channel))[1]
        for own, scores in zip(kept, _scores(network, inputs, degree), strict=True):
            own |= _kept(scores, share)
    nodes = [
        replace(node, rows=_staircase(node.places[:, own]))
        for node, own in zip(network.nodes, kept[1:], strict=True)
    ]
    return trimmed(
        replace(network, nodes=tuple(nodes), syndrome_length=int(np.flatnonzero(kept[0]).max()) + 1)
    )


def _channel(degree: Fraction) -> Awgn:
    """The thesis counts at 5 dB for degree 12. Others get a point about as far above their waterfall."""
    ratio = Decimal(degree.numerator) / (12 * degree.denominator)
    return Awgn(round(5 + 2 * ratio.ln(), 1), 1 - 2 / degree)


def _sample_inputs(network: Network, bits: int, degree: int, channel: Awgn) -> list[Entries]:
    indices = np.arange(_CHECKS * degree, dtype=np.uint64)
    llrs = channel.noise(_VALUES).values(derive_key(0, "bubbles"), indices, bits).astype(np.int16)
    every_symbol, length = np.arange(1 << bits)[None], network.input_lengths[0]
    used = [Entries.truncated(channel_costs(own, every_symbol), length) for own in np.split(llrs, degree)]
    zeros = np.zeros_like(used[0].costs)
    certain = Entries.of(np.where(np.arange(length), EMPTY, zeros), zeros)
    return used + [certain] * (network.degree - degree)


def _scores(network: Network, inputs: list[Entries], degree: int) -> list[Array]:
    """Count in how many outputs each entry of the syndrome node takes part, and then each node's bubbles."""
    lists, checks = network.lists(inputs), np.arange(_CHECKS)[:, None]
    uses = [np.zeros(entries.costs.shape, np.int64) for entries in lists]
    # Presorting has put the unused inputs first.
    for position, output in list(enumerate(network.outputs))[-degree:]:
        is_used = lists[output].costs < EMPTY
        if position < network.decorrelated:
            is_used &= ~lists[output].deviations[..., position]
        uses[output] += is_used
    scores = []
    for node, own in zip(network.nodes[::-1], uses[::-1], strict=False):
        winners = np.argsort(node.candidates(lists).costs, axis=1, kind="stable")[:, : node.length]
        for source, places in zip((node.left, node.right), node.places, strict=True):
            np.add.at(uses[source], (checks, places[winners]), own)
        scores.append(np.bincount(winners.ravel(), own.ravel(), sum(node.rows)).astype(np.int64))
    return [uses[network.degree].sum(axis=0), *scores[::-1]]


def _kept(scores: Array, share: Fraction) -> Array:
    rarest_first = np.lexsort((-np.arange(len(scores)), scores))
    is_kept = np.empty(len(scores), bool)
    is_kept[rarest_first] = scores[rarest_first].cumsum() > int(share * int(scores.sum()))
    is_kept[0] = True
    return is_kept


def _staircase(places: Array) -> tuple[int, ...]:
    """Keep all that lies above or to the left of a kept bubble too, since that never costs more."""
    a, b = places
    return tuple(int(b[a >= row].max()) + 1 for row in range(a.max() + 1))


def trimmed(network: Network) -> Network:
    """Shorten each list to what is read of it, and each map to what its lists hold."""
    first, nodes = network.degree + 1, list(network.nodes)
    lengths = [1] * (first + len(nodes))
    for output in network.outputs:
        lengths[output] = network.lengths[output]
    for number, node in reversed(list(enumerate(nodes))):
        length = lengths[first + number]
        rows = tuple(min(row, length // (a + 1)) for a, row in enumerate(node.rows[:length]))
        nodes[number] = replace(node, rows=rows)
        for source, read in ((node.left, len(rows)), (node.right, rows[0])):
            lengths[source] = max(lengths[source], min(read, network.lengths[source]))
    for number, node in enumerate(nodes):
        rows = tuple(min(row, lengths[node.right]) for row in node.rows[: lengths[node.left]])
        lengths[first + number] = min(lengths[first + number], sum(rows))
        nodes[number] = replace(node, rows=rows, length=lengths[first + number])
    shorter = replace(
        network,
        input_lengths=tuple(lengths[: first - 1]),
        syndrome_length=lengths[first - 1],
        nodes=tuple(nodes),
    )
    return shorter if shorter == network else trimmed(shorter)
