"""Recognises the format of a code file by its content."""

import re
from collections.abc import Mapping, Sequence
from itertools import islice, takewhile
from pathlib import Path

from ldpc_rig.codes import text
from ldpc_rig.codes.code import Code
from ldpc_rig.codes.formats import arrays, matrix_market, pasted, pchk
from ldpc_rig.codes.formats.alist import read_alist
from ldpc_rig.codes.formats.base_matrix import read_base_matrix
from ldpc_rig.codes.formats.dense import read_dense
from ldpc_rig.codes.formats.notes import read_notes
from ldpc_rig.codes.formats.ones import oriented
from ldpc_rig.codes.limits import MAX_COLUMNS, MAX_FILE_BYTES, MAX_ROWS
from ldpc_rig.codes.marking import marked
from ldpc_rig.codes.options import boolean_option, check_options, positive_option
from ldpc_rig.codes.structure import with_circulants
from ldpc_rig.codes.text import Line
from ldpc_rig.errors import InputError

_MAX_LINES = 4 * (MAX_COLUMNS + MAX_ROWS)
_COEFFICIENT_PAIRS = re.compile(r"\s*\d+:\d+(\s+\d+:\d+)*\s*")
_REMEDY = "Save the code as an alist file, a base matrix, Matrix Market or SciPy's .npz."


def read_code_file(path: Path, name: str, options: Mapping[str, str]) -> Code:
    source, data = str(path), text.read_bytes(path, MAX_FILE_BYTES)
    check_options(source, "a file", options, ["z", "transposed"])
    if data.startswith(pchk.SIGNATURE):
        return _completed(pchk.read_pchk(name, source, data), source, {}, options)
    if data.startswith((arrays.ZIP_SIGNATURE, arrays.NPY_SIGNATURE)):
        code, notes = arrays.read_arrays(name, source, data)
        return _completed(code, source, notes, options)
    content = text.decode(data)
    if content is None:
        raise InputError(f"{source} is in a binary file format that is not read. {_REMEDY}")
    return _read_text(name, source, content, options)


def _read_text(name: str, source: str, content: str, options: Mapping[str, str]) -> Code:
    notes = read_notes(content)
    if banner := matrix_market.BANNER.search(content):
        return _completed(
            matrix_market.read_matrix_market(name, source, content, banner), source, notes, options
        )
    captions, lines = _captions_and_table(source, content)
    if _is_non_binary(lines):
        raise lines[0].error("this is a non-binary code, which is not read. Use a code over GF(2).")
    if dense := read_dense(name, lines):
        try:
            return _completed(dense, source, notes, options)
        except InputError as error:
            raise InputError(
                f"{error} The file holds only zeros and ones, so it is read as H itself; a base matrix like "
                "that needs a first line with its block columns, block rows and Z."
            ) from None
    if _is_alist(lines, options):
        code = read_alist(name, lines, boolean_option({**notes, **options}, "transposed"))
        return _completed(code, source, notes, {**options, "transposed": "false"})
    return read_base_matrix(name, lines, options, pasted.stated_z(captions))


def _completed(code: Code, source: str, notes: Mapping[str, str], options: Mapping[str, str]) -> Code:
    """Give a matrix that was read one by one its orientation, circulants and marks."""
    settled = {**notes, **options}
    code = oriented(code, source, boolean_option(settled, "transposed"))
    return marked(with_circulants(code, positive_option(settled, "z")), notes)


def _captions_and_table(source: str, content: str) -> tuple[list[Line], list[Line]]:
    lines = list(islice(pasted.plain_lines(source, content), _MAX_LINES + 1))
    if len(lines) > _MAX_LINES:
        raise lines[-1].error(f"the limit is {_MAX_LINES:,} lines. Use a smaller code.")
    above = list(takewhile(_is_caption, lines))
    table = lines[len(above) :]
    below = list(takewhile(pasted.is_legend, reversed(table)))
    table = table[: len(table) - len(below)]
    if not table:
        raise InputError(f"{source} holds no matrix. {_REMEDY}")
    return above + below, pasted.without_labels(table)


def _is_caption(line: Line) -> bool:
    return pasted.is_legend(line) or (line.is_caption() and not _COEFFICIENT_PAIRS.fullmatch(line.text))


def _counts(line: Line) -> list[int]:
    """The line's numbers, or nothing unless all of them are whole and not negative."""
    cells = line.filled_cells()
    numbers = [number for number in map(text.whole_number, cells) if number is not None and number >= 0]
    return numbers if len(numbers) == len(cells) else []


def _is_non_binary(lines: Sequence[Line]) -> bool:
    if _COEFFICIENT_PAIRS.fullmatch(lines[0].text):
        return True
    header = _counts(lines[0])
    if len(header) != 3 or header[2] <= 2 or len(lines) <= max(3, header[1] + 2):
        return False
    # `N M q`, then the column and row weights, with or without the largest weights before them.
    following = [_counts(line) for line in lines[1:4]]
    return any(
        [len(columns), len(rows)] == header[:2] and sum(columns) == sum(rows)
        for columns, rows in (following[:2], following[1:])
    )


def _is_alist(lines: Sequence[Line], options: Mapping[str, str]) -> bool:
    """An alist file opens with two sizes (and perhaps q = 2), then the two largest weights."""
    header = _counts(lines[0])
    if len(header) < 2 or header[2:] not in ([], [2]):
        return False
    if len(lines) == 1:
        return True
    if len(lines[1].filled_cells()) != 2:
        return False
    # A base matrix with two blocks a row opens alike, but it never gets wider.
    narrow = len(lines) > 2 and all(len(line.filled_cells()) == 2 for line in lines[2:5])
    is_short = len(lines) <= header[1] + 2 and header[0] == 2
    return not ((narrow and "z" in options) or is_short)
