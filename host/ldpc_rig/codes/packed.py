"""Dense matrices over GF(2), eight columns to a byte.

Column j of a row is bit j % 8 of byte j // 8, or bit j of the same row as a Python integer.
Rows are padded to whole 64-bit words, so that XOR can work a word at a time.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Packed = NDArray[np.uint8]

_CHUNK_BYTES = 1 << 18  # Keeps temporaries in the processor's cache.
_TRANSPOSE_ROWS = 512


def row_bytes(columns: int) -> int:
    return (columns + 63) // 64 * 8


def from_integers(rows: Sequence[int], columns: int) -> Packed:
    size = row_bytes(columns)
    matrix = np.empty((len(rows), size), np.uint8)
    flat = matrix.reshape(-1).data
    for index, row in enumerate(rows):
        flat[index * size : (index + 1) * size] = row.to_bytes(size, "little")
    return matrix


def to_integers(matrix: Packed) -> list[int]:
    return [int.from_bytes(row.tobytes(), "little") for row in matrix]


def pack(bits: NDArray[np.uint8]) -> Packed:
    matrix = np.zeros((len(bits), row_bytes(bits.shape[1])), np.uint8)
    dense = np.packbits(np.ascontiguousarray(bits), axis=1, bitorder="little")
    matrix[:, : dense.shape[1]] = dense
    return matrix


def unpack(matrix: Packed, columns: int) -> NDArray[np.uint8]:
    return np.unpackbits(matrix, axis=1, bitorder="little")[:, :columns]


def transpose_integers(rows: Sequence[int], columns: int) -> Packed:
    """The transpose of a matrix whose rows are integers of `columns` bits."""
    result = np.zeros((columns, row_bytes(len(rows))), np.uint8)
    for start in range(0, len(rows), _TRANSPOSE_ROWS):
        chunk = from_integers(rows[start : start + _TRANSPOSE_ROWS], columns)
        used = np.flatnonzero(chunk.any(axis=0))
        if len(used):
            first, stop = int(used[0]), int(used[-1]) + 1
            piece = pack(unpack(chunk[:, first:stop], columns - 8 * first).T)
            result[8 * first : 8 * first + len(piece), start // 8 : start // 8 + piece.shape[1]] = piece
    return result


def with_identity(rows: Sequence[int], columns: int) -> Packed:
    """Return [rows | I], with I starting at byte `row_bytes(columns)`.

    Elimination turns I into its record.
    """
    offset = 8 * row_bytes(columns)
    matrix = from_integers(rows, offset + len(rows))
    diagonal = np.arange(len(rows))
    matrix[diagonal, (offset + diagonal) // 8] = 1 << (diagonal % 8)
    return matrix


def eliminate(matrix: Packed, columns: int, *, reduced: bool = False) -> tuple[list[int], list[int]]:
    """Gaussian elimination in place on the first `columns` columns; gives the pivots' rows and columns.

    The pivot columns are those that are independent of the columns to their left. Rows are not moved.
    With `reduced`, a pivot is also cleared from the rows of earlier pivots. Eight columns are cleared
    in one pass over the matrix (the method of the Four Russians).
    """
    words = matrix.view(np.uint64)
    unused = np.ones(len(matrix), bool)
    pivot_rows: list[int] = []
    pivot_columns: list[int] = []
    for byte in range((columns + 7) // 8):
        if len(pivot_rows) == len(matrix):
            break
        touched = np.arange(len(matrix)) if reduced else np.flatnonzero(unused)
        touched = touched[matrix[touched, byte] != 0]
        eligible = unused[touched]
        if not eligible.any():
            continue
        places, bits, recipes = _eliminate_strip(matrix[touched, byte], eligible)
        chosen = touched[places]
        unused[chosen] = False
        pivot_rows += chosen.tolist()
        pivot_columns += [8 * byte + bit for bit in bits]
        # Rows without a pivot are zero to the left of the strip.
        tail = words[:, byte // 8 :]
        sums = _all_sums(tail[chosen])
        step = max(1, _CHUNK_BYTES // sums[0].nbytes)
        for start in range(0, len(touched), step):
            tail[touched[start : start + step]] ^= sums[recipes[start : start + step]]
    return pivot_rows, pivot_columns


def multiply(left: Packed, right: Packed) -> Packed:
    """The product; `left` has one column for each row of `right`."""
    words = right.view(np.uint64)
    product = np.zeros((len(left), words.shape[1]), np.uint64)
    for start in range(0, len(right), 8):
        product ^= _all_sums(words[start : start + 8])[left[:, start // 8]]
    return product.view(np.uint8)


def _eliminate_strip(
    strip: NDArray[np.uint8], eligible: NDArray[np.bool_]
) -> tuple[list[int], list[int], NDArray[np.uint8]]:
    """Eliminate one byte of each row: the pivots' places and bits, and which pivot rows each row needs."""
    places: list[int] = []
    bits: list[int] = []
    recipes = np.zeros(len(strip), np.uint8)
    for bit in range(8):
        holds = (strip >> np.uint8(bit)) & np.uint8(1)
        place = int(np.argmax(holds & eligible))
        if not (holds[place] and eligible[place]):
            continue
        holds[place] = 0
        eligible[place] = False
        strip ^= holds * strip[place]
        recipes ^= holds * (recipes[place] ^ np.uint8(1 << len(places)))
        places.append(place)
        bits.append(bit)
    return places, bits, recipes


def _all_sums(rows: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """Return a table whose entry i is the XOR of the rows that the bits of i select."""
    sums = np.zeros((1 << len(rows), rows.shape[1]), np.uint64)
    for index, row in enumerate(rows):
        np.bitwise_xor(sums[: 1 << index], row, out=sums[1 << index : 2 << index])
    return sums
