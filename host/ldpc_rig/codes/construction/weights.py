"""Read the column weights that a new code is to have."""

import re

from ldpc_rig.codes.limits import MAX_COLUMNS
from ldpc_rig.errors import InputError
from ldpc_rig.files.values import reader, whole_number

_RUN = re.compile(r"([0-9]{1,9})x([0-9]{1,9})")


def column_weights(text: str, columns: int, rows: int) -> list[int]:
    """Give each column's weight, from `3`, from `4,2` for information and parity, or from `6x5,3x19`."""
    parts = [part.strip() for part in text.lower().split(",")]
    runs = [(int(run[1]), int(run[2])) for part in parts if (run := _RUN.fullmatch(part))]
    if len(runs) < len(parts):
        if "x" in text.lower() or len(parts) > 2:
            raise InputError(
                "column_weight is one weight, two as in 4,2 for the information and the parity columns, "
                f"or each weight with its number of columns as in 6x5,3x19; not {text}"
            )
        if len(parts) == 2 and rows >= columns:
            raise InputError(f"column_weight={text} needs information columns, so more columns than rows")
        counts = [columns] if len(parts) == 1 else [columns - rows, rows]
        runs = list(
            zip(map(reader("column_weight", whole_number(1, MAX_COLUMNS)), parts), counts, strict=True)
        )
    if (total := sum(count for _, count in runs)) != columns:
        raise InputError(f"column_weight={text} covers {total} columns, and there are {columns}")
    if not all(1 <= weight <= rows for weight, _ in runs):
        raise InputError(f"column_weight is at least 1, and at most the number of rows, {rows}")
    return [weight for weight, count in runs for _ in range(count)]
