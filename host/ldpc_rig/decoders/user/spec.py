"""Read `decoder.toml`, as far as that needs no code and no tool."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ldpc_rig.decoders.user.expressions import FACTS, names_in
from ldpc_rig.decoders.user.references import Reference, read_reference
from ldpc_rig.decoders.user.sources import Sources, read_sources
from ldpc_rig.errors import InputError, known_names
from ldpc_rig.files.toml import Entry
from ldpc_rig.frames import MAX_ITERATIONS
from ldpc_rig.toolchain.cache import content_hash

MANIFEST_NAME = "decoder.toml"
FORMAT = 1

_KEYS = {
    "llr": ("bits", "scale", "encoding", "positive_means"),
    "rtl": (
        *("top", "sources", "include_dirs", "library_dirs", "defines", "waivers", "parameters", "ties"),
        *("code_package", "frames_in_flight", "max_clocks"),
    ),
    "contract": ("beat_values", "ports", "config"),
    "axi_stream": (
        *("clock", "reset", "reset_n", "input", "output", "values_in", "bits_out", "lane_bits", "msb_first"),
        *("input_omits", "output_omits", "iterations", "converged"),
    ),
    "reference": ("python", "c", "library", "trace"),
}
# Editing these leaves the RTL's decisions as they were, or changes them through a setting.
_NOT_BEHAVIOUR = (
    "name",
    "settings",
    "reference",
    "scale",
    "frames_in_flight",
    "max_clocks",
    "waivers",
    "sources",
    "include_dirs",
    "library_dirs",
)
_LARGEST_SETTING = 2**32 - 1


@dataclass(frozen=True)
class Range:
    default: int
    lowest: int
    highest: int


@dataclass(frozen=True)
class Spec:
    root: Entry
    name: str
    settings: Mapping[str, Range]
    sources: Sources
    reference: Reference | None

    def find(self, table: str, key: str, default: Any = None) -> Entry:
        """The entry, or one that holds the default and is blamed on its table."""
        return _find(self.root, table, key, default)

    def has(self, table: str, key: str | None = None) -> bool:
        return table in self.root.value and key in (None, *self.root.value[table])

    def choices(self, table: str, key: str, known: Sequence[str], default: Sequence[str] = ()) -> list[str]:
        entry = self.find(table, key, list(default))
        chosen = [item.scalar() for item in entry.items()] if entry.value != [] else []
        for word in chosen:
            if word not in known:
                raise entry.error(f"{key} cannot be {word!r}; {known_names(word, known)}")
        return chosen

    def choice(self, table: str, key: str, *known: str) -> str:
        """The first is the default."""
        self.find(table, key, known[0]).scalar()
        return self.choices(table, key, known, known[:1])[0]

    def used_by(self, table: str, key: str) -> set[str]:
        """The names in a number, or in a table of them."""
        entry = self.find(table, key, 0)
        entries = entry.table().values() if isinstance(entry.value, dict) else [entry]
        return set().union(*map(names_in, entries))

    @property
    def behaviour(self) -> int:
        def kept(table: Mapping[str, Any]) -> dict[str, Any]:
            return {key: value for key, value in table.items() if key not in _NOT_BEHAVIOUR}

        tables = {name: kept(table) for name, table in kept(self.root.value).items() if name != "format"}
        return int(
            content_hash([json.dumps(tables, sort_keys=True, default=str), self.sources.digest])[:12], 16
        )


def read_spec(path: Path) -> Spec:
    file = path / MANIFEST_NAME if path.is_dir() else path
    if not file.is_file():
        raise InputError(f"there is no {file}; `ldpc-rig new-decoder NAME` writes a folder that has one")
    if file.suffix.lower() in (".v", ".sv", ".vhd", ".vhdl", ".py", ".c"):
        raise InputError(
            f"{file} is a source; give the folder with its {MANIFEST_NAME}, as `new-decoder` writes"
        )
    root = Entry.read(file, holding="a decoder's manifest")
    root.require_format(FORMAT)
    top = root.table(("format", "name", "settings", *_KEYS))
    tables = {name: top[name].table(keys) for name, keys in _KEYS.items() if name in top}
    for table, key in (("rtl", "top"), ("rtl", "sources"), ("llr", "bits")):
        if key not in tables.get(table, ()):
            raise top.get(table, root).error(f"{key} is missing from [{table}]")
    if ("contract" in top) == ("axi_stream" in top):
        raise root.error("say how frames reach the core, with one table: [contract] or [axi_stream]")
    name = top["name"].scalar() if "name" in top else identifier(tables["rtl"]["top"])
    if not re.fullmatch(r"[A-Za-z_][\w.+-]{0,63}", name, re.ASCII):
        raise top.get("name", root).error("a name has up to 64 letters, digits, dots, dashes or underscores")
    settings = top["settings"].table() if "settings" in top else {}
    return Spec(
        root,
        name,
        {name: _range(entry) for name, entry in settings.items()},
        read_sources(tables["rtl"], file.parent),
        read_reference(top["reference"], file.parent) if "reference" in top else None,
    )


def _find(root: Entry, table: str, key: str, default: Any) -> Entry:
    if key in root.value.get(table, ()):
        return root.child(table).child(key)
    return replace(root, value=default, path=(table, key))


def identifier(entry: Entry, text: str | None = None) -> str:
    """Return a Verilog identifier, and refuse other text, since it goes into generated source."""
    text = entry.scalar() if text is None else text
    if not re.fullmatch(r"[A-Za-z_][\w$]*", text, re.ASCII):
        raise entry.error(f"{text!r} is not a Verilog identifier")
    return text


def _range(entry: Entry) -> Range:
    name = identifier(entry, entry.name)
    if name in FACTS:
        raise entry.error(f"{name} is a fact of the code; call the setting something else")
    given = entry.table(("default", "min", "max")) if isinstance(entry.value, dict) else {"default": entry}
    lowest, highest = (0, MAX_ITERATIONS) if name == "iterations" else (-(2**31), _LARGEST_SETTING)
    for each in given.values():
        if not isinstance(each.value, int) or not lowest <= each.value <= highest:
            raise each.error(f"{name} must be a whole number from {lowest} to {highest}")
    values = {"min": lowest, "max": highest, **{key: int(each.value) for key, each in given.items()}}
    if not values["min"] <= values.get("default", highest + 1) <= values["max"]:
        raise entry.error(f"{name} needs a default from its min to its max")
    return Range(values["default"], values["min"], values["max"])
