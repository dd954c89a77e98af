"""What a user should be told about a decoder's settings before it runs. Each thing is said once."""

import logging
import math
import warnings
from collections.abc import Iterator, Mapping, Sequence

from ldpc_rig.decoders.base import Decoder
from ldpc_rig.errors import RigWarning
from ldpc_rig.frames import Channel

INVERTED_SHARE = 0.7
"""Guessing gets half of the bits right, so a decoder with this BER has the sign wrong."""
SILENCE_HINT = (
    "If the core needs longer, raise max_clocks. If it never starts, check its ties, setup and reset. A "
    "vendor's "
    "black-box stub cannot be simulated here; `vectors` writes a testbench for the vendor's simulator"
)
SIGN_HINT = (
    "a BER near 1 means that the sign of the LLRs is taken the other way round. Here a positive one means "
    "bit 0, "
    "unless [llr] in the manifest has positive_means = 1"
)

_WORTH_SHOWING = 0.02
"""A setting that rounding moves by less than this share passes without a word."""

log = logging.getLogger(__name__)


def announce_settings(decoders: Mapping[Decoder, Sequence[Channel]]) -> None:
    """Give the decoders' warnings and notes, each once.

    Each decoder comes with the points at which it will run, or with none if those are not known.
    """
    caveats, notes = [], []
    for decoder, channels in decoders.items():
        value_format = decoder.value_format
        errors = (channel.largest_error(value_format) for channel in channels)
        caveats += decoder.caveats(max(errors, default=value_format.largest_received))
        notes += [*_roundings(decoder), *decoder.advice()]
    for caveat in dict.fromkeys(caveats):
        warnings.warn(caveat, RigWarning, stacklevel=3)
    for note in dict.fromkeys(notes):
        log.info("%s", note)


def _roundings(decoder: Decoder) -> Iterator[str]:
    for name, effective in decoder.effective_settings().items():
        value = float(decoder.settings[name])
        # A default may round a little, but not to nothing.
        if (name in decoder.given or not effective) and not math.isclose(
            effective, value, rel_tol=_WORTH_SHOWING
        ):
            yield f"in this fixed-point format, {name}={value:g} acts as {name}={effective:.3g}"
