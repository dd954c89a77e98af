"""Read a file of bits or LLRs, and cut it into frames."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.codes import Code, Mark
from ldpc_rig.codes.usage import PADDING
from ldpc_rig.errors import InputError
from ldpc_rig.files import npy
from ldpc_rig.files.reading import read_bytes
from ldpc_rig.files.tables import table_text
from ldpc_rig.frame_files import words
from ldpc_rig.frame_files.text import text_values
from ldpc_rig.frame_files.values import FileValues, check_count

MAX_FILE_BYTES = 256 << 20

FilePath = str | os.PathLike[str]


def read_bits(
    path: FilePath, code: Code, *, information_only: bool = False, frame_bits: str | None = "all"
) -> NDArray[np.uint8]:
    """Read frames of zeros and ones from a file, or from standard input for "-".

    `frame_bits` says whether a frame has `all` bits or only those `sent`. None leaves that to the file.
    """
    width = code.binary.k if information_only else code.binary.n
    with _explaining_symbols(code, width):
        table = _read_values(path, width, "bits")
        if not information_only:
            width = _frame_width(_name(path), table, code.binary, frame_bits)
        return _as_bits(path, table, width)


def read_bit_rows(path: FilePath, width: int) -> NDArray[np.uint8]:
    """Read rows of so many zeros and ones."""
    return _as_bits(path, _read_values(path, width, "bits"), width)


def _as_bits(path: FilePath, table: FileValues, width: int) -> NDArray[np.uint8]:
    _check_rows(_name(path), table, width)
    table.refuse_any((table.values != 0) & (table.values != 1), "is not a bit. Write only 0 and 1")
    return table.values.astype(np.uint8).reshape(-1, width)


def read_llrs(
    path: FilePath, code: Code, layout: str | None = None, frame_bits: str | None = None
) -> NDArray[np.float64]:
    """Read frames of LLRs in the same way. They may be infinite.

    `frame_bits` says whether a frame in the file has `all` bits or only those `sent`, where that is in doubt.
    """
    layout = layout and layout.strip().lower()
    if layout not in (None, "text", *words.RAW_TYPES) and not words.WORD_LAYOUT.fullmatch(str(layout)):
        raise InputError(
            f"there is no layout {layout!r}; give text, int8, int16 or float32, or hexB, binB or decB for "
            "two's-complement words of B bits, from 2 to 32"
        )
    marks = code.binary.marks
    with _explaining_symbols(code, len(marks)):
        table = _read_values(path, len(marks), layout)
        if layout is None:
            words.refuse_unsigned(_name(path), table)
        width = _frame_width(_name(path), table, code.binary, frame_bits)
        _check_rows(_name(path), table, width)
        table.refuse_any(np.isnan(table.values), "is not an LLR. Write 0 for a bit that was not received")
    llrs = table.values.astype(np.float64, copy=False).reshape(-1, width)
    return whole_frames(code, llrs, frame_bits)


def whole_frames(code: Code, llrs: NDArray[np.float64], frame_bits: str | None = None) -> NDArray[np.float64]:
    """If the frames hold the bits that are sent, add those that repeat, and fill in the others."""
    marks, order = code.binary.marks, code.binary.sent_order
    is_whole = frame_bits == "all" or (len(order) == len(marks) and not (frame_bits and code.usage))
    if is_whole or llrs.shape[1:] != order.shape:
        return llrs
    whole = np.tile(np.where(marks == Mark.KNOWN, np.inf, 0.0), (len(llrs), 1))
    is_used = order != PADDING
    if code.repeats:
        np.add.at(whole.T, order[is_used], llrs.T[is_used])
    else:
        whole[:, order[is_used]] = llrs[:, is_used]
    return whole


def _frame_width(source: str, table: FileValues, code: Code, frame_bits: str | None) -> int:
    sent_only = frame_bits == "sent" if frame_bits else _has_only_sent_bits(source, table, code)
    return len(code.sent_order) if sent_only else code.n


def _name(path: FilePath) -> str:
    return "standard input" if os.fspath(path) == "-" else os.fspath(path)


def _read_values(path: FilePath, width: int, layout: str | None) -> FileValues:
    source = _name(path)
    if width < 1:
        raise InputError(f"{source} cannot be read: a frame of this code has no bits. Use another code.")
    data = read_bytes(None if os.fspath(path) == "-" else Path(path), MAX_FILE_BYTES)
    if data.startswith(npy.SIGNATURE):
        table = _npy_values(source, data)
        if layout and layout.startswith("dec"):
            table.values = words.signed(source, table.values, int(layout[3:]))
        elif layout not in (None, "text", "bits"):
            raise InputError(f"{source} is a .npy file, which states its own type. Leave --layout out.")
    elif layout in words.RAW_TYPES:
        table = words.raw_values(source, data, layout)
    else:
        text = table_text(data)
        del data  # A large file would otherwise be held twice.
        table = _values_in_text(source, text, width, layout)
    if not len(table.values):
        raise InputError(f"{source} holds no row of numbers. Give one frame of {width} numbers a row.")
    return table


def _values_in_text(source: str, text: str | None, width: int, layout: str | None) -> FileValues:
    if text is None:
        raw = "" if layout == "bits" else f" {words.RAW_REMEDY}"
        raise InputError(
            f"{source} is in a binary format that is not read. Save it as .npy, CSV or text.{raw}"
        )
    if layout is None:
        words.refuse_words(source, text)
    elif layout not in ("text", "bits"):
        return words.word_values(source, text, layout)
    return text_values(source, text, width, bits=layout == "bits")


def _npy_values(source: str, data: bytes) -> FileValues:
    array = npy.npy_array(source, data)
    if array.ndim not in (1, 2):
        raise InputError(f"{source} has the shape {array.shape}. Save an array with one frame a row.")
    check_count(source, array.size)
    rows = np.atleast_2d(array)
    return FileValues(rows.ravel(), np.full(len(rows), rows.shape[1]), lambda row: f"{source}, row {row + 1}")


def _has_only_sent_bits(source: str, table: FileValues, code: Code) -> bool:
    marks, n, sent, total = code.marks, code.n, len(code.sent_order), len(table.values)
    if sent == n or total % sent or (table.lengths == n).all():
        return False
    if total % n or (table.lengths == sent).all():
        return True
    # Whole frames show by what stands in for the bits that were not sent.
    frames = table.values.reshape(-1, n)
    if not frames[:, marks == Mark.PUNCTURED].any() and (frames[:, marks == Mark.KNOWN] > 0).all():
        return False
    raise InputError(
        f"{source} has {total} values: {total // sent} frames of the {sent} bits that are sent, or "
        f"{total // n} of all {n}, punctured ones included. Give --frame-bits sent or --frame-bits all."
    )


def _check_rows(source: str, table: FileValues, width: int) -> None:
    lengths, total = table.lengths, len(table.values)
    if (lengths == width).all():
        return
    if table.is_one_run:
        if total % width:
            raise InputError(
                f"{table.locate(0)}: the {total} values from here on are not a whole number of frames of "
                f"{width}. Check that the file is complete and belongs to this code."
            )
        return
    even = (lengths[:-1] == lengths[0]).all()
    if even and lengths[-1] < lengths[0] < width and total % width == 0:
        return  # Only a run that was wrapped ends in a short line.
    if even and lengths[-1] == lengths[0] and len(lengths) == width:
        raise InputError(
            f"{source} has {width} rows of {lengths[0]} values, so its frames may run down the columns or "
            f"along the rows. Save one frame of {width} values a row; transpose it if they are columns."
        )
    row = int(np.argmax(lengths != (1 if np.median(lengths) == 1 else width)))
    raise InputError(
        f"{table.locate(row)}: there are {lengths[row]} values, but a frame has {width}. "
        "Give one frame a row or one value a line, and check that the file belongs to this code."
    )


@contextmanager
def _explaining_symbols(code: Code, bits: int) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if code.q == 2:
            raise
        raise InputError(
            f"{error} Over GF({code.q}), a frame is {bits // code.field.bits} symbols of {code.field.bits} "
            "bits, with a value for each bit and the lowest bit first."
        ) from None
