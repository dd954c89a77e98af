"""A code over GF(2^m): its parity-check matrix and the role of each symbol."""

from __future__ import annotations

import dataclasses
import hashlib
import operator
import struct
import zlib
from dataclasses import dataclass, replace
from enum import IntEnum
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ldpc_rig.codes.encoder import ParitySolver
from ldpc_rig.codes.field import GF2, Elements, Field
from ldpc_rig.codes.image import image_ones, image_weight
from ldpc_rig.codes.limits import MAX_COLUMNS, MAX_EDGES, MAX_SENT, check_image_size, check_size
from ldpc_rig.codes.pivots import parity_positions
from ldpc_rig.codes.sparse import Adjacency, Bits, Indices, read_only
from ldpc_rig.codes.usage import PADDING, Usage
from ldpc_rig.errors import InputError

_MAGIC = b"LDPC"
_PLAIN_VERSION, _STORED_VERSION = 1, 2
"""Only a code with a `Usage` is stored in version 2, which has that at the end."""
_ENVELOPE = struct.Struct("<4sBI")  # magic, version, bytes of the name
_SHAPE = struct.Struct("<5I")  # q, n, m, z, circulants
_POLYNOMIAL = struct.Struct("<I")
_LARGEST_CONTENT = _SHAPE.size + 13 * MAX_EDGES + MAX_COLUMNS + _POLYNOMIAL.size + 8 * MAX_SENT
_ENCODE_BYTES = 1 << 24


class Mark(IntEnum):
    """What happens to a symbol between the encoder and the decoder."""

    SENT = 0
    PUNCTURED = 1
    KNOWN = 2  # 0 in every word, so neither sent nor information


