"""The size of one build of the RTL, and whether a code fits it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ldpc_rig.codes import Code, why_not_quasi_cyclic
from ldpc_rig.decoders.qc.passes import passes_of
from ldpc_rig.errors import InputError


class Limit(NamedTuple):
    what: str
    highest: int


LIMITS = {
    "max_n": Limit("bits", 2**17),
    "max_z": Limit("bits in a circulant", 2**16),
    "max_blocks": Limit("circulants", 2**14),
    "max_edges": Limit("edges", 2**21),
    "max_degree": Limit("edges at one node", 2**8),
}
MAX_ROWS = 2**20


def sizes(code: Code) -> dict[str, int]:
    """What each limit has to allow. An empty block column takes a step, as a circulant does."""
    empty_columns = int(np.count_nonzero(code.column_degrees == 0)) // code.z
    return {
        "max_n": code.n,
        "max_z": code.z,
        "max_blocks": len(code.circulants) + empty_columns,
        "max_edges": code.edges,
        "max_degree": int(max(code.row_degrees.max(), code.column_degrees.max())),
    }


def require_circulants(code: Code) -> None:
    if code.z == 1:
        raise InputError(
            f"the RTL takes quasi-cyclic codes, and {code.name} is not one: "
            f"{why_not_quasi_cyclic(code)}; use --on model"
        )


@dataclass(frozen=True)
class Hardware:
    parallelism: int
    layered: bool
    limits: Mapping[str, int]
    max_rows: int | None = None
    """Of a bank of messages. With None there are enough for any code within the limits."""

    def check(self, code: Code) -> None:
        require_circulants(code)
        for name, size in sizes(code).items():
            limit = LIMITS[name]
            if size > self.limits[name]:
                remedy = f"build with {name}={size} or more" if size <= limit.highest else "use --on model"
                raise InputError(
                    f"{code.name} has {size} {limit.what}, past the limit "
                    f"{name}={self.limits[name]}; {remedy}"
                )
        if self.message_rows > MAX_ROWS:
            raise InputError(
                f"a bank holds at most {MAX_ROWS} messages; raise parallelism or lower max_edges"
            )
        if self.max_rows and (rows := self._rows_needed(code)) > self.max_rows:
            raise InputError(
                f"{code.name} needs {rows} messages in a bank, past the limit max_rows={self.max_rows}; "
                f"build with max_rows={rows} or more"
            )

    def _rows_needed(self, code: Code) -> int:
        passes = passes_of(code, layered=self.layered)
        areas = 1 + max(step.write_area or 0 for steps in passes for step in steps)
        return areas * self.rows_of_a_circulant(code.z)

    def rows_of_a_circulant(self, z: int) -> int:
        """A block column may begin and end in mid-row."""
        return -(-z // self.parallelism) + 1

    @property
    def frame_rows(self) -> int:
        return -(-self.limits["max_n"] // self.parallelism)

    @property
    def message_rows(self) -> int:
        """The depth of the memory of messages.

        With the layered schedule, the new messages of one layer's sums of circulants need room too.
        """
        homes = self.limits["max_edges"] // self.parallelism + 2 * self.limits["max_blocks"]
        spare = min(self.limits["max_degree"] * self.rows_of_a_circulant(self.limits["max_z"]), homes)
        return self.max_rows or homes + spare * self.layered

    @property
    def steps(self) -> int:
        return self.limits["max_blocks"] * (4 if self.layered else 2)
