"""The CN-VN decoder's flooding schedule. Arrays are [frame, layer, row, port], then a list or six bits."""

from collections.abc import Callable

import numpy as np

from ldpc_rig.codes import Code
from ldpc_rig.codes.field import Field
from ldpc_rig.decoders.nb_hybrid import nodes
from ldpc_rig.decoders.nb_hybrid.nodes import Array, Bubble, Couples, Extrinsics
from ldpc_rig.decoders.nb_hybrid.wiring import SYMBOL_BITS, wire
from ldpc_rig.frames import Decisions

Observer = Callable[[Extrinsics, Array], None]
"""Sees what ECN3 and ECN4 send, and the magnitudes of the symbols that receive it."""

_BATCH_SYMBOLS = 1 << 15


def decode(
    code: Code,
    values: Array,
    limit: int,
    bubbles: tuple[Bubble, ...] = nodes.ECN34_BUBBLES,
    observe: Observer | None = None,
) -> Decisions:
    result = Decisions.zeros(len(values), code.binary.n)
    batch = max(_BATCH_SYMBOLS // code.n, 1)
    for start in range(0, len(values), batch):
        rows = slice(start, start + batch)
        result[rows] = _decode_batch(code, values[rows], limit, bubbles, observe)
    return result


def cn_vn(
    messages: Couples,
    magnitudes: Array,
    received: Array,
    coefficients: Array,
    field: Field,
    bubbles: tuple[Bubble, ...] = nodes.ECN34_BUBBLES,
    observe: Observer | None = None,
) -> tuple[Couples, Array]:
    """Return the messages to the symbols' other checks, and the decisions (Figure 5.17)."""
    # The differences from the received symbols must sum to the syndrome of those.
    target = np.bitwise_xor.reduce(field.products[coefficients, received], -1)
    order = nodes.presort(messages)
    messages = messages.take(order[..., None], -2)
    magnitudes = np.take_along_axis(magnitudes, order[..., None], -2)
    coefficients = np.take_along_axis(np.broadcast_to(coefficients, order.shape), order, -1)

    low, high = nodes.check_node(messages, coefficients, target, field, bubbles)
    below, above = np.s_[..., : nodes.SYNDROME_PORTS, :], np.s_[..., nodes.SYNDROME_PORTS :, :]
    if observe:
        observe(high, magnitudes[above])
    updated = nodes.variable_node(low, magnitudes[below]).then(
        nodes.variable_node(high, magnitudes[above]), -2
    )
    changes = np.concatenate([nodes.decide(low, messages[below]), nodes.decide(high, messages[above])], -1)

    back = np.argsort(order, -1)
    return nodes.normalise(updated).take(back[..., None], -2), received ^ np.take_along_axis(
        changes, back, -1
    )


def _decode_batch(
    code: Code, values: Array, limit: int, bubbles: tuple[Bubble, ...], observe: Observer | None
) -> Decisions:
    field, wiring = code.field, wire(code)
    result = Decisions.zeros(len(values), code.binary.n)
    symbols = field.to_symbols((values < 0).astype(np.uint8))
    received = symbols[:, wiring.columns]
    magnitudes = np.abs(values).astype(np.uint8).reshape(len(values), code.n, SYMBOL_BITS)[:, wiring.columns]
    messages = nodes.generate_llrs(magnitudes)
    live: Array = np.arange(len(values))

    for iteration in range(limit + 1):
        terms = field.products[wiring.coefficients, symbols[:, wiring.columns]]
        going_on = np.bitwise_xor.reduce(terms, -1).any((1, 2))
        result.bits[live], result.iterations[live] = field.to_bits(symbols), iteration
        result.converged[live] = ~going_on
        if iteration == limit or not going_on.any():
            break
        live, symbols, received, magnitudes = (
            part[going_on] for part in (live, symbols, received, magnitudes)
        )
        updated, decisions = cn_vn(
            messages[going_on], magnitudes, received, wiring.coefficients, field, bubbles, observe
        )
        messages = updated[:, ::-1].take(wiring.other_rows[None, ..., None], 2)
        # Only the first layer decides.
        symbols[:, wiring.columns[0]] = decisions[:, 0]
    return result
