"""The LLR generator of section 4.1: a symbol's likeliest values, from the LLRs of its bits."""

import functools

import numpy as np

from ldpc_rig.decoders.nb_baselines.lists import SATURATED, Entries
from ldpc_rig.decoders.nb_baselines.reference import Array

MOST_INTRINSICS = 12


@functools.cache
def candidates(bits: int, length: int) -> tuple[int, ...]:
    """List the sets of flipped bits that can be among the `length` cheapest. Bit 0 is the weakest.

    A set is left out if `length` others never cost more, whatever the LLRs. That gives Table 4.1, and the
    one that it lacks.
    """
    # One set never costs more than another if it has no more members from any place upwards.
    members = np.arange(1 << bits)[:, None] >> np.arange(bits)[::-1] & 1
    upwards = members.cumsum(axis=1)
    never_dearer = (upwards[None] <= upwards[:, None]).all(axis=2).sum(axis=1)
    return tuple(np.flatnonzero(never_dearer <= length).tolist())


def channel_costs(llrs: Array, symbols: Array) -> Array:
    """Return the cost of symbols [frames, places], from the LLRs [frames, bits] of their column."""
    is_against = (symbols[..., None] >> np.arange(llrs.shape[1]) & 1) != (llrs < 0)[:, None]
    return np.asarray(np.minimum((is_against * np.abs(llrs)[:, None]).sum(axis=2), SATURATED))


def intrinsic_list(llrs: Array, length: int) -> Entries:
    bits = llrs.shape[1]
    weakest_first = np.argsort(np.abs(llrs), axis=1, kind="stable")
    is_flipped = np.array(candidates(bits, length))[:, None] >> np.arange(bits) & 1
    received = (llrs < 0) @ (1 << np.arange(bits))
    symbols = (1 << weakest_first) @ is_flipped.T ^ received[:, None]
    return Entries.of(channel_costs(llrs, symbols), symbols).best(length)
