"""A published curve, and the numbers that it is made from."""

import re
import unicodedata
from dataclasses import dataclass, field

from ldpc_rig.files.tables import Line, quoted

_MISSING = {"", "-", "--", "na", "n/a", "#n/a", "nan", "-nan", "null", "none"}
_POWER_OF_TEN = re.compile(r"(?:(?<=\d) ?[x*\u00d7\u00b7] ?|^)10\^[{(]?([-+]?\d+)[})]?$")
_SUPERSCRIPTS = re.compile("[\u207b\u207a\u2070\u00b9\u00b2\u00b3\u2074-\u2079]+")
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?")


@dataclass(frozen=True)
class Overlay:
    label: str
    source: str
    channel: str
    count: str | None = None
    """Which errors it counts, if its file says."""
    rates: dict[str, dict[float, float]] = field(default_factory=dict)
    """Under `fer` and `ber`, the rate at each point."""

    def add(self, line: Line, kind: str, point: str, rate: str) -> None:
        """Take one rate from the cells that spell it and its point."""
        if is_missing(rate):
            return
        if not point:
            raise line.error(
                f"the {kind.upper()} {rate} has no point; fill in the empty cell or delete the row"
            )
        value, share = number(point), number(rate)
        if value is None or share is None:
            cell = quoted(point if value is None else rate)
            raise line.error(
                f"{cell} is not a number; write it like 0.0012 or 1.2e-3, or put # before the line"
            )
        if self.channel == "bsc" and not 0 <= value <= 1:
            raise line.error(f"the crossover probability {point} is not between 0 and 1; write 2% or 0.02")
        if not 0 <= share <= 1:
            raise line.error(
                f"the {kind.upper()} {rate} is not between 0 and 1; give the rate itself, like 1.2e-3"
            )
        if self.rates.setdefault(kind, {}).setdefault(value, share) != share:
            raise line.error(
                f"a second {kind.upper()} at {point}; keep one, or name the curves in a column headed label"
            )


def is_missing(cell: str) -> bool:
    return cell.strip().lower() in _MISSING


def number(cell: str) -> float | None:
    """Parse a number as papers and spreadsheets write it.

    A comma is a decimal mark: no rate or point reaches 1000.
    """
    text = _SUPERSCRIPTS.sub(lambda exponent: f"^{exponent[0]}", cell.strip().lower())
    text = unicodedata.normalize("NFKC", text).replace("\u2212", "-").replace(",", ".")
    text = text.removeprefix("=").strip("'\"$ ").removesuffix("db").rstrip()
    percent = text.endswith("%")
    text = text.removesuffix("%").rstrip()
    text = _POWER_OF_TEN.sub(lambda power: f"{'' if power.start() else 1}e{power[1]}", text)
    if not _NUMBER.fullmatch(text):
        return None
    value = float(text) / (100 if percent else 1)
    return value if abs(value) < float("inf") else None
