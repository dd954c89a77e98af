"""Join a user's sources into one text that every tool takes alike, with no search paths.

`line directives keep the user's own names and line numbers in the tools' messages.
"""

import functools
import os
import re
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from ldpc_rig.decoders.core import VhdlCore, VhdlFile
from ldpc_rig.decoders.manifest import CORE_FILE
from ldpc_rig.decoders.user.file_lists import (
    ENCRYPTED_REMEDY,
    VHDL_SUFFIXES,
    Listing,
    listed,
    paths_of,
    read_listing,
    read_text,
)
from ldpc_rig.errors import InputError, RigWarning
from ldpc_rig.files.toml import Entry
from ldpc_rig.toolchain.cache import content_hash
from ldpc_rig.toolchain.design import DATA_SUFFIX
from ldpc_rig.toolchain.paths import rtl_root, shipped_folder

_SKIPPED = r'//[^\n]*|/\*[\s\S]*?\*/|"(?:\\.|[^"\\\n])*"'
_TOKENS = re.compile(rf'`include\s*"(?P<include>[^"\n]+)"|{_SKIPPED}|(?<![\w$`\'])(?P<word>[A-Za-z_][\w$]*)')
_DECLARATION = re.compile(r"\b(?:module|package|interface)\s+(?:automatic\s+|static\s+)?(\w+)")
_ENCRYPTED = re.compile(r"^\s*`(?:pragma\s+protect\s+begin_protected|protected)", re.MULTILINE)
_VHDL_WORDS = re.compile(r'--.*|"[^"\n]*"|\w+')
_KEYWORDS_2005 = ('`begin_keywords "1364-2005"\n', "`end_keywords\n")
_LARGEST_TEXT = 256 << 20
_RENAMED = "{}_user"


@dataclass(frozen=True)
class Sources:
    folder: Path
    top: str
    text: str
    data: Mapping[str, str]
    """What `$readmem` reads, under the names that `text` now has for it."""
    waivers: str
    data_names: Mapping[str, str]
    """Those names, for the strings among the manifest's parameters."""
    vhdl: VhdlCore | None = None
    """If the core is VHDL, `text` is empty until GHDL has converted it."""

    @property
    def digest(self) -> str:
        if self.vhdl:
            return content_hash(part for file in self.vhdl.files for part in (file.library, file.text))
        return content_hash([self.text])

    @property
    def as_system_verilog(self) -> str:
        """Return the text with SystemVerilog's keywords, for `.v` files that use them after all."""
        return self.text.replace(_KEYWORDS_2005[0], "\n").replace(_KEYWORDS_2005[1], "\n")


def read_sources(rtl: Mapping[str, Entry], folder: Path) -> Sources:
    listing = read_listing(rtl, folder)
    if any(path.suffix.lower() in VHDL_SUFFIXES for path in listing.files):
        return _vhdl_sources(rtl, listing, folder)
    joiner = _Joiner(listing, folder)
    top = rtl["top"].scalar()
    files = joiner.with_libraries([path for path in listing.files if path.suffix != ".vlt"], top)
    text = "".join(f"`define {name} {value}\n" for name, value in listing.defines.items())
    for path in files:
        before, after = _KEYWORDS_2005 if path.suffix.lower() == ".v" else ("", "")
        text += before + joiner.expanded(path) + after
    declared = declared_modules(text)
    if top not in declared:
        raise rtl["top"].error(
            f"no source has a module {top}; they have {', '.join(sorted(declared)) or 'none'}"
        )
    names = {name: _RENAMED.format(name) for name in declared & _rig_names()}
    text = _TOKENS.sub(lambda token: names.get(token[0], token[0]), text) + "`default_nettype wire\n"

    strings = [e.value for e in (rtl["parameters"].table() if "parameters" in rtl else {}).values()]
    quoted = [
        value.strip()[1:-1] for value in strings if isinstance(value, str) and value.strip()[:1] in "\"'"
    ]
    data_names = {name: joiner.data_name(name, folder) or name for name in quoted}
    waivers = [read_text(path) for path in listing.files if path.suffix == ".vlt"]
    for entry in listed(rtl.get("waivers")):
        if re.fullmatch(r"[A-Z0-9]+", entry.scalar()):
            waivers.append(f"`verilator_config\nlint_off -rule {entry.scalar()}\n")
        else:
            waivers += map(read_text, paths_of(entry, folder))
    return Sources(folder, names.get(top, top), text, joiner.data, "\n".join(waivers), data_names)


