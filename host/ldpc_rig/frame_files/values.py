"""The values of a file, before they are cut into frames."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.errors import InputError

MAX_VALUES = 50_000_000


@dataclass
class FileValues:
    """All values in the order of the file, and how they were spread over its rows."""

    values: NDArray[Any]
    lengths: NDArray[Any]
    locate: Callable[[int], str]
    """Names a row for the user."""

    @property
    def is_one_run(self) -> bool:
        """Whether the rows say nothing of where frames end: there is one, or each has one value."""
        return len(self.lengths) == 1 or bool((self.lengths == 1).all())

    def refuse_any(self, wrong: NDArray[np.bool_], cause: str) -> None:
        if wrong.any():
            index = int(np.argmax(wrong))
            ends = np.cumsum(self.lengths)
            row = int(np.searchsorted(ends, index, side="right"))
            place = index - int(ends[row] - self.lengths[row]) + 1
            value = f"{float(self.values[index]):.15g}".replace("nan", "NaN")
            raise InputError(f"{self.locate(row)}, value {place}: {value} {cause}.")


def check_count(source: str, count: int) -> None:
    if count > MAX_VALUES:
        raise InputError(f"{source} holds more than the limit of {MAX_VALUES:,} values. Split the file.")
