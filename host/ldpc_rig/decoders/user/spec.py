"""Read `decoder.toml`, as far as that needs no code and no tool."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path
from typing import Any

from ldpc_rig.decoders.settings import Value
from ldpc_rig.decoders.user.expressions import FACTS, names_in
from ldpc_rig.decoders.user.file_lists import listed
from ldpc_rig.decoders.user.references import Reference, read_reference
from ldpc_rig.decoders.user.sources import Sources, read_sources
from ldpc_rig.errors import InputError, known_names
from ldpc_rig.files.toml import Entry
from ldpc_rig.files.values import real_number, truth, whole_number
from ldpc_rig.frames import MAX_ITERATIONS
from ldpc_rig.toolchain.cache import content_hash

MANIFEST_NAME = "decoder.toml"
FORMAT = 1
FLOAT = "float"

_KEYS = {
    "llr": ("bits", "scale", "encoding", "positive_means", "most_negative"),
    "rtl": (
        *("top", "sources", "include_dirs", "library_dirs", "defines", "waivers", "parameters", "ties"),
        *("code_package", "frames_in_flight", "max_clocks", "vhdl_standard", "vhdl_libraries"),
    ),
    "contract": ("beat_values", "ports", "config"),
    "axi_stream": (
        *("clock", "reset", "reset_n", "input", "output", "values_in", "bits_out", "lane_bits", "msb_first"),
        *("input_omits", "output_omits", "iterations", "converged", "header_words", "trailer_words"),
        *("input_header", "control", "control_word", "status", "lite", "setup", "valid_needs_ready"),
    ),
    "reference": ("python", "c", "library", "trace", "depends"),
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
    "most_negative",
    "vhdl_libraries",
)
_LARGEST_SETTING, _LARGEST_REAL = 2**32 - 1, 10**30


@dataclass(frozen=True)
class Range:
    """A setting takes values of its default's type."""

    default: Value
    lowest: float = -_LARGEST_REAL
    highest: float = _LARGEST_REAL

    def parse(self, text: str) -> Value:
        if isinstance(self.default, bool):
            return truth(text)
        if isinstance(self.default, int):
            return whole_number(int(self.lowest), int(self.highest))(text)
        return text if isinstance(self.default, str) else real_number(self.lowest, self.highest)(text)


@dataclass(frozen=True)
class Spec:
    root: Entry
    name: str
    settings: Mapping[str, Range]
    sources: Sources | None
    """None for a decoder without RTL."""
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

    def flag(self, table: str, key: str) -> bool:
        return self.choice(table, key, "false", "true") == "true"

    @property
    def is_float(self) -> bool:
        return self.find("llr", "bits", FLOAT).value == FLOAT and "float" not in self.settings

    def used_by(self, table: str, key: str) -> set[str]:
        """The names in a number, or in tables and lists of them."""
        return _names_within(self.find(table, key, 0))

    @property
    def behaviour(self) -> int:
        def kept(table: Mapping[str, Any]) -> dict[str, Any]:
            return {key: value for key, value in table.items() if key not in _NOT_BEHAVIOUR}

        tables = {name: kept(table) for name, table in kept(self.root.value).items() if name != "format"}
        digest = self.sources.digest if self.sources else ""
        return int(content_hash([json.dumps(tables, sort_keys=True, default=str), digest])[:12], 16)


def _names_within(entry: Entry) -> set[str]:
    if isinstance(entry.value, dict):
        return set().union(*map(_names_within, entry.table().values()))
    if isinstance(entry.value, list):
        return set().union(*map(_names_within, listed(entry)))
    return names_in(entry)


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
    if "rtl" in top:
        _check_rtl(root, tables)
        default_name = identifier(tables["rtl"]["top"])
    elif "reference" not in top or "contract" in top or "axi_stream" in top:
        raise root.error("top is missing from [rtl]; a decoder without RTL has [reference], and no ports")
    else:
        default_name = plain_name(file.absolute().parent.name if file.name == MANIFEST_NAME else file.stem)
    name = top["name"].scalar() if "name" in top else default_name
    if not re.fullmatch(r"[A-Za-z_][\w.+-]{0,63}", name, re.ASCII):
        raise top.get("name", root).error("a name has up to 64 letters, digits, dots, dashes or underscores")
    settings = top["settings"].table() if "settings" in top else {}
    return Spec(
        root,
        name,
        {name: read_range(entry) for name, entry in settings.items()},
        read_sources(tables["rtl"], file.parent) if "rtl" in top else None,
        read_reference(top["reference"], file.parent) if "reference" in top else None,
    )


def _check_rtl(root: Entry, tables: Mapping[str, Mapping[str, Entry]]) -> None:
    for table, key in (("rtl", "top"), ("rtl", "sources"), ("llr", "bits")):
        if key not in tables.get(table, ()):
            raise (root.child(table) if table in tables else root).error(f"{key} is missing from [{table}]")
    if ("contract" in tables) == ("axi_stream" in tables):
        raise root.error("say how frames reach the core, with one table: [contract] or [axi_stream]")
    if tables["llr"]["bits"].value == FLOAT and FLOAT not in root.value.get("settings", ()):
        raise tables["llr"]["bits"].error(
            "RTL takes LLRs of 1 to 8 bits; for floating point, leave [rtl] out"
        )


def plain_name(text: str) -> str:
    """Make a decoder's name of a folder's or a function's."""
    name = re.sub(r"[^\w.+-]+", "_", text, flags=re.ASCII)[:60]
    return name if re.match(r"[A-Za-z_]", name) else f"_{name}"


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


def read_range(entry: Entry) -> Range:
    name = identifier(entry, entry.name)
    if name in FACTS:
        raise entry.error(f"{name} is a fact of the code; call the setting something else")
    given = entry.table(("default", "min", "max")) if isinstance(entry.value, dict) else {"default": entry}
    is_real = name != "iterations" and any(isinstance(each.value, Decimal) for each in given.values())
    if is_real:
        kind, lowest, highest = "a number", -_LARGEST_REAL, _LARGEST_REAL
    else:
        kind = "a whole number"
        lowest, highest = (0, MAX_ITERATIONS) if name == "iterations" else (-(2**31), _LARGEST_SETTING)
    for each in given.values():
        is_number = isinstance(each.value, int) or (
            is_real and isinstance(each.value, Decimal) and each.value.is_finite()
        )
        if not is_number or not lowest <= each.value <= highest:
            raise each.error(f"{name} must be {kind} from {lowest:.10g} to {highest:.10g}")
    convert = float if is_real else int
    values = {key: convert(each.value) for key, each in given.items()}
    low, high = values.get("min", lowest), values.get("max", highest)
    if "default" not in values or not low <= values["default"] <= high:
        raise entry.error(f"{name} needs a default from its min to its max")
    return Range(values["default"], low, high)
