"""What the formats that hold H one by one share."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.codes.code import Code
from ldpc_rig.codes.field import Field
from ldpc_rig.codes.limits import check_size
from ldpc_rig.errors import InputError, RigWarning

_FEWEST_GENERATOR_ROWS = 8


def from_entries(
    name: str,
    shape: tuple[int, int],
    entries: tuple[NDArray[Any], NDArray[Any], NDArray[Any]],
    where: Callable[[int], str],
    first_index: int,
    field: Field | None = None,
) -> Code:
    """The code with these rows, columns and values. `where` gives the place of an entry in the file."""
    rows, columns, values = entries
    for noun, indices, count in (("row", rows, shape[0]), ("column", columns, shape[1])):
        last = count - 1 + first_index
        wrong = np.flatnonzero((indices < first_index) | (indices > last))
        if len(wrong):
            raise InputError(
                f"{where(wrong[0])}: there is a {noun} {int(indices[wrong[0]])}, but the {noun}s go from "
                f"{first_index} to {last}. Correct the index or the size."
            )

    def error(entry: int, cause: str) -> InputError:
        return InputError(f"{where(entry)}: row {int(rows[entry])}, column {int(columns[entry])} {cause}")

    wrong = np.flatnonzero(~np.isin(values, np.arange(field.q if field else 2)))
    if len(wrong):
        remedy = (
            f"Over GF({field.q}), save H in whole numbers from 0 to {field.q - 1}."
            if field
            else "Save H itself, in zeros and ones; for a non-binary code, give --code-set polynomial."
        )
        raise error(wrong[0], f"holds {values[wrong[0]]:g}. {remedy}")
    kept = np.flatnonzero(values)
    if len(kept):
        check_size(where(kept[-1]), shape[1], shape[0], len(kept))
    ones = np.zeros((len(kept), 3), np.int64)
    ones[:, 0], ones[:, 1] = rows[kept] - first_index, columns[kept] - first_index
    keys = ones[:, 0] * shape[1] + ones[:, 1]
    order = np.argsort(keys, kind="stable")
    repeated = order[1:][np.diff(keys[order]) == 0]
    if len(repeated):
        raise error(kept[repeated.min()], "is given twice. Give each one once.")
    graph = Code.from_circulants(name, *shape, 1, ones[order])
    return graph.with_coefficients(field, np.real(values[kept[order]])) if field else graph


def oriented(code: Code, source: str, transposed: bool | None) -> Code:
    if transposed:
        graph = Code.from_circulants(code.name, code.n, code.m, 1, code.circulants[:, [1, 0, 2]])
        return graph.with_coefficients(code.field, code.column_coefficients)
    if transposed is None and code.m > code.n:
        warnings.warn(
            f"{source} is read as it stands, with {code.m} checks on only {code.n} {code.unit}s. If it "
            "holds H transposed, give --code-set transposed=true; transposed=false silences this.",
            RigWarning,
            stacklevel=2,
        )
    return code


def as_parity_checks(code: Code, source: str, is_generator: bool | None) -> Code:
    """Turn a generator matrix into H if the user says that it is one, and warn if it only looks like one."""
    k, n = code.m, code.n
    if is_generator is False or (is_generator is None and not _FEWEST_GENERATOR_ROWS <= k < n):
        return code
    rows, columns = np.repeat(np.arange(k), code.row_degrees), code.row_columns

    def has_identity(first: int) -> bool:
        inside = (columns >= first) & (columns < first + k)
        return (
            code.q == 2
            and k < n
            and np.array_equal(rows[inside], np.arange(k))
            and bool((columns[inside] == first + rows[inside]).all())
        )

    leading, trailing = has_identity(0), has_identity(n - k)
    if is_generator is None:
        # [P I] is also the usual systematic form of H, which seldom has more checks than information bits.
        if leading or (trailing and 2 * k > n):
            warnings.warn(
                f"{source} is read as H, with K = {n - k}, but looks like a generator matrix G = "
                f"{'[I P]' if leading else '[P I]'} of a code with K = {k}. If it is, give --code-set "
                "generator=true; generator=false silences this.",
                RigWarning,
                stacklevel=2,
            )
        return code
    if not (leading or trailing):
        raise InputError(
            f"{source} is not a binary generator matrix of the form [I P] or [P I]. Give H instead."
        )
    # H is P transposed under the information bits, and the identity under the parity bits.
    information, parity = (0, k) if leading else (n - k, 0)
    in_p = (columns >= parity) & (columns < parity + n - k)
    checks = np.concatenate([columns[in_p] - parity, np.arange(n - k)])
    bits = np.concatenate([rows[in_p] + information, np.arange(n - k) + parity])
    return from_entries(code.name, (n - k, n), (checks, bits, np.ones(len(bits), int)), lambda _: source, 0)
