"""Draft a manifest from a core's sources."""

import json
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from ldpc_rig.decoders.core import VHDL_SHELL
from ldpc_rig.decoders.user import vhdl
from ldpc_rig.decoders.user.connection import literal
from ldpc_rig.decoders.user.elaboration import Port, elaborate
from ldpc_rig.decoders.user.file_lists import VHDL_SUFFIXES, Listing, read_text
from ldpc_rig.decoders.user.port_guesses import Line, guess_ports
from ldpc_rig.decoders.user.scaffold import decoder_name
from ldpc_rig.decoders.user.sources import declared_modules, read_sources, vhdl_entities, without_comments
from ldpc_rig.errors import InputError
from ldpc_rig.files.toml import Entry

_SUFFIXES = (".sv", ".v", *VHDL_SUFFIXES)
_HEADERS = (".svh", ".vh", ".h", ".inc")
_TESTBENCH = re.compile(r"(?i)^(tb|test)(_|$)|_(tb|test|testbench)$|^testbench")
_REFERENCE = """
# With a bit-exact model, every frame is cross-checked. Until then, `check` needs --no-reference.
# [reference]
# python = "reference.py"
"""


def draft_manifest(
    folder: Path, paths: Sequence[Path], top: str | None, parameters: Mapping[str, str]
) -> tuple[str, int]:
    """Return the manifest's text, and how many of its lines are guesses."""
    name = decoder_name(folder)
    files, folders = _files_and_folders(paths)
    listing = Listing()
    for file in files:
        listing.add_source(file, InputError)
    top, doubt = (top, "") if top else _guess_top(listing.files)
    numbers = {key: _parameter(value) for key, value in parameters.items()}
    libraries = _libraries(files)
    files = [file for file in files if not any(file in listed for listed in libraries.values())]

    def table(start: Path) -> dict[str, object]:
        def names(listed: Sequence[Path]) -> list[str]:
            return [Path(os.path.relpath(path, start)).as_posix() for path in listed]

        return {
            "top": top,
            "sources": names(_as_patterns(files)),
            **({"include_dirs": names(folders)} if folders else {}),
            **(
                {"vhdl_libraries": {key: names(listed) for key, listed in libraries.items()}}
                if libraries
                else {}
            ),
        }

    rtl = [Line(key, value, doubt if key == "top" else "") for key, value in table(folder).items()]
    if numbers:
        rtl.append(
            Line(
                "parameters",
                {
                    key: json.dumps(value) if isinstance(value, str) else value
                    for key, value in numbers.items()
                },
            )
        )
    tables = guess_ports(_ports(table(Path()), numbers))
    tables["rtl"] = [*rtl, *tables["rtl"]]
    lines = [
        "# Drafted from the top module's ports. Check each line that is marked as a guess.",
        "format = 1",
        f'name = "{name}"',
    ]
    for title, entries in tables.items():
        if entries or title == "axi_stream":
            lines += ["", f"[{title}]", *map(str, entries)]
    return "\n".join([*lines, _REFERENCE]), sum(
        bool(line.doubt) for entries in tables.values() for line in entries
    )


def _parameter(text: str) -> int | str:
    if text.lower() in ("false", "true"):
        return int(text.lower() == "true")
    return int(text) if re.fullmatch(r"-?\d{1,18}", text) else text


def _libraries(files: Sequence[Path]) -> dict[str, list[Path]]:
    """Find the VHDL sources that others name through a library of their own, as in `use util.maths.all`."""
    texts = {f: re.sub("--.*", "", read_text(f)).lower() for f in files if f.suffix.lower() in VHDL_SUFFIXES}
    everything, libraries = "\n".join(texts.values()), dict[str, list[Path]]()
    for file, text in texts.items():
        for unit in re.findall(r"\b(?:package|entity)\s+(\w+)\s+is\b", text):
            if use := re.search(rf"\b(?:use|entity)\s+(?!work\.|ieee\.|std\.)(\w+)\.{unit}\b", everything):
                libraries.setdefault(use[1], []).append(file)
                break
    return libraries


def _files_and_folders(paths: Sequence[Path]) -> tuple[list[Path], list[Path]]:
    """Return the sources, with packages first, and the folders of what they may include."""
    files, headers = [], []
    for path in paths:
        if not path.exists():
            raise InputError(f"there is no {path}; check the path")
        found = sorted(path.rglob("*")) if path.is_dir() else [path]
        headers += [file for file in found if file.suffix.lower() in _HEADERS]
        if path.is_dir():
            files += [f for f in found if f.suffix.lower() in _SUFFIXES and not _TESTBENCH.search(f.stem)]
        elif path not in headers:
            files.append(path)
    if not files:
        raise InputError(f"there is no Verilog or VHDL source in {', '.join(map(str, paths))}")
    files.sort(key=lambda file: not _is_package(file))
    return list(dict.fromkeys(files)), list(dict.fromkeys(header.parent for header in headers))


def _as_patterns(files: Sequence[Path]) -> list[Path]:
    """Write `*.sv` for a folder's sources, where that matches the same files and none must come first."""
    patterns = []
    for file in files:
        siblings = list(file.parent.glob(f"*{file.suffix}"))
        is_whole = len(siblings) > 2 and set(siblings) <= set(files) and not any(map(_is_package, siblings))
        patterns.append(file.with_name(f"*{file.suffix}") if is_whole else file)
    return list(dict.fromkeys(patterns))


def _is_package(file: Path) -> bool:
    return file.suffix.lower() in _SUFFIXES and bool(re.search(r"(?im)^\s*package\s+\w+", read_text(file)))


def _guess_top(files: Sequence[Path]) -> tuple[str, str]:
    """Find the module that no other uses."""
    units: dict[str, str] = {}
    for file in files:
        text = read_text(file)
        if file.suffix.lower() in VHDL_SUFFIXES:
            units |= dict.fromkeys(map(str.lower, vhdl_entities(text)), re.sub("--.*", "", text).lower())
        else:
            text = without_comments(text)
            units |= {
                name: text
                for name in declared_modules(text)
                if re.search(rf"\bmodule\s+(\w+\s+)?{name}\b", text)
            }
    everything = "\n".join(dict.fromkeys(units.values()))

    def is_used(name: str) -> bool:
        in_verilog = rf"(?<![\w.])(?<!module )\b{name}\s+(#|\w+\s*(\[[^\]]*\]\s*)?\()|\b{name}#"
        return bool(
            re.search(rf"{in_verilog}|:\s*(entity\s+\w+\.|component\s+)?{name}\b[\s\w()]*\bmap\b", everything)
        )

    tops = [name for name in units if not is_used(name) and not _TESTBENCH.search(name)]
    if len(tops) != 1:
        choices = ", ".join(sorted(tops or units)) or "none"
        raise InputError(
            f"cannot tell which module is the top; name it with --top. The candidates are {choices}"
        )
    return tops[0], "no other module uses it" if len(units) > 1 else ""


def _ports(rtl: Mapping[str, object], parameters: Mapping[str, int | str]) -> Mapping[str, Port]:
    sources = read_sources(Entry(dict(rtl), Path("--from"), "").table(), Path())
    if not sources.vhdl:
        return elaborate(
            sources, {name: literal(value, sources) for name, value in parameters.items()}, {}
        ).ports
    verilog = vhdl.convert(sources, parameters, None).verilog
    return elaborate(replace(sources, top=VHDL_SHELL, text=verilog), {}, {}).ports
