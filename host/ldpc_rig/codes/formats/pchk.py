"""Radford Neal's 32-bit integers: a signature, M, N, then -r and the columns of each row r, then 0."""

import numpy as np

from ldpc_rig.codes.code import Code
from ldpc_rig.codes.formats.ones import from_entries
from ldpc_rig.codes.limits import check_size
from ldpc_rig.errors import InputError

SIGNATURE = b"\x80\x50\x00\x00"
_HEADER_WORDS = 3


def read_pchk(name: str, source: str, data: bytes) -> Code:
    def where(word: int) -> str:
        return f"{source}, byte {4 * (_HEADER_WORDS + word)}"

    words = np.frombuffer(data, "<i4", len(data) // 4)
    body = words[_HEADER_WORDS:]
    if body.all():
        raise InputError(
            f"{source}, byte {len(data)}: the file is cut short: it has no closing 0. Get a complete copy."
        )
    m, n = words[1:_HEADER_WORDS].tolist()
    end = int(np.argmax(body == 0))
    check_size(source, n, m, int(np.count_nonzero(body[:end] > 0)))
    if len(data) > 4 * (_HEADER_WORDS + end + 1):
        raise InputError(f"{where(end)}: a 0 closes the matrix here, but the file goes on. Get a sound copy.")
    if body[0] > 0:
        raise InputError(f"{where(0)}: a column comes before the first row. Get a sound copy.")
    openings, entries = np.flatnonzero(body < 0), np.flatnonzero(body > 0)
    rows = -body[openings[np.searchsorted(openings, entries) - 1]].astype(np.int64)
    ones = (rows, body[entries], np.ones_like(rows))
    return from_entries(name, (m, n), ones, lambda entry: where(entries[entry]), 1)
