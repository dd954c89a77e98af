"""One iteration of the RTL as passes over the code, each a list of steps. See `docs/qc-decoders.md`."""

import enum
from collections import defaultdict
from dataclasses import dataclass, replace

from ldpc_rig.codes import Code

MOST_SLACK = 255
"""A group's writes land only once it is complete, so no step may follow more of them than this."""


class Base(enum.IntEnum):
    """What a step starts from, numbered as `base_e` in `qc_pkg.sv`."""

    SUM = 0
    LLR = 1
    PREVIOUS = 2
    ZERO = 3


class Term(enum.IntEnum):
    """What a step adds to its base, numbered as `term_e` in `qc_pkg.sv`."""

    NONE = 0
    MINUS_OLD = 1
    PLUS = 2


@dataclass(frozen=True)
class Step:
    """One walk round a block column, from `shift` on.

    Messages lie in areas of Z: one for each circulant, and after those the spare ones.
    """

    column: int
    base: Base
    term: Term
    read_area: int = 0
    write_area: int | None = None
    write_sum: bool = False
    shift: int = 0
    check: bool = False

    @property
    def writes(self) -> bool:
        return self.write_sum or self.write_area is not None


Pass = list[Step]


def passes_of(code: Code, *, layered: bool) -> list[Pass]:
    layers: dict[int, Pass] = defaultdict(list)
    for area, (row, column, shift) in enumerate(code.circulants.tolist()):
        layers[row].append(Step(column, Base.SUM, Term.MINUS_OLD, area, area, layered, shift, check=True))
    if layered:
        return [one for layer in layers.values() for one in _layered(layer, spare=len(code.circulants))]

    areas: dict[int, list[int]] = {column: [] for column in range(code.n // code.z)}
    for layer in layers.values():
        for step in layer:
            areas[step.column].append(step.read_area)
    bit_passes = [
        _summing(column, Base.LLR, [(Term.PLUS, area) for area in own] or [(Term.NONE, 0)])
        for column, own in areas.items()
    ]
    return [*layers.values(), *bit_passes]


def _layered(layer: Pass, spare: int) -> list[Pass]:
    """A column that the layer meets once is updated as its checks finish.

    In a sum of circulants, later checks must still read the old sums. So the new messages go to spare areas,
    and a pass over the column then swaps the old ones for them, in the sum and in memory.
    """
    by_column: dict[int, list[int]] = defaultdict(list)
    for position, step in enumerate(layer):
        by_column[step.column].append(position)
    checks, bit_passes = list(layer), []
    for column, positions in by_column.items():
        if len(positions) == 1:
            continue
        for position in positions:
            checks[position] = replace(layer[position], write_area=spare + position, write_sum=False)
        terms = [(Term.MINUS_OLD, layer[position].read_area) for position in positions]
        terms += [(Term.PLUS, spare + position) for position in positions]
        copies = [Step(column, Base.ZERO, Term.PLUS, spare + p, layer[p].read_area) for p in positions]
        summing = _summing(column, Base.SUM, terms)
        bit_passes += [summing + copies] if len(copies) <= MOST_SLACK else [summing, copies]
    return [checks, *bit_passes]


def _summing(column: int, base: Base, terms: list[tuple[Term, int]]) -> Pass:
    return [
        Step(column, Base.PREVIOUS if i else base, term, area, write_sum=i == len(terms) - 1)
        for i, (term, area) in enumerate(terms)
    ]
