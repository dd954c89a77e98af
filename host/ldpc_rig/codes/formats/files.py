"""Recognises the format of a code file by its content."""

import re
import warnings
from collections.abc import Mapping
from itertools import islice, pairwise, takewhile
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ldpc_rig.codes.code import Code
from ldpc_rig.codes.formats import arrays, matrix_market, pasted, pchk, scripts, sd_fec, variables
from ldpc_rig.codes.formats.alist import read_graph
from ldpc_rig.codes.formats.base_matrix import read_base_matrix
from ldpc_rig.codes.formats.dense import read_dense
from ldpc_rig.codes.formats.layouts import is_alist, non_binary_layout, opens_with_sizes
from ldpc_rig.codes.formats.lists import LIST_FORMATS, ListFormat, numbers_of, without_line_of_sizes
from ldpc_rig.codes.formats.nb_alist import read_nb_alist
from ldpc_rig.codes.formats.nb_dense import read_nb_dense
from ldpc_rig.codes.formats.notes import read_notes
from ldpc_rig.codes.formats.ones import as_parity_checks, from_entries, oriented
from ldpc_rig.codes.formats.reading import FIELD_OPTIONS, MATRIX_CUSTOMS, Listing, Reading, interpreted
from ldpc_rig.codes.formats.row_lists import holds_pairs, read_pairs, read_weighted_rows
from ldpc_rig.codes.limits import MAX_COLUMNS, MAX_FILE_BYTES, MAX_ROWS, check_size
from ldpc_rig.codes.marking import marked
from ldpc_rig.codes.options import boolean_option, check_options, option, pick_matrix, positive_option
from ldpc_rig.codes.polynomials import field_option
from ldpc_rig.codes.structure import with_circulants
from ldpc_rig.errors import InputError, RigWarning
from ldpc_rig.files import npy, tables
from ldpc_rig.files.reading import read_bytes
from ldpc_rig.files.tables import Line
from ldpc_rig.files.values import one_of

_MAX_LINES = 4 * (MAX_COLUMNS + MAX_ROWS)
_MATRIX_OPTIONS = ("z", "transposed", "generator", "format", "matrix")
_TABLE_FORMATS = ("alist", "base")
_PROSE = re.compile(r"(?:1 ?\+ ?)?(?:[^\W\d]|\()[^\r\n]*")  # From a letter, a "(" or the 1 of 1+x+x^6.
_WRAPPED_DISPLAY = re.compile(r"^ *Columns \d+ through \d+", re.MULTILINE)
_REMEDY = "Save the code as an alist file, a base matrix, Matrix Market or SciPy's .npz."


class Loaded(NamedTuple):
    code: Code
    reading: Reading | None = None
    """How the numbers of a non-binary file were understood."""


def read_code_file(path: Path, name: str, options: Mapping[str, str]) -> Loaded:
    source, data = str(path), read_bytes(path, MAX_FILE_BYTES)
    check_options(source, "a file", options, [*_MATRIX_OPTIONS, *FIELD_OPTIONS, "set", "n"])
    if data.startswith(pchk.SIGNATURE):
        return _from_matrix(pchk.read_pchk(name, source, data), "pchk", source, {}, options)
    if data.startswith((arrays.ZIP_SIGNATURE, npy.SIGNATURE)):
        code, notes = arrays.read_arrays(name, source, data, options)
        return _from_matrix(code, "NumPy", source, notes, options)
    if data.startswith(variables.MAT_SIGNATURE) and data[126:128] in (b"IM", b"MI"):
        return _from_variable(name, source, *variables.read_mat(source, data, options), options)
    content = tables.table_text(data)
    if content is None:
        raise InputError(f"{source} is in a binary file format that is not read. {_REMEDY}")
    return read_code_text(name, source, content, options)