def _vhdl_sources(rtl: Mapping[str, Entry], listing: Listing, folder: Path) -> Sources:
    paths = []
    for library, entries in (rtl["vhdl_libraries"].table() if "vhdl_libraries" in rtl else {}).items():
        if not re.fullmatch(r"[A-Za-z]\w*", library, re.ASCII):
            raise entries.error(f"{library!r} is not the name of a VHDL library")
        paths += [(library, path) for entry in entries.items() for path in paths_of(entry, folder)]
    paths += [("work", path) for path in listing.files]
    for _, path in paths:
        if path.suffix.lower() not in VHDL_SUFFIXES:
            raise rtl["sources"].error(
                f"{path} is not VHDL, and others are; GHDL cannot convert a mixed core"
            )
    standard = rtl["vhdl_standard"].scalar()[-2:].zfill(2) if "vhdl_standard" in rtl else "08"
    if standard not in ("08", "93"):
        raise rtl["vhdl_standard"].error("vhdl_standard is 2008 or 1993")

    texts = [read_text(path) for _, path in paths]
    for (_, path), text in zip(paths, texts, strict=True):
        if re.search(r"(?m)^\s*`protect", text):
            raise InputError(f"{path} is encrypted, and GHDL cannot read that; {ENCRYPTED_REMEDY}")
    entities = {name.lower() for text in texts for name in vhdl_entities(text)}
    if (top := rtl["top"].scalar()).lower() not in entities:
        raise rtl["top"].error(
            f"no source has an entity {top}; they have {', '.join(sorted(entities)) or 'none'}"
        )
    names = {name: _RENAMED.format(name) for name in entities & _rig_names()}
    files = [
        VhdlFile(
            os.path.relpath(path, folder),
            library,
            _VHDL_WORDS.sub(lambda word: names.get(word[0].lower(), word[0]), text),
        )
        for (library, path), text in zip(paths, texts, strict=True)
    ]
    # Every warning on GHDL's Verilog would be about code that the user has not written.
    waivers = '`verilator_config\nlint_off -file "*' + CORE_FILE + '"\n'
    return Sources(folder, names.get(top.lower(), top), "", {}, waivers, {}, VhdlCore(standard, files))


def vhdl_entities(text: str) -> list[str]:
    return re.findall(r"(?i)\bentity\s+(\w+)\s+is\b", re.sub(r"--.*", "", text))


def without_comments(text: str) -> str:
    """Take the strings away too."""
    return re.sub(_SKIPPED, " ", text)


def declared_modules(text: str) -> set[str]:
    return set(_DECLARATION.findall(without_comments(text)))


@functools.cache
def _rig_names() -> set[str]:
    """A user's module of one of these names is renamed. The built-in decoders are never beside it."""
    folders = [
        *(rtl_root() / name for name in ("common", "rig", "links", "adapters", "checks")),
        shipped_folder("boards"),
    ]
    generated = {"rig_decoder", "rig_build_pkg", "rig_user_decoder", "board_pkg"}
    return {path.stem for folder in folders for path in folder.rglob("*.*v")} | generated


class _Joiner:
    def __init__(self, listing: Listing, folder: Path) -> None:
        self._listing, self._folder = listing, folder
        self.data: dict[str, str] = {}
        self._length = 0

    def with_libraries(self, files: Sequence[Path], top: str) -> list[Path]:
        """Add each file of a library folder that is named after a word that nothing declares."""
        library = {
            path.stem: path
            for folder in reversed(self._listing.library_dirs)
            for path in sorted(folder.glob("*"))
            if path.suffix in (".v", ".sv")
        }
        found, words, declared = list(files), {top, *self._listing.defines.values()}, set[str]()
        unread = list(files)
        while library:
            for text in map(self.expanded, unread):
                words |= {token["word"] for token in _TOKENS.finditer(text)}
                declared |= declared_modules(text)
            if not (unread := [library.pop(word) for word in sorted(words & library.keys() - declared)]):
                break
            # Before their users, since some may be packages.
            found = [path for path in unread if "pkg" in path.stem] + found
            found += [path for path in unread if path not in found]
        return found

    def expanded(self, path: Path, including: tuple[Path, ...] = ()) -> str:
        text = read_text(path)
        if encrypted := _ENCRYPTED.search(text):
            line = text.count("\n", 0, encrypted.end()) + 1
            raise InputError(
                f"{path}, line {line}: this is encrypted, and Verilator cannot simulate that; "
                f"{ENCRYPTED_REMEDY}"
            )
        self._length += len(text)
        if self._length > _LARGEST_TEXT:
            raise InputError(f"with {path} the sources pass the limit of {_LARGEST_TEXT >> 20} MiB")
        name = re.sub(r'["\\\n]', "_", os.path.relpath(path, self._folder))

        def replacement(token: re.Match[str]) -> str:
            if token["include"] and (included := self._find(token["include"], path.parent)):
                inner = "" if included in (path, *including) else self.expanded(included, (*including, path))
                return f'\n{inner}`line {text.count(chr(10), 0, token.end()) + 1} "{name}" 0\n'
            before = text[max(token.start() - 40, 0) : token.start()]
            if token[0].startswith('"') and "$fopen" not in before:
                is_read = bool(re.search(r"\$readmem[bh]\s*\(\s*$", before))
                if data := self.data_name(token[0][1:-1], path.parent, is_read=is_read):
                    return f'"{data}"'
                if is_read:
                    line = text.count("\n", 0, token.start()) + 1
                    warnings.warn(
                        f"{path}, line {line}: there is no {token[0]}; add its folder to include_dirs",
                        RigWarning,
                        1,
                    )
            return token[0]

        return f'`line 1 "{name}" 0\n{_TOKENS.sub(replacement, text)}\n'

    def data_name(self, name: str, beside: Path, *, is_read: bool = False) -> str | None:
        """Take along the file of numbers that a string names, if any, and return its new name."""
        if not is_read and not re.search(
            r"\.(mem|hex|dat|txt|bin|mif|rom|init|data|vmem)$", name, re.IGNORECASE
        ):
            return None
        if (path := self._find(name, beside)) is None:
            return None
        content = read_text(path)
        self.data[taken := f"rig_data_{content_hash([content])[:12]}{DATA_SUFFIX}"] = content
        return taken

    def _find(self, name: str, beside: Path) -> Path | None:
        places = (
            Path(os.path.normpath(base / name))
            for base in (beside, *self._listing.include_dirs, self._folder)
        )
        return next(filter(os.path.isfile, places), None)
