"""Non-binary layouts that list only the rows: nb-kn, nb-ubs, and lines of column:exponent pairs."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.codes.code import Code
from ldpc_rig.codes.conventions import EXPONENT, EXPONENT_PLUS_1
from ldpc_rig.codes.field import Field
from ldpc_rig.codes.formats.alist import Side, read_sides
from ldpc_rig.codes.formats.reading import Listing, customs, symbol_bits
from ldpc_rig.codes.limits import check_image_size, check_size
from ldpc_rig.codes.polynomials import polynomials_in
from ldpc_rig.errors import InputError
from ldpc_rig.files import tables
from ldpc_rig.files.tables import Line

_CUSTOM = {"nb-kn": EXPONENT, "nb-ubs": EXPONENT_PLUS_1, "nb-pairs": EXPONENT}
_PAIR = re.compile(r"([0-9]{1,12}):([0-9]{1,12})")
_SPACED_COLON = re.compile(r" ?: ?")
_STATED_SIZES = re.compile(r"\(([0-9]{1,7}), ?([0-9]{1,7})\) (?:[\w-]+ ){0,2}code\b", re.IGNORECASE)
_STATED_FIELD = re.compile(r"\bGF ?\(? ?(?:2 ?(?:\^|\*\*) ?\{?([0-9]{1,2})|([0-9]{1,6}))", re.IGNORECASE)


class _Numbers(NamedTuple):
    """Numbers of a file, each with the place in `lines` of the line that it stands on."""

    values: NDArray[np.int64]
    places: NDArray[np.intp]
    lines: Sequence[Line]

    @classmethod
    def of(cls, lines: Sequence[Line], lists: list[list[int]]) -> "_Numbers":
        values = tables.integer_array(number for numbers in lists for number in numbers)
        return cls(values, np.repeat(np.arange(len(lists)), list(map(len, lists))), lines)

    def part(self, selection: slice | NDArray[np.intp]) -> "_Numbers":
        return _Numbers(self.values[selection], self.places[selection], self.lines)

    def line(self, index: int) -> Line:
        return self.lines[int(self.places[index])]


def read_weighted_rows(name: str, lines: Sequence[Line]) -> Listing:
    """Read a file that opens with `N M q` and the weights.

    After those, nb-kn pairs each column with its coefficient, and nb-ubs lists the two apart.
    """
    n, m, q = lines[0].integers()
    check_image_size(lines[0].where, symbol_bits(lines[0], q), n, m)
    rest = iter(lines[1:])
    columns, rows = read_sides(rest, ("column", n), ("row", m), lines[-1])
    body = list(rest)
    lists = [line.integers() for line in body]
    weights, edges = [weight for weight in rows.weights if weight], sum(rows.weights)
    lengths = {"nb-kn": [2 * weight for weight in weights], "nb-ubs": weights * 2}
    parts = {
        "nb-kn": (slice(0, None, 2), slice(1, None, 2)),
        "nb-ubs": (slice(edges), slice(edges, None)),
    }
    # Line breaks may have moved, so they only say which layout to try first, and to blame.
    likely, other = sorted(
        lengths,
        key=lambda layout: -sum(len(got) == due for got, due in zip(lists, lengths[layout], strict=False)),
    )
    numbers = _Numbers.of(body, lists)
    if len(numbers.values) != 2 * edges:
        raise _wrong_count(body, lists, lengths[likely], rows, lines[-1])
    owners = np.repeat(np.arange(m), rows.weights)

    def read_as(layout: str) -> Listing:
        indices, coefficients = map(numbers.part, parts[layout])
        first = _first_index(indices.values, columns.weights, usual=int(layout == "nb-kn"))
        listing = _listing(name, layout, (m, n, q), owners, indices, first, coefficients)
        found = np.bincount(indices.values - first, minlength=n)
        wrong = np.flatnonzero(found > columns.weights)
        if len(wrong):
            column = wrong[0]
            raise indices.line(np.flatnonzero(indices.values == column + first)[-1]).error(
                f"column {column + first} has weight {columns.weights[column]} on line "
                f"{columns.line.number}, but {found[column]} rows list it, the last one here. "
                "Correct the lists or the weights."
            )
        return listing

    try:
        return read_as(likely)
    except InputError:
        with suppress(InputError):
            return read_as(other)
        raise


def holds_pairs(line: Line) -> bool:
    """Whether the line is a row of column:exponent pairs, perhaps with a slip in it."""
    words = _words(line) if ":" in line.text else []
    return 2 * sum(1 for word in words if _PAIR.fullmatch(word)) > len(words)


def read_pairs(name: str, lines: Sequence[Line], prose: str, field: Field | None) -> Listing:
    """Read a file that has one row a line, and no sizes.

    Columns count from 0, or from 1 if there is no column 0.
    """
    q = field.q if field else _stated_size(lines[0], prose)
    bits = symbol_bits(lines[0], q)
    check_image_size(lines[0].where, bits, 1, len(lines))
    numbers = _Numbers.of(lines, list(map(_pair_numbers, lines)))
    indices, coefficients = numbers.part(slice(0, None, 2)), numbers.part(slice(1, None, 2))
    first, last = min(1, int(indices.values.min())), int(indices.values.argmax())
    n = int(indices.values[last]) + 1 - first
    check_image_size(indices.line(last).where, bits, n, len(lines))
    check_size(lines[0].where, n, len(lines), len(indices.values))
    wrong = np.flatnonzero(np.bincount(indices.values - first) == 0)
    if len(wrong):
        column = wrong[0]
        raise indices.line(last).error(
            f"the columns go up to {indices.values[last]}, but no row lists column {column + first}. "
            "Correct the columns, or get a complete copy."
        )
    # Nothing else shows that the last rows are missing.
    for length, dimension in (map(int, sizes) for sizes in _STATED_SIZES.findall(prose)):
        if length in (n, n * bits) and (length - dimension) * n > len(lines) * length:
            raise lines[-1].error(
                f"the file is cut short: {len(lines)} rows are too few for the ({length},{dimension}) code "
                "that it names. Get a complete copy."
            )
    return _listing(name, "nb-pairs", (len(lines), n, q), indices.places, indices, first, coefficients)


def _listing(
    name: str,
    layout: str,
    sizes: tuple[int, int, int],
    rows: NDArray[np.intp],
    indices: _Numbers,
    first: int,
    coefficients: _Numbers,
) -> Listing:
    m, n, q = sizes
    columns = indices.values - first
    wrong = np.flatnonzero((columns < 0) | (columns >= n))
    if len(wrong):
        edge = wrong[0]
        raise indices.line(edge).error(
            f"row {rows[edge] + 1} lists column {indices.values[edge]}, but the columns go from {first} to "
            f"{n - 1 + first}. Correct the index."
        )
    order = np.lexsort((columns, rows))
    wrong = order[1:][(np.diff(rows[order]) == 0) & (np.diff(columns[order]) == 0)]
    if len(wrong):
        edge = wrong[0]
        raise indices.line(edge).error(
            f"row {rows[edge] + 1} lists column {indices.values[edge]} twice. Correct the list."
        )
    graph = Code.from_circulants(name, m, n, 1, np.column_stack([rows, columns, np.zeros_like(rows)]))
    ordered = coefficients.part(order)
    custom = customs((_CUSTOM[layout], f"it is the custom of the {layout} layout"))
    return Listing(layout, graph, q, ordered.values, lambda edge: ordered.line(edge).where, custom)


def _first_index(indices: NDArray[np.int64], weights: list[int], usual: int) -> int:
    """The layout's own first index, unless the column weights agree only with the other."""
    shifted = np.repeat(np.arange(len(weights)), weights) + 1 - usual
    return 1 - usual if np.array_equal(np.sort(indices), shifted) else usual


