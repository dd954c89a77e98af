"""Decode a user's own LLRs, on any engine."""

import contextlib
import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.decoders import Decoder
from ldpc_rig.decoders.notices import announce_settings
from ldpc_rig.engines.engine import batches
from ldpc_rig.engines.mismatch import decision_difference
from ldpc_rig.engines.placement import Placement
from ldpc_rig.engines.software import open_model
from ldpc_rig.errors import DecoderFault, InputError, RigWarning
from ldpc_rig.frames import Decisions, ValueFormat, Values
from ldpc_rig.frames.channel import quantiser_caveats
from ldpc_rig.frames.draws import decoder_seeds, derive_key

_RARELY = 0.05
_BIT_LLR = 4.6
"""That of a BSC at 0.01."""


def llrs_of_bits(bits: NDArray[Any]) -> NDArray[np.float64]:
    if not np.isin(bits, (0, 1)).all():
        raise InputError("received bits must be 0 and 1")
    return _BIT_LLR * (1.0 - 2.0 * bits.astype(np.float64))


def given_frames(
    decoder: Decoder, llrs: NDArray[np.float64], seed: int
) -> tuple[Decoder, Values, NDArray[np.uint64]]:
    """The decoder as it runs on these LLRs, its values, and its seeds. Row i's follows from `seed` and i."""
    n = decoder.code.binary.n
    if llrs.ndim != 2 or llrs.shape[1] != n:
        raise InputError(f"the LLRs have the shape {llrs.shape}; give one frame of {n} values a row")
    if np.isnan(llrs).any():
        row, column = np.argwhere(np.isnan(llrs))[0]
        raise InputError(f"the LLR at [{row}, {column}] is NaN; write 0 for a bit of which nothing is known")
    _check_signs(llrs)
    decoder, llrs = tuned_to(decoder, llrs)
    _warn_of_quantiser(decoder.value_format, llrs)
    values: Values = np.empty(llrs.shape, decoder.value_format.dtype)
    for batch in batches(range(len(llrs)), n):
        values[batch.start : batch.stop] = decoder.value_format.from_llrs(llrs[batch.start : batch.stop])
    return (
        decoder,
        values,
        decoder_seeds(derive_key(seed, "given frames"), np.arange(len(llrs), dtype=np.uint64)),
    )


def decode_checked(
    decoder: Decoder, placement: Placement, values: Values, seeds: NDArray[np.uint64]
) -> Decisions:
    """Decode given frames, and check any RTL against the model."""
    model = open_model(decoder) if placement.is_rtl and decoder.has_model else None
    decisions, limit = Decisions.zeros(*values.shape), decoder.iteration_limit
    with contextlib.closing(placement.open(decoder)) as engine:
        for batch in batches(range(len(values)), values.shape[1]):
            rows = slice(batch.start, batch.stop)
            try:
                decisions[rows] = found = engine.decode(values[rows], seeds[rows], limit)
            except DecoderFault as fault:
                raise DecoderFault(f"counting frames from row {batch.start} of the input, {fault}") from None
            if model:
                expected = model.decode(values[rows], seeds[rows], limit)
                differing = found.differing_frames(expected)
                if len(differing):
                    frame = differing[0]
                    difference = decision_difference(found, expected, frame)
                    raise DecoderFault(
                        f"the RTL differs from the model at frame {batch[frame]}: {difference}"
                    )
    return decisions


def decode_llrs(decoder: Decoder, placement: Placement, llrs: NDArray[np.float64], seed: int) -> Decisions:
    announce_settings({decoder: []})
    decoder, values, seeds = given_frames(decoder, llrs, seed)
    decisions = decode_checked(decoder, placement, values, seeds)
    if len(llrs) and "converged" in decoder.reports and decisions.converged.mean() <= _RARELY:
        warnings.warn(
            f"{np.count_nonzero(decisions.converged)} of {len(llrs)} frames converged. "
            "A positive LLR means bit 0 here: if yours have the opposite sign, negate them. "
            "Otherwise check the code and the order of its bits",
            RigWarning,
            stacklevel=2,
        )
    return decisions


def _check_signs(llrs: NDArray[np.float64]) -> None:
    """Catch bits and unsigned words. Both would decode to zeros, and count as converged."""
    if not llrs.size or llrs.min() < 0:
        return
    # A punctured bit's 0 and a known bit's infinity are no reception.
    if llrs.min() == 0 and np.isin(llrs, (0, 1, np.inf)).all() and (llrs == 1).any():
        raise InputError(
            "the LLRs hold only 0 and 1, which both mean bit 0; for bits, add --bits, or bits=True in Python"
        )
    received = llrs[np.isfinite(llrs) & (llrs != 0)]
    if len(received) and received.min() != received.max():
        warnings.warn(
            "no LLR is negative, so every frame is the zero word. If they are unsigned words, give --layout "
            "decB for words of B bits; if they are probabilities, take the logarithm of their odds",
            RigWarning,
            stacklevel=4,
        )


def tuned_to(decoder: Decoder, llrs: NDArray[np.float64]) -> tuple[Decoder, NDArray[np.float64]]:
    """The decoder and its inputs. For one that takes samples, the AWGN is estimated from all the LLRs."""
    noisy = llrs[np.isfinite(llrs) & (llrs != 0)]
    if not decoder.value_format.samples or not len(noisy):
        return decoder, llrs
    # With mean m their variance is 2 m.
    mean = max(float(np.sqrt(1 + np.mean(np.square(noisy.clip(-1e6, 1e6))))) - 1, 1e-6)
    return decoder.with_sigma((2 / mean) ** 0.5), llrs / mean


def _warn_of_quantiser(value_format: ValueFormat, llrs: NDArray[np.float64]) -> None:
    # Zeros and infinities are meant as they are.
    sizes = np.abs(llrs[np.isfinite(llrs) & (llrs != 0)])
    if value_format.bits in (None, 1) or value_format.samples or not len(sizes):
        return
    saturated = np.mean(sizes >= (value_format.largest_received + 0.5) / value_format.scale)
    zeroed = np.mean(sizes < 0.5 / value_format.scale)
    for caveat in quantiser_caveats(value_format, float(saturated), float(zeroed)):
        warnings.warn(caveat, RigWarning, stacklevel=3)
