"""Read a file of channel tables. `docs/channels.md` gives the format."""

import warnings
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from ldpc_rig.errors import RigWarning
from ldpc_rig.files.toml import Entry
from ldpc_rig.frames.points import MAX_POINTS, parse_point

FORMAT_VERSION = 1
_MOST_DIGITS = 400
MAX_BINS = 256


class Table(NamedTuple):
    """One point of a file, with its bins in ascending order of their true LLRs."""

    value: Decimal
    probabilities: tuple[Fraction, ...]
    llrs: tuple[Fraction, ...] | None


def read_tables(file: Path) -> list[Table]:
    root = Entry.read(file, holding="a table channel")
    root.require_format(FORMAT_VERSION)
    top = root.table(["format", "llrs", "point"])
    if "point" not in top:
        raise root.error("it has no [[point]]; give each table as one, with `value` and `zero`")
    entries = top["point"].items()
    if len(entries) > MAX_POINTS:
        raise top["point"].error(f"a file has at most {MAX_POINTS} points; split it")
    tables: dict[Decimal, Table] = {}
    asymmetric = False
    for entry in entries:
        keys = {**top, **entry.table(["value", "zero", "one", "llrs"])}
        for required in ("value", "zero"):
            if required not in keys:
                raise entry.error(f"this point has no `{required}`; add it")
        with keys["value"].blamed():
            value = parse_point(keys["value"].scalar())
        if value in tables:
            raise keys["value"].error(f"two points have the value {value}; give each its own")
        zero = _distribution(keys["zero"], None)
        mirrored_one = _distribution(keys["one"], len(zero))[::-1] if "one" in keys else zero
        asymmetric |= zero != mirrored_one
        averaged = [(p + q) / 2 for p, q in zip(zero, mirrored_one, strict=True)]
        tables[value] = _in_order(value, averaged, keys.get("llrs"))
    if asymmetric:
        warnings.warn(
            f"{file} is not symmetric, so each table is averaged with its mirror image, as a scrambler would",
            RigWarning,
            stacklevel=2,
        )
    return list(tables.values())


def _numbers(entry: Entry, length: int | None) -> list[Fraction]:
    numbers = []
    for item in entry.items():
        number = item.value
        is_number = type(number) is int or (isinstance(number, Decimal) and number.is_finite())
        if not is_number or max(abs(Decimal(number).adjusted()), len(str(number))) > _MOST_DIGITS:
            raise entry.error(f"{entry.name} holds {number!s:.40}, which is not a usable number; correct it")
        numbers.append(Fraction(number))
    if not 2 <= len(numbers) <= MAX_BINS:
        raise entry.error(f"{entry.name} needs from 2 to {MAX_BINS} bins, and has {len(numbers)}")
    if length not in (None, len(numbers)):
        raise entry.error(f"{entry.name} has {len(numbers)} bins, and zero has {length}; give the same bins")
    return numbers


def _distribution(entry: Entry, length: int | None) -> list[Fraction]:
    """Read a list of probabilities.

    Whole numbers are counts. Anything else must already add up to 1, so that a slip in a digit shows.
    """
    weights = _numbers(entry, length)
    total = sum(weights, Fraction(0))
    if min(weights) < 0 or not total:
        raise entry.error(f"{entry.name} must hold probabilities or counts: none negative, and not all 0")
    if any(weight.denominator != 1 for weight in weights) and abs(total - 1) > Fraction(1, 100):
        raise entry.error(
            f"the probabilities of {entry.name} add up to "
            f"{Decimal(total.numerator) / total.denominator:.6g}; make it 1, or give counts"
        )
    return [weight / total for weight in weights]


def _in_order(value: Decimal, probabilities: list[Fraction], given_llrs: Entry | None) -> Table:
    """Sort the bins by their true LLR, so that any quantiser sees the same noise, and drop unused ones."""
    last = len(probabilities) - 1
    given = _numbers(given_llrs, last + 1) if given_llrs else [Fraction(0)] * (last + 1)
    if given_llrs and given != [-llr for llr in reversed(given)]:
        raise given_llrs.error("llrs must be symmetric, as in [-7, -2, 2, 7]")
    pairs = [
        (i, last - i) for i in range(len(probabilities) // 2) if probabilities[i] + probabilities[last - i]
    ]
    # Each pair of mirror bins, with its less likely one first. Sorting pairs keeps the table symmetric.
    # Given LLRs break ties, such as those between bins that were never wrong.
    pairs = [
        (i, j) if (probabilities[i], given[i]) <= (probabilities[j], given[j]) else (j, i) for i, j in pairs
    ]
    pairs.sort(key=lambda p: (probabilities[p[0]] / probabilities[p[1]], given[p[0]], probabilities[p[1]]))
    middle = [last // 2] if last % 2 == 0 and probabilities[last // 2] else []
    order = [*(i for i, _ in pairs), *middle, *(j for _, j in reversed(pairs))]
    llrs = None
    if given_llrs:
        llrs = tuple(given[i] for i in order)
        if list(llrs) != sorted(llrs):
            raise given_llrs.error(
                f"at point {value} the llrs are not in the order of the bins' true LLRs; "
                "a positive LLR means bit 0, and a surer bin needs a larger one"
            )
    return Table(value, tuple(probabilities[i] for i in order), llrs)
