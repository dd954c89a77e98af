"""Min-sum and sum-product, layered and flooding, on any H. Arrays have the frames on their last axis."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.codes import Code
from ldpc_rig.decoders.qc.arithmetic import Arithmetic, phi_index
from ldpc_rig.frames import Decisions

Array = NDArray[Any]
_BATCH_MESSAGES = 1 << 22


def decode(code: Code, arithmetic: Arithmetic, values: Array, limit: int) -> Decisions:
    result = Decisions.zeros(len(values), code.n)
    groups = _layers(code) if arithmetic.layered else _checks_by_degree(code)
    batch = max(_BATCH_MESSAGES // code.edges, 1)
    for start in range(0, len(values), batch):
        rows = slice(start, start + batch)
        result[rows] = _decode_batch(code, arithmetic, groups, values[rows], limit)
    return result


def _decode_batch(
    code: Code, arithmetic: Arithmetic, groups: list[Array], values: Array, limit: int
) -> Decisions:
    result = Decisions.zeros(len(values), code.n)
    llrs: Array = np.array(values.T, np.float64 if arithmetic.bits is None else np.int32, order="C")
    sums = llrs.copy()
    messages = [np.zeros((*columns.shape, len(values)), llrs.dtype) for columns in groups]
    live: Array = np.arange(len(values))

    for iteration in range(limit + 1):
        if arithmetic.early_stop or iteration == limit:
            bits = (sums.T < 0).astype(np.uint8)
            going_on = code.syndrome(bits).any(axis=1)
            result.bits[live], result.iterations[live], result.converged[live] = bits, iteration, ~going_on
            if iteration == limit or not going_on.any():
                break
            live, llrs, sums = live[going_on], llrs[:, going_on], sums[:, going_on]
            messages = [group[..., going_on] for group in messages]

        largest = arithmetic.largest_sum
        if arithmetic.layered:
            # A layer's checks all read the sums as they stood, and their changes add before saturation.
            for columns, old in zip(groups, messages, strict=True):
                new = _check_nodes(arithmetic, sums[columns] - old)
                for edge in range(len(columns)):
                    sums[columns[edge]] += new[edge] - old[edge]
                sums[columns] = sums[columns].clip(-largest, largest)
                old[...] = new
        else:
            messages = [
                _check_nodes(arithmetic, sums[c] - old) for c, old in zip(groups, messages, strict=True)
            ]
            sums = llrs.copy()
            for columns, new in zip(groups, messages, strict=True):
                np.add.at(sums, columns, new)
            sums = sums.clip(-largest, largest)
    return result


def _check_nodes(arithmetic: Arithmetic, incoming: Array) -> Array:
    """Form each edge's new message from the other edges of its check. The edges are on the first axis."""
    largest = arithmetic.largest_message
    sizes = np.minimum(np.abs(incoming), largest)
    if arithmetic.sum_product and arithmetic.bits is None:
        new_sizes = np.minimum(_phi(_of_the_others(np.add, _phi(sizes), 0)), largest)
    elif arithmetic.sum_product:
        new_sizes = arithmetic.output_table[phi_index(_of_the_others(np.add, arithmetic.phi_table[sizes], 0))]
    elif arithmetic.bits is None:
        new_sizes = np.maximum(
            arithmetic.scale * _of_the_others(np.minimum, sizes, largest) - arithmetic.offset, 0
        )
    else:
        new_sizes = arithmetic.output_table[_of_the_others(np.minimum, sizes, largest)]
    negative = incoming < 0
    return np.where(negative ^ np.logical_xor.reduce(negative), -new_sizes, new_sizes)


def _of_the_others(combine: Callable[[Array, Array], Array], terms: Array, neutral: float) -> Array:
    before, after = np.full_like(terms, neutral), np.full_like(terms, neutral)
    for edge in range(1, len(terms)):
        before[edge] = combine(before[edge - 1], terms[edge - 1])
        after[-1 - edge] = combine(after[-edge], terms[-edge])
    return combine(before, after)


def _phi(x: Array) -> Array:
    """Return -ln tanh(x / 2), in a form that stays accurate for large x."""
    with np.errstate(divide="ignore", over="ignore"):
        return np.asarray(np.log1p(2 / np.expm1(x)))


def _layers(code: Code) -> list[Array]:
    """List, for each block row, the column at each circulant (first axis) of each of its Z checks."""
    rows = np.split(code.circulants, np.flatnonzero(np.diff(code.circulants[:, 0])) + 1)
    return [row[:, 1:2] * code.z + (np.arange(code.z) + row[:, 2:3]) % code.z for row in rows]


def _checks_by_degree(code: Code) -> list[Array]:
    """The same for flooding, where the order does not matter and all checks of a degree go together."""
    degrees = code.row_degrees
    return [
        code.row_columns[code.row_starts[:-1][degrees == degree] + np.arange(degree)[:, None]]
        for degree in np.unique(degrees[degrees > 0])
    ]
