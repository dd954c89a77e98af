"""Parse single values, from the command line, a file or Python alike.

A parser raises ValueError with a description of what it takes.
"""

import re
from collections.abc import Callable
from decimal import Decimal, InvalidOperation
from typing import TypeVar

from ldpc_rig.errors import InputError
from ldpc_rig.files.reading import tidied

T = TypeVar("T")

_TRUTHS = dict.fromkeys(("true", "on", "yes", "1"), True) | dict.fromkeys(("false", "off", "no", "0"), False)
_SECONDS_IN = {"": 1, "s": 1, "m": 60, "h": 3600, "d": 86400}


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


def or_word(word: str, parse: Callable[[str], T]) -> Callable[[str], T | str]:
    def parse_either(text: str) -> T | str:
        try:
            return word if text.lower() == word else parse(text)
        except ValueError as expected:
            raise ValueError(f"{expected}, or {word}") from None

    return parse_either


def truth(text: str) -> bool:
    if text.lower() not in _TRUTHS:
        raise ValueError("true or false")
    return _TRUTHS[text.lower()]


def duration(text: str) -> float:
    """Return seconds."""
    match = re.fullmatch(r"((?:\d{1,9}\.?\d*|\.\d+)(?:e[-+]?0?\d)?) ?([smhd]?)", text.lower())
    if not match or not float(match[1]):
        raise ValueError("a duration above 0, such as 90, 90s, 15m, 2h or 7d")
    return float(match[1]) * _SECONDS_IN[match[2]]


def reader(name: str, parse: Callable[[str], T]) -> Callable[[object], T]:
    """Make a parser take any value, and raise an InputError that names it."""

    def read(value: object) -> T:
        try:
            return parse(tidied(str(value)).strip())
        except ValueError as expected:
            raise InputError(f"{name} must be {expected}, not {value}") from None

    return read