@dataclass(frozen=True, eq=False, repr=False)
class Code:
    """An immutable code. Make one with `load_code`, `from_dense` or `from_circulants`.

    `circulants` has sorted rows (block row, block column, shift). Shift s puts the one of the block's
    row k in its column (k + s) mod z. `marks` has one `Mark` a column.

    Sizes, positions and words are in symbols, which for a binary code are bits; `binary` is the code in bits.
    The circulants give only the graph: `row_coefficients` has an element for each of `row_columns`.
    """

    name: str
    n: int
    m: int
    z: int
    circulants: Indices
    marks: Bits
    field: Field
    row_coefficients: Elements
    usage: Usage | None = None
    origin: tuple[str, ...] = dataclasses.field(default=(), init=False)
    """The options that `load_code` found it by. A code that is derived from it has none."""

    @classmethod
    def from_circulants(
        cls,
        name: str,
        block_rows: int,
        block_columns: int,
        z: int,
        circulants: ArrayLike,
        marks: ArrayLike | None = None,
    ) -> Code:
        block_rows, block_columns, z = map(operator.index, (block_rows, block_columns, z))
        if z < 1:
            raise InputError(f"{name}: Z must be at least 1, not {z}.")
        n, m = block_columns * z, block_rows * z
        check_size(name, n, m)
        table = _checked_circulants(name, circulants, (block_rows, block_columns, z))
        check_size(name, n, m, len(table) * z)
        return cls(
            name, n, m, z, read_only(table), _checked_marks(name, marks, n), GF2, _ones(len(table) * z)
        )

    @classmethod
    def from_dense(cls, name: str, matrix: ArrayLike, field: Field = GF2) -> Code:
        dense = _as_array(name, "H", matrix)
        if dense.ndim != 2 or not _are_elements(dense, field):
            raise InputError(f"{name}: H must be a two-dimensional array of {_elements_of(field)}.")
        rows, columns = np.nonzero(dense)
        ones = np.column_stack([rows, columns, np.zeros_like(rows)])
        graph = cls.from_circulants(name, dense.shape[0], dense.shape[1], 1, ones)
        return graph.with_coefficients(field, dense[rows, columns])

    def with_coefficients(self, field: Field, row_coefficients: ArrayLike) -> Code:
        """The code over `field` with this graph, and one element for each of `row_columns`."""
        given = _as_array(self.name, "the coefficients", row_coefficients)
        if given.shape != (self.edges,) or not _are_elements(given, field) or not given.all():
            raise InputError(f"{self.name}: the coefficients must be {self.edges} of 1 to {field.q - 1}.")
        elements = read_only(given.astype(np.uint8))
        if field.q == 2:
            return replace(self, field=GF2, row_coefficients=elements)
        check_image_size(self.name, field.bits, self.n, self.m, image_weight(field, elements))
        return replace(self, field=field, row_coefficients=elements)

    def with_marks(self, marks: ArrayLike) -> Code:
        checked, usage = _checked_marks(self.name, marks, self.n), self.usage
        if usage:
            kept = (usage.order == PADDING) | (checked[usage.order] == Mark.SENT)
            # Parts that have lost bits may no longer have one length, and so count as one.
            usage = usage if kept.all() else replace(usage, order=usage.order[kept], transmissions=1)
        return replace(self, marks=checked, usage=usage)

    def with_usage(self, usage: Usage) -> Code:
        """A usage that the marks imply anyway is left out, so that it is the same code as without."""
        is_implied = np.array_equal(usage.order, np.flatnonzero(self.marks == Mark.SENT))
        is_plain = is_implied and usage.transmissions == 1 and not usage.encoder_checks
        return replace(self, usage=None if is_plain else usage)

    @property
    def sent_order(self) -> Indices:
        """The column of each symbol that is sent, in turn, or PADDING."""
        return self.usage.order if self.usage else np.flatnonzero(self.marks == Mark.SENT).astype(np.int32)

    @property
    def repeats(self) -> bool:
        """Whether any bit is sent more than once."""
        return bool(
            self.usage
            and np.count_nonzero(self.sent_order != PADDING) > np.count_nonzero(self.marks == Mark.SENT)
        )

    @property
    def q(self) -> int:
        """The size of the code's field."""
        return self.field.q

    @property
    def unit(self) -> str:
        """What a column is called in a message."""
        return "bit" if self.q == 2 else "symbol"

    @property
    def binary(self) -> Code:
        """The same code in bits, which is what channels, rigs and counts see.

        Bit i of symbol j is column j*m + i, and check i of row r is row r*m + i, over GF(2^m).
        """
        return self if self.q == 2 else self._image

    @property
    def edges(self) -> int:
        return len(self.circulants) * self.z

    @cached_property
    def rows(self) -> Adjacency:
        block_row, block_column, shift = self.circulants.T[:, :, None]
        offset = np.arange(self.z, dtype=np.int32)
        rows = block_row * self.z + offset
        columns = block_column * self.z + (offset + shift) % self.z
        return Adjacency.from_pairs(self.m, rows.ravel(), columns.ravel())

    @cached_property
    def columns(self) -> Adjacency:
        return self.rows.transposed(self.n)

    @property
    def row_starts(self) -> Indices:
        return self.rows.starts

    @property
    def row_columns(self) -> Indices:
        return self.rows.members

    @property
    def row_degrees(self) -> Indices:
        return self.rows.degrees

    @property
    def column_starts(self) -> Indices:
        return self.columns.starts

    @property
    def column_rows(self) -> Indices:
        return self.columns.members

    @property
    def column_coefficients(self) -> Elements:
        """An element for each of `column_rows`."""
        return self.row_coefficients[np.argsort(self.row_columns, kind="stable")]

    @property
    def column_degrees(self) -> Indices:
        return self.columns.degrees

    @cached_property
    def info_positions(self) -> Indices:
        """The columns that are not known and depend on the columns to their right that are not known."""
        if self.q > 2:
            # Whole symbols span a space over the field, so a symbol's bits all depend on it or none does.
            return read_only(self.binary.info_positions[:: self.field.bits] // self.field.bits)
        usable = np.flatnonzero(self.marks != Mark.KNOWN).astype(np.int32)
        parity = parity_positions(
            self.name,
            self._encoder_rows,
            self._encoder_rows.transposed(self.n) if self.usage else self.columns,
            usable,
        )
        return read_only(self._usable_except(parity))

    @property
    def k(self) -> int:
        return len(self.info_positions)

    @property
    def rank(self) -> int:
        """The rank of H without its known columns, and without the checks that only the encoder has."""
        return (
            int(np.count_nonzero(self.marks != Mark.KNOWN))
            - self.k
            - len(self.usage.encoder_checks if self.usage else ())
        )

    @property
    def rate(self) -> Fraction:
        """The number of information bits, divided by the number of bits that are sent."""
        return Fraction(self.k, len(self.sent_order))

    def encode(self, info: ArrayLike) -> Bits:
        """The codewords [frames, n] that hold `info` [frames, k] at the information positions."""
        symbols = self._frames(info, self.k, "information words")
        if self.q > 2:
            return self.field.to_symbols(self.binary.encode(self.field.to_bits(symbols)))
        words = np.zeros((len(symbols), self.n), np.uint8)
        words[:, self.info_positions] = symbols
        step = max(64, _ENCODE_BYTES // max(self.n, self.m))
        for start in range(0, len(words), step):
            batch = words[start : start + step]
            batch[:, self._solver.positions] = self._solver.solve(self._encoder_rows.parities(batch))
        return words

    def syndrome(self, words: ArrayLike) -> Bits:
        """The checks [frames, m] of `words` [frames, n]; 0 is satisfied."""
        symbols = self._frames(words, self.n, "words")
        if self.q > 2:
            return self.field.to_symbols(self.binary.syndrome(self.field.to_bits(symbols)))
        return self.rows.parities(symbols)

    @cached_property
    def fingerprint(self) -> str:
        """The SHA-256 of H with its Z and field, and of the marks and the usage.

        Stored results depend on it never changing.
        """
        return hashlib.sha256(self._content()).hexdigest()

    def to_bytes(self) -> bytes:
        name = self.name.encode(errors="backslashreplace")
        return (
            _ENVELOPE.pack(_MAGIC, _STORED_VERSION if self.usage else _PLAIN_VERSION, len(name))
            + name
            + zlib.compress(self._content())
        )

    @classmethod
    def from_bytes(cls, data: bytes) -> Code:
        try:
            magic, version, name_size = _ENVELOPE.unpack_from(data)
            if magic != _MAGIC:
                raise ValueError("no signature")
            if version not in (_PLAIN_VERSION, _STORED_VERSION):
                raise InputError(
                    f"A stored code has format {version}, and this version reads up to {_STORED_VERSION}. "
                    "Upgrade ldpc-rig."
                )
            name = data[_ENVELOPE.size : _ENVELOPE.size + name_size].decode()
            inflater = zlib.decompressobj()
            content = inflater.decompress(data[_ENVELOPE.size + name_size :], _LARGEST_CONTENT + 1)
            q, n, m, z, count = _SHAPE.unpack_from(content)
            end = _SHAPE.size + 12 * count + n
            usage = None
            if version == _STORED_VERSION:
                content, usage = content[:end], Usage.from_bytes(content[end:], n)
            if not inflater.eof or len(content) != end + (q > 2) * (_POLYNOMIAL.size + count * z):
                raise ValueError("wrong length")
            if q < 2 or q & (q - 1) or not z or n % z or m % z:
                raise ValueError("impossible shape")
        except (ValueError, struct.error, zlib.error) as error:
            raise InputError(f"A stored code is damaged ({error}). Restore the file from a copy.") from None
        circulants = np.frombuffer(content, "<i4", 3 * count, _SHAPE.size).reshape(3, count).T
        marks = np.frombuffer(content[end - n : end], np.uint8)
        graph = cls.from_circulants(name, m // z, n // z, z, circulants, marks)
        if q == 2:
            return replace(graph, usage=usage)
        field = Field(q.bit_length() - 1, *_POLYNOMIAL.unpack_from(content, end))
        return graph.with_coefficients(field, np.frombuffer(content[end + _POLYNOMIAL.size :], np.uint8))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Code) and (self.name, self.fingerprint) == (other.name, other.fingerprint)

    def __hash__(self) -> int:
        return hash((self.name, self.fingerprint))

    def __repr__(self) -> str:
        field = f", q={self.q}" if self.q > 2 else ""
        return f"Code({self.name!r}, n={self.n}, m={self.m}, z={self.z}{field})"

    def __getstate__(self) -> dict[str, Any]:
        # The information positions are small and slow to find; the other caches are the opposite.
        kept: tuple[str, ...] = (
            "name",
            "n",
            "m",
            "z",
            "circulants",
            "marks",
            "field",
            "usage",
            "info_positions",
        )
        kept += ("row_coefficients", "_image") if self.q > 2 else ()
        return {key: value for key, value in vars(self).items() if key in kept}

    def __setstate__(self, state: dict[str, Any]) -> None:
        for key, value in state.items():
            vars(self)[key] = read_only(value) if isinstance(value, np.ndarray) else value
        vars(self).setdefault("row_coefficients", _ones(self.edges))

    @cached_property
    def _image(self) -> Code:
        bits, ones = self.field.bits, image_ones(self.field, self.rows, self.row_coefficients)
        return Code.from_circulants(self.name, self.m * bits, self.n * bits, 1, ones, self.marks.repeat(bits))

    @cached_property
    def _encoder_rows(self) -> Adjacency:
        return self.usage.rows_with_checks(self.rows) if self.usage else self.rows

    @cached_property
    def _solver(self) -> ParitySolver:
        return ParitySolver(self.name, self._encoder_rows, self.n, self._usable_except(self.info_positions))

    def _usable_except(self, positions: Indices) -> Indices:
        chosen = self.marks != Mark.KNOWN
        chosen[positions] = False
        return np.flatnonzero(chosen).astype(np.int32)

    def _content(self) -> bytes:
        shape = _SHAPE.pack(self.q, self.n, self.m, self.z, len(self.circulants))
        graph = shape + self.circulants.T.astype("<i4").tobytes() + self.marks.tobytes()
        if self.q == 2:
            return graph + (self.usage.to_bytes() if self.usage else b"")
        return graph + _POLYNOMIAL.pack(self.field.polynomial) + self.row_coefficients.tobytes()

    def _frames(self, frames: ArrayLike, width: int, what: str) -> Bits:
        array = _as_array(self.name, what, frames)
        if array.ndim != 2 or array.shape[1] != width:
            raise InputError(f"{self.name}: {what} must have the shape (frames, {width}), not {array.shape}.")
        if not _are_elements(array, self.field):
            raise InputError(f"{self.name}: {what} must hold only {_elements_of(self.field)}.")
        return array.astype(np.uint8, copy=False)


def _ones(count: int) -> Elements:
    return read_only(np.ones(count, np.uint8))


def _are_elements(array: NDArray[Any], field: Field) -> bool:
    if array.dtype.kind in "bu":
        return int(array.max(initial=0)) < field.q
    return bool(((array >= 0) & (array <= field.q - 1) & (array == array.round())).all())


def _elements_of(field: Field) -> str:
    return "zeros and ones" if field.q == 2 else f"elements of GF({field.q}), 0 to {field.q - 1}"


def _as_array(name: str, what: str, values: ArrayLike) -> NDArray[Any]:
    try:
        array = np.asarray(values)
        if array.dtype.kind in "buif":
            return array
    except ValueError:
        pass
    raise InputError(f"{name}: {what} must be a rectangular array of numbers.")


def _checked_circulants(name: str, circulants: ArrayLike, bounds: tuple[int, int, int]) -> Indices:
    table = _as_array(name, "the circulants", circulants)
    if table.size == 0:
        return np.empty((0, 3), np.int32)
    if table.ndim != 2 or table.shape[1] != 3 or table.dtype.kind not in "iu":
        raise InputError(f"{name}: each circulant must be three integers: block row, block column, shift.")
    outside = ((table < 0) | (table >= bounds)).any(axis=1)
    if outside.any():
        raise InputError(
            f"{name}: the circulant {table[outside][0].tolist()} lies outside {bounds[0]} block rows, "
            f"{bounds[1]} block columns and Z = {bounds[2]}. All three count from 0."
        )
    ordered: Indices = np.ascontiguousarray(table[np.lexsort(table.T[::-1])], np.int32)
    repeated = (ordered[1:] == ordered[:-1]).all(axis=1)
    if repeated.any():
        raise InputError(
            f"{name}: the circulant {ordered[1:][repeated][0].tolist()} is given twice and would cancel. "
            "Give it once."
        )
    return ordered


def _checked_marks(name: str, marks: ArrayLike | None, columns: int) -> Bits:
    if marks is None:
        return read_only(np.zeros(columns, np.uint8))
    array = _as_array(name, "the marks", marks)
    if array.shape != (columns,) or not np.isin(array, list(Mark)).all():
        raise InputError(f"{name}: the marks must be {columns} values: 0 (sent), 1 (punctured) or 2 (known).")
    if not (array == Mark.SENT).any():
        raise InputError(f"{name}: no bit is sent. Mark at least one column as sent.")
    return read_only(array.astype(np.uint8))
