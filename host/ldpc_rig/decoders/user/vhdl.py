"""Turn a VHDL core into Verilog with GHDL's synthesis, and mend what GHDL is known to write wrongly."""

import json
import os
import re
import shutil
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from ldpc_rig.decoders.core import VHDL_SHELL, VhdlCore, VhdlFile
from ldpc_rig.decoders.user.sources import Sources
from ldpc_rig.decoders.user.vhdl_shell import shell
from ldpc_rig.errors import InputError, ToolError
from ldpc_rig.toolchain.cache import cached_build
from ldpc_rig.toolchain.ghdl import find_ghdl

_FOUND = "found.json"
_LANGUAGES = ("raw", "verilog", "vhdl")
_DECLARED = re.compile(r"(?m)^\s*\(?(?:input|output|inout|wire|reg|localparam)\s+(?:\[\d+:\d+\]\s*)?(\w+)")
_NET = r"(\\\S+ |\S+)"
# GHDL 5.0 writes each of these lines. Later versions have mended some, and then the pattern finds nothing.
_REPAIRS = (
    # Verilog's % is unsigned here, and follows the sign of the dividend where VHDL's mod follows the divisor.
    (rf"assign {_NET} = {_NET} % {_NET}; // srem", r"assign \1 = $signed(\2) % $signed(\3);"),
    (
        rf"assign {_NET} = {_NET} % {_NET}; // smod",
        r"assign \1 = $signed(\2) % $signed(\3) != 0 && ($signed(\2) < 0) != ($signed(\3) < 0)"
        r" ? $signed(\2) % $signed(\3) + $signed(\3) : $signed(\2) % $signed(\3);",
    ),
    # A slice at a varying place is taken downwards from its lowest bit, and written one bit short.
    (r"-: (\d+)\]; //\(dyn_extract\)", r"+: \1];"),
    (r"(// \(dyn_insert\)\n(?:.*\n){1,2}?.*)-: (\d+)\] =", r"\1+: \2 + 1] ="),
    # A latch would load on both edges of its enable.
    (rf"always @\({_NET}\)\n(\s+{_NET}) <= ", r"always @*\n    if (\1)\n\2 = "),
    # These are still in VHDL's syntax.
    (rf"(?m)^  {_NET} <= {_NET} when (.*) else {_NET};", r"  assign \1 = \3 ? \2 : \4;"),
    (rf"resize ?\({_NET}, \d+\)", r"\1"),
    (rf"(?m)^  {_NET} <= std_logic_vector \((.* \+ .*)\);", r"  assign \1 = \2;"),
    (rf"(?m)^  {_NET} <= (.*); (//\(nop\)|// addidx|-- \(enable\)|-- \(port\)).*", r"  assign \1 = \2;"),
)


@dataclass(frozen=True)
class Converted:
    verilog: str
    """Its top is called VHDL_SHELL."""
    original: VhdlCore | None
    where: str
    """The file and line of the top entity."""


def code_package(name: str, sizes: Mapping[str, int], lists: Mapping[str, Sequence[int]]) -> VhdlFile:
    lines = ["  type numbers is array (natural range <>) of natural;"]
    lines += [f"  constant {size} : natural := {value};" for size, value in sizes.items()]
    for title, values in lists.items():
        rows = [", ".join(map(str, values[first : first + 20])) for first in range(0, len(values), 20)]
        lines.append(
            f"  constant {title} : numbers(0 to {len(values) - 1}) := (\n    " + ",\n    ".join(rows) + ");"
        )
    text = "\n".join(["-- Generated from the code.", f"package {name} is", *lines, "end package;\n"])
    return VhdlFile("rig_user_code.vhd", "work", text)


def convert(sources: Sources, parameters: Mapping[str, int | str], package: VhdlFile | None) -> Converted:
    assert sources.vhdl
    files = [package, *sources.vhdl.files] if package else [*sources.vhdl.files]
    core = VhdlCore(sources.vhdl.standard, files)
    declaration = re.compile(rf"(?is)\bentity\s+{re.escape(sources.top)}\s+is\b.*?\bend\b")
    home, entity = next(
        (file, match) for file in files if (match := declaration.search(re.sub(r"--.*", "", file.text)))
    )
    line = entity.string.count("\n", 0, entity.start()) + 1
    where = f"{os.path.normpath(sources.folder / home.name)}:{line}"
    # GHDL would quietly take the lowest value of its type.
    if unset := [
        name for name in _without_defaults(entity[0]) if name.lower() not in map(str.lower, parameters)
    ]:
        raise InputError(
            f"{where}: {', '.join(unset)} has no default; give it among the manifest's parameters"
        )
    generics = {name: _generic(name, value, entity[0]) for name, value in parameters.items()}
    found = _synthesised(core, sources.top, {name: typed for name, (typed, _) in generics.items()})

    if "error" in found:
        message = core.with_own_names(found["error"], sources.folder)
        raise InputError(f"GHDL cannot convert {sources.top}:\n{message}")
    verilog = core.with_own_names(found["verilog"], Path())
    verilog = re.sub(rf"(?im)^module \\?{re.escape(sources.top)} ?$", f"module {VHDL_SHELL}", verilog)
    for wrong, right in _REPAIRS:
        verilog = re.sub(wrong, right, verilog)
    verilog = _with_escaped_names(verilog)
    if unbound := re.findall(
        r'no default binding for instantiation of component "(\w+)"|of component "(\w+)" is not bound',
        found["notes"],
    ):
        raise InputError(
            f"no source has an entity for the component {''.join(unbound[0])} of {sources.top}; add its file "
            "to "
            "sources. A vendor's primitive needs a model in VHDL"
        )
    if ignored := re.search(r"(?m)^.*choice with .* is ignored", found["notes"]):
        raise InputError(
            f"GHDL would leave out a choice, and so convert {sources.top} wrongly; write it with if and "
            f"elsif:\n{core.with_own_names(ignored[0], sources.folder)}"
        )
    outer = shell(
        sources.top, home.library, {name: literal for name, (_, literal) in generics.items()}, found["vhdl"]
    )
    original = (
        VhdlCore(core.standard, [*files, VhdlFile(f"{VHDL_SHELL}.vhd", "work", outer)]) if outer else None
    )
    return Converted(verilog, original, where)


