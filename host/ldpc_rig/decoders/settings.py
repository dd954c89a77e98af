"""Declare a decoder's settings, and read what a user typed for them."""

import difflib
import enum
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation

from ldpc_rig.errors import InputError

Value = int | float | str
Settings = Mapping[str, Value]


class Stage(enum.Enum):
    """When the RTL takes a setting. A change at build time needs a new build or bitstream."""

    BUILD = "build"
    RUN = "run"


@dataclass(frozen=True)
class Setting:
    name: str
    default: Value
    parse: Callable[[str], Value]
    """Raises ValueError with a description of what it takes."""
    stage: Stage
    affects_decisions: bool = True
    only_with: tuple[str, tuple[Value, ...]] | None = None
    """An earlier setting, and those of its values under which this one exists."""


def _number(text: str) -> Decimal | None:
    try:
        number = Decimal(text)
    except InvalidOperation:
        return None
    return number if number.is_finite() else None


def whole_number(lowest: int, highest: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        number = _number(text)
        if number is None or not lowest <= number <= highest or number != int(number):
            raise ValueError(f"a whole number from {lowest} to {highest}")
        return int(number)

    return parse


def real_number(lowest: float, highest: float) -> Callable[[str], float]:
    def parse(text: str) -> float:
        number = _number(text)
        if number is None or not lowest <= float(number) <= highest:
            raise ValueError(f"a number from {lowest:g} to {highest:g}")
        return float(number)

    return parse


def one_of(*choices: str) -> Callable[[str], str]:
    def parse(text: str) -> str:
        if text.lower() not in choices:
            raise ValueError(f"one of {', '.join(choices)}")
        return text.lower()

    return parse


def known_names(wrong: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown name."""
    names = list(known)
    guess = difflib.get_close_matches(wrong.lower(), names, n=1)
    return (f"did you mean {guess[0]}? Known" if guess else "known") + f": {', '.join(names)}"


class SettingError(InputError):
    def __init__(self, message: str, setting: str = "") -> None:
        super().__init__(message)
        self.setting = setting


def resolve(decoder: str, declared: Sequence[Setting], given: Mapping[str, object]) -> dict[str, Value]:
    """Every setting that applies, with the defaults filled in."""
    names = [setting.name for setting in declared]
    for name in given:
        if name not in names:
            raise SettingError(f"{decoder} has no setting {name!r}; {known_names(name, names)}", name)
    resolved: dict[str, Value] = {}
    for setting in declared:
        name = setting.name
        if setting.only_with and resolved[setting.only_with[0]] not in setting.only_with[1]:
            if name in given:
                other = setting.only_with[0]
                raise SettingError(f"{name} has no effect with {other}={resolved[other]}; leave it out", name)
        elif name not in given:
            resolved[name] = setting.default
        else:
            try:
                resolved[name] = setting.parse(str(given[name]).strip())
            except ValueError as expected:
                raise SettingError(f"{decoder}: {name} must be {expected}, not {given[name]}", name) from None
    return resolved
