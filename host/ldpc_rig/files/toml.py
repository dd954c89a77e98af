"""Read a TOML file so that a mistake in it can be named with its line."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any

import tomli

from ldpc_rig.errors import InputError, known_names
from ldpc_rig.files.reading import read_source_text

MAX_FILE_BYTES = 1 << 16

KeyPath = tuple[str | int, ...]


class LocatedError(InputError):
    """An error that already names its file and line."""


@dataclass(frozen=True)
class Entry:
    """A value, and where in which file it stands."""

    value: Any
    file: Path
    content: str
    path: KeyPath = ()

    @classmethod
    def read(cls, file: Path, *, holding: str) -> "Entry":
        content = read_source_text(file, MAX_FILE_BYTES, f"{holding} is written in TOML")
        try:
            return cls(_parse(content), file, content)
        except (tomli.TOMLDecodeError, RecursionError, ArithmeticError, ValueError) as error:
            raise InputError(f"{file} is not valid TOML, as {holding} must be: {error}") from None

    def require_format(self, version: int) -> None:
        found = self.value.get("format", version)
        if isinstance(found, str):
            raise self.child("format").error(f"format is a number without quotes, as in format = {version}")
        if found != version:
            raise self.child("format").error(
                f"this version reads format {version}; correct it or upgrade ldpc-rig"
            )

    def child(self, key: str | int) -> "Entry":
        return Entry(self.value[key], self.file, self.content, (*self.path, key))

    def table(self, known: Sequence[str] | None = None) -> Mapping[str, "Entry"]:
        if not isinstance(self.value, dict):
            raise self.error(f"{self.name} must be a table, such as {self.name} = {{ key = value }}")
        entries = {key: self.child(key) for key in self.value}
        for key, entry in entries.items():
            if known is not None and key not in known:
                raise entry.error(f"unknown key {key!r}; {known_names(key, known)}")
        return entries

    def items(self) -> list["Entry"]:
        """The items of a list. Anything else is a list of one."""
        if not isinstance(self.value, list):
            return [self]
        if not self.value:
            raise self.error(f"the list {self.name} is empty; give at least one value")
        return [self.child(position) for position in range(len(self.value))]

    def scalar(self, remedy: str = "give only one") -> str:
        if isinstance(self.value, list | dict):
            raise self.error(f"{self.name} takes one value; {remedy}")
        return str(self.value).lower() if isinstance(self.value, bool) else str(self.value)

    @property
    def name(self) -> str:
        return next((key for key in reversed(self.path) if isinstance(key, str)), "the file")

    def error(self, cause: str) -> LocatedError:
        line = self._line()
        return LocatedError(f"{self.file}{f', line {line}' if line else ''}: {cause}")

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """A mistake found inside the block is given this entry's line."""
        try:
            yield
        except LocatedError:
            raise
        except InputError as error:
            raise self.error(str(error)) from None

    def _line(self) -> int | None:
        """The parser keeps no positions, so rename each place where the key might be until it moves."""
        path = self.path
        if path and isinstance(path[-1], int) and isinstance(self.value, dict):
            headers = list(
                re.finditer(rf"^[ \t]*\[\[\s*{re.escape(self.name)}\s*\]\]", self.content, re.MULTILINE)
            )
            if path[-1] < len(headers):
                return self.content.count("\n", 0, headers[path[-1]].start()) + 1
        while path and isinstance(path[-1], int):
            path = path[:-1]
        for match in re.finditer(re.escape(str(path[-1])), self.content) if path else ():
            try:
                found: Any = _parse(f"{self.content[: match.end()]}_moved{self.content[match.end() :]}")
                for key in path[:-1]:
                    found = found[key]
            except (ValueError, LookupError):
                continue
            if f"{path[-1]}_moved" in found:
                return self.content.count("\n", 0, match.start()) + 1
        return None


def _parse(content: str) -> dict[str, Any]:
    # A point is its decimal value, so it must never pass through a float.
    return tomli.loads(content, parse_float=Decimal)
