"""Words that every output shares, and a user's text made safe to show."""

import unicodedata

from ldpc_rig.results import printable

COUNTED_BITS = {"codeword": "the whole codeword", "info": "the information bits"}


def one_line(text: str) -> str:
    """Put text on one line, with escapes for control characters.

    A wide or unbreakable space is just a space.
    """
    return printable("".join(" " if unicodedata.category(c) == "Zs" else c for c in text))
