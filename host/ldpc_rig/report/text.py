"""Words that every output shares, and a user's text made safe to show."""

import unicodedata

COUNTED_BITS = {"codeword": "the whole codeword", "info": "the information bits"}


def printable(text: str) -> str:
    """A user's text on one line, with nothing in it that a terminal would act on."""
    return "".join(
        character
        if character.isprintable() or unicodedata.category(character) == "Zs"
        else escaped(character)
        for character in text
    )


def escaped(character: str) -> str:
    return ascii(character)[1:-1]