def _wrong_count(
    body: Sequence[Line], lists: list[list[int]], lengths: list[int], rows: Side, last: Line
) -> InputError:
    """Find the first line that disagrees with its weight, taking one list a line."""
    total = sum(map(len, lists))
    for line, numbers, due in zip(body, lists, lengths, strict=False):
        if len(numbers) != due and not (line is last and len(numbers) < due):
            return line.error(
                f"the row weights on line {rows.line.number} call for {due} numbers here, not "
                f"{len(numbers)}. Correct the list or the weight."
            )
    if total > sum(lengths):
        return body[len(lengths)].error("there are more numbers after the last list. Remove them.")
    return last.error(
        f"the file is cut short: its lists have {total} of the {sum(lengths)} numbers that the weights "
        "promise. Get a complete copy."
    )


def _words(line: Line) -> list[str]:
    return line._replace(text=_SPACED_COLON.sub(":", line.text)).filled_cells()


def _pair_numbers(line: Line) -> list[int]:
    numbers: list[int] = []
    for word in _words(line):
        pair = _PAIR.fullmatch(word)
        if not pair:
            raise line.error(
                f"{tables.quoted(word)} is not a pair such as 12:43, of a column and its coefficient. "
                "Correct it, or put # before a note."
            )
        numbers += map(int, pair.groups())
    return numbers


def _stated_size(first: Line, prose: str) -> int:
    sizes = {1 << polynomial.bit_length() - 1 for polynomial in polynomials_in(prose)}
    sizes |= {int(size) if size else 1 << int(bits) for bits, size in _STATED_FIELD.findall(prose)} - {2}
    if len(sizes) != 1:
        raise first.error(
            f"this non-binary code {'names several fields' if sizes else 'does not state its field'}. "
            "Give its polynomial, as in --code-set polynomial=x^6+x+1 for GF(64)."
        )
    return sizes.pop()