def read_code_text(name: str, source: str, content: str, options: Mapping[str, str]) -> Loaded:
    """Read a text file in whichever format it shows.

    These formats each have a mark of their own. What is left is a bare table.
    """
    notes = read_notes(content)
    if banner := matrix_market.BANNER.search(content):
        code = matrix_market.read_matrix_market(
            name, source, content, banner, field_option({**notes, **options})
        )
        return _from_matrix(code, "Matrix Market", source, notes, options)
    if variables.OCTAVE_TEXT.search(content):
        return _from_variable(name, source, *variables.read_octave_text(source, content, options), options)
    if sd_fec.KEY.search(content):
        check_options(source, "SD-FEC's YAML", options, ["matrix"])
        return Loaded(sd_fec.read_sd_fec(name, source, content, options))
    if _WRAPPED_DISPLAY.search(content):
        raise InputError(f"{source} is MATLAB's display of a matrix, wrapped in parts. Save it with `save`.")
    captions: list[Line] = []
    if extracted := scripts.extract_matrix(source, content, options):
        text, z = extracted
        _, lines = _captions_and_table(source, text)
        z = z or pasted.stated_z(list(filter(_is_caption, tables.content_lines(source, content))))
    else:
        captions, lines = _captions_and_table(source, content)
        lines, z = _one_table(lines, options), pasted.stated_z(captions)
    if listed := _read_list(name, lines, captions, z, notes, options):
        return listed
    try:
        return _read_table(name, content, lines, z, notes, options)
    except InputError as error:
        if "matrix" in options or len(groups := _groups(lines)) < 2 or min(map(len, groups)) < 2:
            raise
        raise InputError(
            f"{error} If its {len(groups)} groups of lines are several matrices, choose with --code-set "
            "matrix=1 and so on."
        ) from None


def _read_list(
    name: str,
    lines: list[Line],
    captions: list[Line],
    z: int | None,
    notes: Mapping[str, str],
    options: Mapping[str, str],
) -> Loaded | None:
    """Read a table that lists positions or shifts. None if it is another kind."""
    source, lines = lines[0].source, without_line_of_sizes(lines)
    if not (listing := _list_format(lines, notes, options)):
        return None
    check_options(source, listing.looks_like, options, [*_MATRIX_OPTIONS, *listing.options])
    # Nothing else would show that a list has lost its first line.
    for line in captions:
        cells = line.filled_cells()
        if (
            listing.holds_h
            and line.number == lines[0].number - 1
            and cells[-1].isdecimal()
            and "=" not in line.text
            and len(cells) <= len(lines[0].filled_cells()) + 1
        ):
            raise line.error(
                "this may be a title or a damaged line of the list. Correct it, or start it with #."
            )
    code = listing.read(name, lines, {"z": str(z), **options} if z else options)
    return Loaded(completed(code, source, notes, options) if listing.holds_h else code)


def _groups(lines: list[Line]) -> list[list[Line]]:
    gaps = [place for place in range(1, len(lines)) if lines[place].number > lines[place - 1].number + 1]
    return [lines[start:stop] for start, stop in pairwise([0, *gaps, len(lines)])]


def _one_table(lines: list[Line], options: Mapping[str, str]) -> list[Line]:
    """Choose the lines of one matrix.

    Blank lines or comments between groups of rows may part two matrices, or only lay one out.
    """
    groups = _groups(lines)
    described = {str(n): f"{len(group)} rows, line {group[0].number}" for n, group in enumerate(groups, 1)}
    if "matrix" in options:
        name = pick_matrix(lines[0].source, described | {"all": "as one"}, options)
        return lines if name == "all" else groups[int(name) - 1]
    if (
        len(groups) > 1
        and min(map(len, groups)) > 1
        and len({len(line.filled_cells()) for line in lines}) == 1
    ):
        warnings.warn(
            f"{lines[0].source} has {len(groups)} groups of rows, which are read as one matrix. If they are "
            "several, choose with --code-set matrix=1 and so on; matrix=all silences this.",
            RigWarning,
            stacklevel=2,
        )
    return lines


def _list_format(
    lines: list[Line], notes: Mapping[str, str], options: Mapping[str, str]
) -> ListFormat | None:
    """Return the kind of list that the user names, or that the table is beyond doubt."""
    named = option(options, "format", one_of(*_TABLE_FORMATS, *LIST_FORMATS))
    if named or "n" in options:
        return LIST_FORMATS.get(named or "dvb")
    if field_option({**notes, **options}) or not (rows := numbers_of(lines)):
        return None
    claims = {key: each for key, each in LIST_FORMATS.items() if each.is_own(rows)}
    if len(claims) > 1:
        choices = ", or ".join(f"{each.looks_like} (format={key})" for key, each in claims.items())
        raise lines[0].error(f"this may be {choices}. Name it with --code-set.")
    return next(iter(claims.values()), None)


