"""The largest codes that are accepted."""

from ldpc_rig.errors import InputError

MAX_COLUMNS = 131_072
MAX_ROWS = 131_072
MAX_SENT = 1 << 20
"""Bits of a frame, with all their repetitions."""
MAX_EDGES = 2_097_152
MAX_FILE_BYTES = 64 << 20
MAX_UNPACKED_BYTES = 128 << 20
# Columns that sparse elimination may leave to dense elimination, whose time grows with their cube.
MAX_REMAINDER = 28_000


def check_size(where: str, columns: int, rows: int, edges: int = 0, what: str = "H") -> None:
    """Refuse a matrix that is empty or too large, before anything of its size is allocated."""
    if columns < 1 or rows < 1:
        raise InputError(f"{where}: H needs at least one row and one column, not {rows} by {columns}.")
    for count, limit, unit in (
        (columns, MAX_COLUMNS, "columns"),
        (rows, MAX_ROWS, "rows"),
        (edges, MAX_EDGES, "ones"),
    ):
        if count > limit:
            raise InputError(
                f"{where}: {what} has {count:,} {unit}; the limit is {limit:,}. Use a smaller code."
            )


def check_image_size(where: str, bits: int, columns: int, rows: int, ones: int = 0) -> None:
    """The limits hold for the bits of a non-binary code, whose `columns` and `rows` count symbols."""
    check_size(where, columns * bits, rows * bits, ones, f"the binary image of H ({bits} bits a symbol)")
