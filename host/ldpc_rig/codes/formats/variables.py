"""Files of named variables: MATLAB's .mat up to version 7, and Octave's text."""

import io
import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ldpc_rig.codes.limits import MAX_UNPACKED_BYTES, check_size
from ldpc_rig.codes.options import pick_matrix
from ldpc_rig.errors import InputError
from ldpc_rig.files.tables import Line, numbered_lines

MAT_SIGNATURE = b"MATLAB "
OCTAVE_TEXT = re.compile(r"^[#%] name: (\w+)\n[#%] type: [\w ]*matrix\n[#%] (rows|nnz|ndims): ", re.MULTILINE)
Z_NAMES = ("z", "zc", "lift", "lifting_size", "blocksize", "block_size")

_NUMERIC = ("double", "single", "sparse", "logical", "int", "uint")
_ATTRIBUTE = re.compile(r"[#%] (\w+): (.*)")


def read_mat(source: str, data: bytes, options: Mapping[str, str]) -> tuple[Any, int | None]:
    """Return the chosen matrix, dense or sparse, and Z if a variable gives it."""
    from scipy.io import loadmat, whosmat

    if data.startswith(b"MATLAB 7.3"):
        raise InputError(
            f"{source} is a MAT-file of version 7.3, which is HDF5 and is not read. In MATLAB, load it and "
            "save it again with the option '-v7'."
        )
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            found = {name: (shape, kind) for name, shape, kind in whosmat(io.BytesIO(data))}
            shapes = {name: shape for name, (shape, kind) in found.items() if kind.startswith(_NUMERIC)}
            name = pick_matrix(source, _matrices(shapes), options)
            rows, columns = shapes[name]
            check_size(source, columns, rows)
            if found[name][1] not in ("sparse", "logical") and 8 * rows * columns > 4 * MAX_UNPACKED_BYTES:
                raise InputError(f"{source} holds {name} in full, which is too large. Save sparse({name}).")
            z_names = [other for other in shapes if other.lower() in Z_NAMES and shapes[other] == (1, 1)]
            variables = loadmat(io.BytesIO(data), variable_names=[name, *z_names])
            if hasattr(variables[name], "check_format"):
                variables[name].check_format()
            return variables[name], _one_z([variables[other].item() for other in z_names])
    except InputError:
        raise
    except Exception as error:  # SciPy and zlib have many kinds for a damaged file.
        raise InputError(f"{source} is a damaged MAT-file ({str(error)[:100]}). Save it again.") from None


def read_octave_text(source: str, content: str, options: Mapping[str, str]) -> tuple[Any, int | None]:
    """Return the same as `read_mat`."""
    from scipy import sparse

    sections = {facts["name"]: (facts, lines) for facts, lines in _sections(source, content)}
    for facts, lines in sections.values():
        # Logical and integer matrices have a line of sizes, and then one value a line, column by column.
        if facts.get("ndims") == "2" and lines and len(sizes := lines[0].text.split()) == 2:
            facts.update(rows=sizes[0], columns=sizes[1])
            del lines[0]
    shapes = {
        name: (int(facts["rows"]), int(facts["columns"]))
        for name, (facts, _) in sections.items()
        if facts.get("rows", "").isdecimal()
        and facts.get("columns", "").isdecimal()
        and "matrix" in facts["type"]
    }
    name = pick_matrix(source, _matrices(shapes), options)
    (facts, lines), (rows, columns) = sections[name], shapes[name]
    check_size(source, columns, rows)
    z_lines = [
        lines for other, (_, lines) in sections.items() if other.lower() in Z_NAMES and len(lines) == 1
    ]
    z = _one_z([number for (line,) in z_lines for number in line.integers()])
    is_sparse = "sparse" in facts["type"]
    count, width = (facts.get("nnz"), 3) if is_sparse else (str(rows), columns)
    if "ndims" in facts:
        count, width = str(rows * columns), 1
    if str(len(lines)) != count:
        raise InputError(f"{source} is cut short or damaged: {name} has {len(lines)} of its {count} lines.")
    table = np.empty((len(lines), width), np.int32)
    for row, line in enumerate(lines):
        numbers = line.integers()
        outside = (
            is_sparse and len(numbers) == 3 and not (0 < numbers[0] <= rows and 0 < numbers[1] <= columns)
        )
        if len(numbers) != width or outside or max(map(abs, numbers)) >= 2**31:
            raise line.error(f"this does not fit {name}, which has {rows} rows and {columns} columns.")
        table[row] = numbers
    if is_sparse:
        return sparse.coo_matrix((table[:, 2], (table[:, 0] - 1, table[:, 1] - 1)), (rows, columns)), z
    return (table.reshape(columns, rows).T if "ndims" in facts else table), z


def _sections(source: str, content: str) -> Iterator[tuple[dict[str, str], list[Line]]]:
    """Yield each variable's attributes and lines of values."""
    facts: dict[str, str] = {}
    lines: list[Line] = []
    for line in numbered_lines(source, content):
        if attribute := _ATTRIBUTE.fullmatch(line.text.strip()):
            if attribute[1] == "name":
                if "type" in facts:
                    yield facts, lines
                facts, lines = {}, []
            if facts or attribute[1] == "name":
                facts[attribute[1]] = attribute[2].strip()
        elif line.text.strip() and line.text.lstrip()[0] not in "#%":
            lines.append(line)
    if "type" in facts:
        yield facts, lines


def _matrices(shapes: Mapping[str, Sequence[int]]) -> dict[str, str]:
    return {
        name: f"{shape[0]} by {shape[1]}"
        for name, shape in shapes.items()
        if len(shape) == 2 and min(shape) > 1
    }


def _one_z(values: Sequence[Any]) -> int | None:
    sizes = {int(value) for value in values if value >= 1 and value == int(value)}
    return sizes.pop() if len(sizes) == 1 else None
