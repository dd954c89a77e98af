"""Read a user's file within a limit, as bytes or as text."""

import contextlib
import io
import os
import re
import sys
from pathlib import Path

from ldpc_rig.errors import InputError
from ldpc_rig.files.inputs import note_input

_ENCODINGS = ("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
_LOOKALIKES = (
    ("\u2212\u2010\u2011\u2012\u2013\u2014\uff0d", "-"),
    ("\u00a0\u2007\u2009\u202f\u3000", " "),
    ("\ufeff\u200b\u200e\u200f\x1a", ""),
    ("\u221e", "inf"),
)
_STRING = re.compile(r"""(\"{3}[\s\S]*?\"{3}|'{3}[\s\S]*?'{3}|"(?:\\.|[^"\\\n])*"|'[^'\n]*')""")


def read_bytes(path: Path | None, limit: int) -> bytes:
    """Return the content of a file, or of standard input for None."""
    source = path or "standard input"
    try:
        if path is not None:
            with path.open("rb") as file:
                note_input(file.fileno())
                # Python reserves all the memory that is asked for. A pipe has no size.
                data = file.read(min(os.fstat(file.fileno()).st_size or limit, limit) + 1)
        elif sys.stdin is None:
            raise InputError("Standard input is closed. Name a file.")
        else:
            with contextlib.suppress(io.UnsupportedOperation):
                note_input(sys.stdin.fileno())
            data = sys.stdin.buffer.read(limit + 1)
    except OSError as error:
        raise InputError(f"Cannot read {source}: {error.strerror or error}. Check the path.") from None
    if len(data) > limit:
        size = f"{limit >> 20} MiB" if limit >> 20 else f"{limit >> 10} KiB"
        raise InputError(f"{source} is larger than the limit of {size}. Use a smaller file.")
    return data


def as_text(data: bytes) -> str | None:
    """Return the text with plain line ends, or None if the data is not text."""
    import chardet  # It is slow to load, and a run on a built-in code reads no file.

    encoding = chardet.detect(data, max_bytes=len(data) + 1, include_encodings=_ENCODINGS)["encoding"]
    if encoding is None:
        return None
    return data.decode(encoding, errors="replace").replace("\r\n", "\n").replace("\r", "\n")


def read_source_text(path: Path, limit: int, remedy: str) -> str:
    """Read a program or a file of settings. Its strings stay exactly as they were typed."""
    text = as_text(read_bytes(path, limit))
    if text is None:
        raise InputError(f"{path} is not a text file; {remedy}")
    # Outside a string, a typeset minus sign or space can only have been pasted in for the plain one.
    parts = _STRING.split(text)
    parts[::2] = map(tidied, parts[::2])
    return "".join(parts)


def tidied(numbers: str) -> str:
    """Replace the minus signs and spaces of typeset numbers by plain ones."""
    for lookalikes, plain in _LOOKALIKES:
        for character in lookalikes:
            numbers = numbers.replace(character, plain)
    return numbers
