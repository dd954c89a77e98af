"""Declare a decoder's settings, and read what a user typed for them."""

import enum
from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import dataclass

from ldpc_rig.errors import InputError, known_names
from ldpc_rig.files.reading import tidied
from ldpc_rig.files.values import one_of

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


FLEXIBLE, FIXED, SHIFTING = "flexible", "fixed", "shifting"


def architecture(only_with: tuple[str, Container[Value]], *others: str) -> Setting:
    """Declare the choice between RTL that loads its constants at run time, and RTL that has them built in."""
    choices = one_of(FLEXIBLE, FIXED, *others)
    return Setting(
        "architecture", FLEXIBLE, choices, Stage.BUILD, affects_decisions=False, only_with=only_with
    )


def has_fixed_architecture(settings: Settings) -> bool:
    return settings.get("architecture") == FIXED


def built_in_if_fixed(settings: Settings) -> Stage:
    return Stage.BUILD if settings.get("architecture") in (FIXED, SHIFTING) else Stage.RUN


class SettingError(InputError):
    def __init__(self, message: str, setting: str = "") -> None:
        super().__init__(message)
        self.setting = setting


def resolve(decoder: str, declared: Sequence[Setting], given: Mapping[str, object]) -> dict[str, Value]:
    """Return every setting that applies, with the defaults filled in."""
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
                resolved[name] = setting.parse(tidied(str(given[name])).strip())
            except ValueError as expected:
                raise SettingError(f"{decoder}: {name} must be {expected}, not {given[name]}", name) from None
    return resolved


def _ruled_out_by(setting: Setting, resolved: Settings, ruled_out: Mapping[str, str]) -> str | None:
    if setting.only_with is None:
        return None
    other, values = setting.only_with
    return ruled_out.get(other) or (None if resolved[other] in values else other)
