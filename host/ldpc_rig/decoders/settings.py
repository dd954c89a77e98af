"""Declare a decoder's settings, and read what a user typed for them."""

import enum
from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation

from ldpc_rig.errors import InputError, known_names

Value = bool | int | float | str
Settings = Mapping[str, Value]


class Stage(enum.Enum):
    """When the RTL takes a setting. A change at build time needs a new build or bitstream."""

    BUILD = "build"
    RUN = "run"


@dataclass(frozen=True)
class AnyBut:
    value: Value

    def __contains__(self, other: object) -> bool:
        return other != self.value


@dataclass(frozen=True)
class Setting:
    name: str
    default: Value | Callable[[Settings], Value]
    """A function gets the settings that were declared before this one."""
    parse: Callable[[str], Value]
    """Raises ValueError with a description of what it takes."""
    stage: Stage | Callable[[Settings], Stage]
    """A function gets all the settings."""
    affects_decisions: bool = True
    only_with: tuple[str, Container[Value]] | None = None
    """An earlier setting, and those of its values under which this one exists."""
    is_extra: bool = False
    """It can be turned off, and is then no part of a curve's id. So is any that a release adds."""
    off: Value | None = None
    """The value that turns an extra off, if that is not its default."""

    def is_built_in(self, settings: Settings) -> bool:
        return (self.stage(settings) if callable(self.stage) else self.stage) is Stage.BUILD

    def is_off(self, settings: Settings) -> bool:
        return self.is_extra and settings.get(self.name) == (self.default if self.off is None else self.off)


FLEXIBLE, FIXED = "flexible", "fixed"


def architecture(only_with: tuple[str, Container[Value]]) -> Setting:
    """Declare the choice between RTL that loads its constants at run time, and RTL that has them built in."""
    choices = one_of(FLEXIBLE, FIXED)
    return Setting(
        "architecture", FLEXIBLE, choices, Stage.BUILD, affects_decisions=False, only_with=only_with
    )


def has_fixed_architecture(settings: Settings) -> bool:
    return settings.get("architecture") == FIXED


def built_in_if_fixed(settings: Settings) -> Stage:
    return Stage.BUILD if has_fixed_architecture(settings) else Stage.RUN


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
        return float(number) + 0.0  # -0 and 0 are one setting.

    return parse


def one_of(*choices: str) -> Callable[[str], str]:
    def parse(text: str) -> str:
        if text.lower() not in choices:
            raise ValueError(f"one of {', '.join(choices)}")
        return text.lower()

    return parse


def or_word(word: str, parse: Callable[[str], Value]) -> Callable[[str], Value]:
    def parse_either(text: str) -> Value:
        try:
            return word if text.lower() == word else parse(text)
        except ValueError as expected:
            raise ValueError(f"{expected}, or {word}") from None

    return parse_either


def truth(text: str) -> bool:
    words = {
        "true": True,
        "on": True,
        "yes": True,
        "1": True,
        "false": False,
        "off": False,
        "no": False,
        "0": False,
    }
    if text.lower() not in words:
        raise ValueError("true or false")
    return words[text.lower()]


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
    ruled_out: dict[str, str] = {}
    for setting in declared:
        name = setting.name
        if other := _ruled_out_by(setting, resolved, ruled_out):
            ruled_out[name] = other
            if name in given:
                raise SettingError(f"{name} has no effect with {other}={resolved[other]}; leave it out", name)
        elif name not in given:
            resolved[name] = setting.default(resolved) if callable(setting.default) else setting.default
        else:
            try:
                resolved[name] = setting.parse(str(given[name]).strip())
            except ValueError as expected:
                raise SettingError(f"{decoder}: {name} must be {expected}, not {given[name]}", name) from None
    return resolved


def _ruled_out_by(setting: Setting, resolved: Settings, ruled_out: Mapping[str, str]) -> str | None:
    if setting.only_with is None:
        return None
    other, values = setting.only_with
    return ruled_out.get(other) or (None if resolved[other] in values else other)
