"""The serial decoder's specification: the variable node of section 3.2, and the layered schedule.

A symbol has two checks, which take turns. So it keeps one message: that for the check whose turn is next.
"""

import itertools
from dataclasses import dataclass

import numpy as np

from ldpc_rig.codes import Code
from ldpc_rig.decoders.nb_baselines.lists import EMPTY, SATURATED, Entries
from ldpc_rig.decoders.nb_baselines.reference import Array
from ldpc_rig.decoders.nb_serial.intrinsic import channel_costs, intrinsic_list
from ldpc_rig.decoders.nb_serial.network import Network, presort
from ldpc_rig.frames import Decisions, Values

_MOST_REMEMBERED = 3
_BATCH_SYMBOLS = 1 << 16


@dataclass(frozen=True)
class Nodes:
    network: Network
    intrinsics: int
    offset: int

    @property
    def remembered(self) -> int:
        """How many entries of the message to a check take part in the decision: the thesis's CAM."""
        return min(_MOST_REMEMBERED, self.intrinsics)

    @property
    def message_length(self) -> int:
        return max(*self.network.input_lengths, self.remembered)

    def check(self, inputs: list[Entries]) -> list[Entries]:
        """Answer relative lists. An entry that the decorrelation refuses is left empty."""
        network, frames = self.network, np.arange(len(inputs[0].costs))
        ports = np.broadcast_to(np.arange(network.degree), (len(frames), network.degree))
        if network.presorted:
            ports, inputs = presort(inputs)
        lists = network.lists(inputs)
        shape = (len(frames), network.degree, max(network.lengths))
        costs, symbols = np.full(shape, EMPTY), np.zeros(shape, np.int64)
        for position, output in enumerate(network.outputs):
            answer, where = lists[output], (frames, ports[:, position], slice(len(lists[output])))
            is_refused = position < network.decorrelated and answer.deviations[..., position]
            costs[where], symbols[where] = np.where(is_refused, EMPTY, answer.costs), answer.symbols
        return [Entries.of(costs[:, port], symbols[:, port]) for port in range(network.degree)]

    def absent(self, entries: Entries) -> Array:
        """The cost of every symbol that a list lacks, as a column."""
        last = np.where(entries.costs < EMPTY, entries.costs, 0).max(axis=1, keepdims=True)
        return np.asarray(np.minimum(last + self.offset, SATURATED))

    def update(self, answer: Entries, llrs: Array, intrinsic: Entries) -> Entries:
        """Make the message for the symbol's other check, by equation 3.6."""
        costs = np.hstack(
            [answer.costs + channel_costs(llrs, answer.symbols), intrinsic.costs + self.absent(answer)]
        )
        offered = Entries.of(np.minimum(costs, EMPTY), np.hstack([answer.symbols, intrinsic.symbols]))
        best = _padded(offered.without_redundancy(self.message_length), self.message_length)
        normalised = np.minimum(best.costs - best.costs[:, :1], SATURATED)
        return Entries.of(np.where(best.costs < EMPTY, normalised, EMPTY), best.symbols)

    def decide(self, answer: Entries, asked: Entries) -> Array:
        """Decide by equations 3.7 and 3.8. Of equal costs, the first wins."""
        known = asked.at(slice(self.remembered))
        matches = answer.symbols[:, :, None] == known.symbols[:, None]
        own = np.where(matches, known.costs[:, None], self.absent(known)[:, None]).min(axis=2)
        costs = np.hstack([answer.costs + own, self.absent(answer)])
        symbols = np.hstack([answer.symbols, known.symbols[:, :1]])
        return np.asarray(symbols[np.arange(len(costs)), costs.argmin(axis=1)])


def _padded(entries: Entries, length: int) -> Entries:
    missing = ((0, 0), (0, max(length - len(entries), 0)))
    costs = np.pad(entries.costs, missing, constant_values=EMPTY)
    return Entries.of(costs, np.pad(entries.symbols, missing)).at(slice(length))


def decode(code: Code, nodes: Nodes, values: Values, limit: int) -> Decisions:
    result, batch = Decisions.zeros(*values.shape), max(_BATCH_SYMBOLS // code.n, 1)
    for start in range(0, len(values), batch):
        result[start : start + batch] = _decode_batch(code, nodes, values[start : start + batch], limit)
    return result


def _decode_batch(code: Code, nodes: Nodes, values: Values, limit: int) -> Decisions:
    result, field = Decisions.zeros(*values.shape), code.field
    llrs = values.reshape(len(values), code.n, field.bits).astype(np.int64).swapaxes(0, 1)
    intrinsics = [intrinsic_list(own, nodes.intrinsics) for own in llrs]
    messages = [_padded(own, nodes.message_length) for own in intrinsics]
    decided = np.stack([own.symbols[:, 0] for own in intrinsics], axis=1)
    # A check of a lower degree is filled up with inputs that are certain.
    certain = _padded(Entries.of(*np.zeros((2, len(values), 1), np.int64)), nodes.message_length)

    def update_check(edges: range) -> None:
        columns, factors = code.row_columns[edges], code.row_coefficients[edges]
        inputs, syndrome = [certain] * nodes.network.degree, 0
        for port, (column, factor) in enumerate(zip(columns, factors, strict=True)):
            products = field.products[factor, messages[column].symbols]
            inputs[port] = Entries.of(messages[column].costs, products ^ products[:, :1])
            syndrome ^= products[:, :1]
        for column, factor, relative in zip(columns, factors, nodes.check(inputs), strict=False):
            changes = field.products[field.inverses[factor], relative.symbols ^ syndrome]
            answer = Entries.of(relative.costs, changes ^ messages[column].symbols[:, :1])
            decided[:, column] = nodes.decide(answer, messages[column])
            messages[column] = nodes.update(answer, llrs[column], intrinsics[column])

    is_live = np.ones(len(values), bool)
    for iteration in range(limit + 1):
        bits = field.to_bits(decided.astype(np.uint8)).reshape(len(values), -1)
        is_codeword = code.binary.syndrome(bits).sum(axis=1) == 0
        result.bits[is_live], result.converged[is_live] = bits[is_live], is_codeword[is_live]
        result.iterations[is_live] = iteration
        is_live &= ~is_codeword
        if iteration == limit or not is_live.any():
            break
        for edges in filter(None, itertools.starmap(range, itertools.pairwise(code.row_starts))):
            update_check(edges)
    return result