def _read_table(
    name: str,
    content: str,
    lines: list[Line],
    z: int | None,
    notes: Mapping[str, str],
    options: Mapping[str, str],
) -> Loaded:
    source, settled = lines[0].source, {**notes, **options}
    named = option(options, "format", one_of(*_TABLE_FORMATS))
    if named == "base":
        return Loaded(read_base_matrix(name, lines, options, z))
    upright = {**options, "transposed": "false"}  # The readers of alist files turn H themselves.
    field, layout = field_option(settled), non_binary_layout(lines)
    if layout or (field and not is_alist(lines, options) and not opens_with_sizes(lines)):
        prose = "\n".join(_PROSE.findall(content))
        if layout == "alist":
            listing, options = read_nb_alist(name, lines, boolean_option(settled, "transposed")), upright
        elif layout == "pairs":
            listing = read_pairs(name, lines, prose, field)
        elif field and not layout:
            listing = read_nb_dense(name, lines, field)
        else:
            listing = read_weighted_rows(name, lines)
        code, reading = interpreted(listing, source, prose, notes, options)
        return Loaded(completed(code, source, notes, options), reading)
    if named != "alist" and (dense := read_dense(name, lines)):
        try:
            return _from_matrix(dense, "dense", source, notes, options)
        except InputError as error:
            raise InputError(
                f"{error} The file holds only zeros and ones, so it is read as H itself; a base matrix like "
                "that needs a first line with its block columns, block rows and Z."
            ) from None
    if named == "alist" or is_alist(lines, options):
        code, _ = read_graph(name, lines, boolean_option(settled, "transposed"))
        return _from_matrix(code, "alist", source, notes, upright)
    return Loaded(read_base_matrix(name, lines, options, z))


def _from_variable(name: str, source: str, matrix: Any, z: int | None, options: Mapping[str, str]) -> Loaded:
    """Read a variable as H, or as a base matrix if it has more than zeros and ones or does not fit its Z."""
    field = field_option(options)
    if isinstance(matrix, np.ndarray) and not field:
        named = option(options, "format", one_of("base", *LIST_FORMATS))
        if named or not np.isin(matrix, (0, 1)).all() or (z and any(size % z for size in matrix.shape)):
            check_size(source, matrix.shape[1], matrix.shape[0], matrix.size)
            rows = [" ".join(f"{number:.15g}" for number in row) for row in matrix.tolist()]
            header = f"{matrix.shape[1]} {matrix.shape[0]}"
            lines = [Line(source, number, text) for number, text in enumerate([header, *rows])]
            listed = _read_list(name, lines[1:], [], z, {}, options) if named else None
            return listed or Loaded(read_base_matrix(name, lines, options, z))
    code = from_entries(name, *arrays.entries_of(source, matrix), lambda _: source, 0, field)
    return _from_matrix(code, "MATLAB", source, {}, options)


def _from_matrix(
    code: Code, layout: str, source: str, notes: Mapping[str, str], options: Mapping[str, str]
) -> Loaded:
    """Finish a matrix in which 0 is no entry. Its other numbers have so far been taken for values."""
    reading = None
    if code.q == 2:
        check_options(source, "a binary code", options, _MATRIX_OPTIONS)
    else:
        numbers = code.row_coefficients.astype(np.int64)
        listing = Listing(layout, code, code.q, numbers, lambda _: source, MATRIX_CUSTOMS)
        code, reading = interpreted(listing, source, "", notes, options)
    return Loaded(completed(code, source, notes, options), reading)


def completed(code: Code, source: str, notes: Mapping[str, str], options: Mapping[str, str]) -> Code:
    """Give a matrix that was read one by one its orientation, circulants and marks."""
    settled = {**notes, **options}
    code = oriented(code, source, boolean_option(settled, "transposed"))
    code = as_parity_checks(code, source, boolean_option(options, "generator"))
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
    return pasted.is_legend(line) or (line.is_caption() and not holds_pairs(line))
