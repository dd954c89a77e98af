"""A channel that a user gives as the probabilities of its outputs, such as a flash memory's read levels."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any, ClassVar

from ldpc_rig.codes import Code
from ldpc_rig.errors import InputError
from ldpc_rig.frames.bsc import Bsc
from ldpc_rig.frames.channel import COARSE_PROBABILITY, Channel, Shares
from ldpc_rig.frames.exact import exact
from ldpc_rig.frames.noise import Bins, threshold, value_range
from ldpc_rig.frames.points import parse_points, point_text
from ldpc_rig.frames.table_file import read_tables
from ldpc_rig.frames.values import ValueFormat
from ldpc_rig.toolchain.cache import content_hash


@dataclass(frozen=True)
class Tabled(Channel):
    """Symmetric: a sent 1 has the same probabilities in reverse order."""

    kind: ClassVar[str] = "table"
    value: Decimal
    """Only a name for the point, and its place on a plot."""
    probabilities: tuple[Fraction, ...]
    """Of each bin for a sent 0, in ascending order of their true LLRs."""
    llrs: tuple[Fraction, ...] | None
    """What the decoder is told, if not the true LLRs. They ascend too."""
    file: str

    def __str__(self) -> str:
        return f"point {point_text(self.value)}"

    @property
    def subject(self) -> str:
        return f"table {content_hash(map(str, self.probabilities))[:32]}"

    @property
    def identity(self) -> str:
        """The channel's part in a curve's id.

        Each table is a curve of its own, since a point's value says nothing about it.
        """
        return " ".join([self.subject, *map(str, self.llrs or ())])

    @property
    def table(self) -> dict[str, Any]:
        llrs = None if self.llrs is None else list(map(str, self.llrs))
        return {"file": self.file, "probabilities": list(map(str, self.probabilities)), "llrs": llrs}

    @classmethod
    def restored(cls, value: Decimal, rate: Fraction, table: Mapping[str, Any] | None) -> "Tabled":
        assert table is not None
        llrs = None if table["llrs"] is None else tuple(map(Fraction, table["llrs"]))
        return cls(value, tuple(map(Fraction, table["probabilities"])), llrs, table["file"])

    @classmethod
    def chosen(cls, options: Mapping[str, Any], code: Code) -> list[Channel]:
        file = str(Path(options["channel"]))
        tables = {table.value: cls(*table, file) for table in read_tables(Path(file))}
        values = list(tables) if options.get("point") is None else parse_points(options["point"])
        for value in values:
            if value not in tables:
                raise InputError(f"{file} has no point {value}; it has {', '.join(map(point_text, tables))}")
        return [tables[value] for value in values]

    def noisier(self) -> Bsc:
        """Return a BSC, since a table has no noisier neighbour."""
        return Bsc.noisier_than(self.raw_error_rate)

    def arguments(self) -> list[str]:
        return [f"--channel={self.file}", *super().arguments()]

    def _inputs(self, value_format: ValueFormat) -> list[Any]:
        """What the quantiser gets for each bin."""
        unit = exact(self.sigma) ** 2 / 2 if value_format.samples else 1
        return [llr * unit for llr in self._bin_llrs()]

    def _bin_llrs(self) -> list[Any]:
        if self.llrs is not None:
            return [exact(llr) for llr in self.llrs]
        return [
            exact(1).context.log(exact(p / mirror)) if p and mirror else math.copysign(math.inf, p - mirror)
            for p, mirror in zip(self.probabilities, reversed(self.probabilities), strict=True)
        ]

    def _share_up_to(self, value_format: ValueFormat) -> dict[int, Fraction]:
        """Return, for each value, the probability of it or a lower one."""
        bins = list(zip(self.probabilities, self._inputs(value_format), strict=True))
        if value_format.bits == 1:
            # A sent 1 complements a hard decision, so a bin with LLR 0 has to be wrong half of the time.
            return {
                -1: sum((p / 2 if llr == 0 else p for p, llr in bins if llr <= 0), Fraction(0)),
                0: Fraction(1),
            }
        shares = dict.fromkeys(value_range(value_format), Fraction(0))
        for p, llr in bins:
            shares[int(value_format.quantised(llr))] += p
        return dict(zip(shares, itertools.accumulate(shares.values()), strict=True))

    def noise(self, value_format: ValueFormat) -> Bins:
        values: Sequence[float]
        if value_format.bits is None:
            values = [value_format.quantised(llr) for llr in self._inputs(value_format)]
            shares = list(itertools.accumulate(self.probabilities))
        else:
            values, shares = map(list, zip(*self._share_up_to(value_format).items(), strict=True))
        return Bins.of([threshold(share) for share in shares[:-1]], values, value_format)

    def shares(self, value_format: ValueFormat) -> Shares:
        if value_format.bits == 1:
            return Shares(float(self._share_up_to(value_format)[-1]), 0, 0)
        bins = [
            (float(p), value_format.quantised(llr), abs(llr) * value_format.scale)
            for p, llr in zip(self.probabilities, self._inputs(value_format), strict=True)
        ]
        return Shares(
            sum(p for p, value, _ in bins if value < 0),
            sum(p for p, value, _ in bins if value == 0),
            sum(p for p, _, size in bins if size >= value_format.largest_received + 0.5),
        )

    def largest_error(self, value_format: ValueFormat) -> int:
        bins = zip(self.probabilities, self._inputs(value_format), strict=True)
        return max(int(-value_format.quantised(min(llr, 0))) for p, llr in bins if p)

    def caveats(self, value_format: ValueFormat) -> list[str]:
        found = super().caveats(value_format)
        rarest = min(p for p in self.probabilities if p)
        if rarest < COARSE_PROBABILITY:
            found.append(
                f"at {self} a bin's probability, {float(rarest):.1e}, is rounded to a multiple of 2^-32"
            )
        return found