def _with_signs_kept(verilog: str, netlist: str, texts: Mapping[str, str]) -> str:
    """Mend each `resize` that narrows a signed number. VHDL keeps its sign, and GHDL only its lowest bits.

    The raw netlist tells which cuts are signed, and the source which of those are not a `to_signed`.
    """
    signed_cuts = set(re.findall(r"%(\d+):\S+ := \$strunc", netlist))
    lines, is_resize = verilog.split("\n"), False
    for number, line in enumerate(lines):
        if (place := re.fullmatch(r"\s*/\* (\S+):(\d+):(\d+)\s*\*/", line)) and place[1] in texts:
            source = texts[place[1]].split("\n")[int(place[2]) - 1].expandtabs()
            is_resize = bool(re.match(r"(?i)[\w.]*resize\b", source[int(place[3]) - 1 :]))
        cut = re.fullmatch(r"  assign n(\d+)_o = (.+)\[(\d+)(?::0)?\];  // trunc", line)
        if cut and is_resize and cut[1] in signed_cuts:
            lowest = f", {cut[2]}[{int(cut[3]) - 1}:0]" if int(cut[3]) else ""
            lines[number] = f"  assign n{cut[1]}_o = {{$signed({cut[2]}) < 0{lowest}}};"
    return "\n".join(lines)


def _with_escaped_names(verilog: str) -> str:
    """Escape the user's names, since one such as `table` or `byte` is a keyword in Verilog."""
    names = {
        name
        for name in _DECLARED.findall(verilog)
        if not re.fullmatch(r"n\d+(_\w+)?|reg|wire|input|output", name)
    }
    return re.sub(r"(?<![\w\\'$])\w+", lambda word: f"\\{word[0]} " if word[0] in names else word[0], verilog)


def _without_defaults(entity: str) -> list[str]:
    clause = re.search(r"(?is)\bgeneric\s*\((.*?)\)\s*;\s*(port\b|end$)", entity)
    declarations = [text for text in clause[1].split(";") if ":=" not in text] if clause else []
    return [
        name
        for text in declarations
        for name in re.findall(r"\w+", text.partition(":")[0])
        if name.lower() != "constant"
    ]


def _generic(name: str, value: int | str, entity: str) -> tuple[str, str]:
    """Return the value as GHDL's -g takes it, and as VHDL writes it."""
    declared = re.search(
        rf"(?i)\b{re.escape(name)}\b[\w\s,]*:\s*(?:in\s+)?([\w.]+)\s*(\(\s*(\d+)\s+downto\s+0)?", entity
    )
    kind = declared[1].lower() if declared else ""
    if kind == "boolean" and value in (0, 1):
        value = "true" if value else "false"
    elif kind in ("std_logic", "std_ulogic", "bit") and value in (0, 1):
        return f"'{value}'", f"'{value}'"
    elif declared and declared[3] and isinstance(value, int):
        width = int(declared[3]) + 1
        value = f"{value % (1 << width):0{width}b}"
    text = str(value)
    if re.search("string|vector|signed", kind) and text.isprintable():
        return text, '"' + text.replace('"', '""') + '"'
    if not re.fullmatch(r"[\w.+-]+", text, re.ASCII):
        raise InputError(f"the generic {name} cannot take {text!r}; give a number or a name")
    return text, text


def _synthesised(core: VhdlCore, top: str, generics: Mapping[str, str]) -> dict[str, str]:
    """Return the netlist as `verilog` and as `vhdl`, with GHDL's `notes`; or else its `error`."""
    ghdl = find_ghdl()
    flags = [
        "--synth",
        *core.flags,
        "--no-formal",
        "--latches",
        *(f"-g{name}={value}" for name, value in generics.items()),
    ]

    def build(folder: Path) -> None:
        work, found = folder / "work", {}
        work.mkdir()
        names = core.write_numbered(work)
        listing = [
            word
            for file, name in zip(core.files, names, strict=True)
            for word in (f"--work={file.library}", name)
        ]
        try:
            for language in _LANGUAGES:
                found["notes"] = ghdl.run_into(
                    work / language, [*flags, f"--out={language}", *listing, "-e", top], doing="GHDL"
                )
                found[language] = (work / language).read_text("latin-1")
            texts = {name: file.text for file, name in zip(core.files, names, strict=True)}
            found["verilog"] = _with_signs_kept(found["verilog"], found.pop("raw"), texts)
        except ToolError as error:
            if "failed with status" not in str(error):
                raise
            found = {"error": str(error).partition("\n")[2]}
        shutil.rmtree(work)
        (folder / _FOUND).write_text(json.dumps(found))

    inputs = [
        ghdl.version,
        top,
        *flags,
        *_LANGUAGES,
        *(part for file in core.files for part in (file.library, file.text)),
    ]
    return dict(
        json.loads((cached_build("vhdl", inputs, build, f"converting {top} with GHDL") / _FOUND).read_text())
    )
