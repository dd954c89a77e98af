"""Gather what a manifest and its `.f` lists name: files, folders and defines."""

import glob
import os
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from ldpc_rig.errors import InputError
from ldpc_rig.files.reading import read_source_text
from ldpc_rig.files.toml import Entry

_LARGEST_FILE = 64 << 20
_DEEPEST_LIST = 20
VHDL_SUFFIXES = (".vhd", ".vhdl")
ENCRYPTED_REMEDY = "for your own simulator, name its stub instead, and use `ldpc-rig vectors`"
_NO_SOURCES = (".xci", ".xcix", ".dcp", ".qip", ".edf", ".edif", ".ngc")
# Options of other tools whose argument is not a source.
_WITH_ARGUMENT = ("-timescale", "--timescale", "-top", "--top", "--top-module", "-work", "-l", "-L", "-o")

Blame = Callable[[str], InputError]


@dataclass
class Listing:
    files: list[Path] = field(default_factory=list)
    include_dirs: list[Path] = field(default_factory=list)
    library_dirs: list[Path] = field(default_factory=list)
    defines: dict[str, str] = field(default_factory=dict)

    def add_source(self, path: Path, blame: Blame, depth: int = 0) -> None:
        if path.suffix.lower() in _NO_SOURCES:
            raise blame(
                f"{path} is a vendor's core or netlist, which cannot be simulated here; {ENCRYPTED_REMEDY}"
            )
        if path.suffix.lower() in (".f", ".flist", ".lst"):
            self._add_list(path, blame, depth)
        elif path not in self.files:
            self.files.append(path)

    def define(self, name: str, value: str, blame: Blame) -> None:
        if not re.fullmatch(r"[A-Za-z_]\w*", name, re.ASCII) or re.search(r"[\r\n]|\\$", value):
            raise blame(f"a define is an identifier with a value on one line, and {name!r} is not")
        self.defines[name] = value

    def _add_list(self, path: Path, outer: Blame, depth: int) -> None:
        if depth > _DEEPEST_LIST:
            raise outer(f"{path} lists itself")
        words = _words(read_text(path))
        for line, word in words:

            def blame(cause: str, line: int = line) -> InputError:
                return InputError(f"{path}, line {line}: {cause}")

            def place(name: str, blame: Blame = blame) -> Path:
                # Tools differ on whether a list's paths start at the list or where the tool runs.
                return _existing(name, (path.parent, *path.absolute().parents[1:]), blame)

            if word in ("-f", "-F", "-v", "-y", *_WITH_ARGUMENT):
                _, argument = next(words, (0, ""))
                if not argument:
                    raise blame(f"{word} needs an argument")
                if word == "-y":
                    self.library_dirs.append(place(argument))
                elif word == "-v":
                    self.add_source(place(argument), blame, depth + 1)
                elif word in ("-f", "-F"):
                    self._add_list(place(argument), blame, depth + 1)
            elif word.startswith(("+incdir+", "-I")):
                self.include_dirs += map(place, _parts(word))
            elif word.startswith(("+define+", "-D")):
                for name, _, value in (part.partition("=") for part in _parts(word)):
                    self.define(name, value, blame)
            elif not word.startswith(("+", "-")):
                self.add_source(place(word), blame, depth + 1)


def read_listing(rtl: Mapping[str, Entry], folder: Path) -> Listing:
    listing = Listing()
    for key, found in (("include_dirs", listing.include_dirs), ("library_dirs", listing.library_dirs)):
        found += [path for entry in listed(rtl.get(key)) for path in paths_of(entry, folder)]
    for entry in rtl["sources"].items():
        for path in paths_of(entry, folder):
            listing.add_source(path, entry.error)
    for name, entry in (rtl["defines"].table() if "defines" in rtl else {}).items():
        if entry.value is not False:
            listing.define(name, "" if entry.value is True else entry.scalar(), entry.error)
    return listing


def listed(entry: Entry | None) -> list[Entry]:
    return entry.items() if entry and entry.value != [] else []


def paths_of(entry: Entry, folder: Path) -> list[Path]:
    """What a pattern matches comes in the order of names, packages first."""
    name = entry.scalar().replace("\\", "/")
    if "*" not in name:
        return [_existing(name, [folder], entry.error)]
    pattern = str(Path(glob.escape(str(folder)), _expanded(name, entry.error)))
    found = [Path(os.path.normpath(path)) for path in glob.glob(pattern, recursive=True)]  # noqa: PTH207
    if not found:
        raise entry.error(f"nothing in {folder} matches {name}")
    return sorted(found, key=lambda path: (not re.search("pkg|package", path.stem), path))


def read_text(path: Path) -> str:
    return read_source_text(path, _LARGEST_FILE, "an encrypted core cannot be simulated")


def _expanded(name: str, blame: Blame) -> str:
    for variable in re.findall(r"\$[{(]?(\w+)", name):
        if variable not in os.environ:
            raise blame(f"{name} needs the environment variable {variable}; set it")
    name = re.sub(r"\$[{(]?(\w+)[})]?", lambda match: os.environ[match[1]], name)
    return os.path.expanduser(name).replace("\\", "/")  # noqa: PTH111


def _existing(name: str, bases: tuple[Path, ...] | list[Path], blame: Blame) -> Path:
    candidates = [Path(os.path.normpath(base / _expanded(name, blame))) for base in bases]
    for path in filter(os.path.exists, candidates):
        return path
    raise blame(f"there is no {candidates[0]}")


def _parts(word: str) -> list[str]:
    return [word[2:]] if word.startswith("-") else [part for part in word.split("+")[2:] if part]


def _words(content: str) -> Iterator[tuple[int, str]]:
    content = re.sub(r"(?<!\S)/\*.*?\*/", lambda match: "\n" * match[0].count("\n"), content, flags=re.DOTALL)
    for number, line in enumerate(content.split("\n"), 1):
        for word in re.findall(r'(?:"[^"]*"|\S)+', re.sub(r"(?<!\S)(//|#).*|\\\s*$", "", line)):
            yield number, word if word.startswith(("+define", "-D")) else word.replace('"', "")
