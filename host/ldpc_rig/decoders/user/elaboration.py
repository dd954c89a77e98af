"""Have Verilator read a user's core on its own, for its ports and for errors in the user's terms."""

import json
import logging
import os
import re
import shutil
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from ldpc_rig.decoders.manifest import CORE_FILE
from ldpc_rig.decoders.user.sources import Sources
from ldpc_rig.errors import InputError, ToolError
from ldpc_rig.toolchain.cache import cached_build
from ldpc_rig.toolchain.design import Design
from ldpc_rig.toolchain.verilator import VERILATOR_FLAGS, find_verilator

_FOUND = "found.json"
# Messages, and the source that they quote. Its other notes are about folders that the user never sees.
_TELLING = re.compile(r"\s*(%(?!Error: Exiting)|\d*\s*\||: \.\.\. Suggested)")
_HINTS = {
    "Cannot find file containing module": "Add its file to sources, or its folder to library_dirs. "
    "A vendor's primitive needs a simulation model.",
    "Cannot find include file": "Add its folder to include_dirs.",
    "Parameters from the command line": "Correct the manifest's parameters.",
}

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Port:
    name: str
    direction: str
    width: int | None
    """In all. None for an interface, or a type that is not made of bits."""
    where: str
    ranges: Sequence[tuple[int, int]] = ()
    """The unpacked dimensions of an array."""
    is_signed: bool = False


@dataclass(frozen=True)
class Elaborated:
    files: Mapping[str, str]
    ports: Mapping[str, Port]


def elaborate(sources: Sources, parameters: Mapping[str, str], packages: Mapping[str, str]) -> Elaborated:
    """A `.v` file is read as Verilog-2005, where `bit` is a name, and only failing that as SystemVerilog."""
    errors = []
    for text in dict.fromkeys((sources.text, sources.as_system_verilog)):
        waivers = {"rig_user.vlt": sources.waivers} if sources.waivers else {}
        files = {**waivers, **packages, CORE_FILE: text}
        found = _read(Design(sources.top, files), parameters, sources.folder)
        if "error" not in found:
            ports = (
                Port(name, way, width, _located(where, sources.folder), *array)
                for name, way, width, where, *array in found["ports"]
            )
            return Elaborated(files, {port.name: port for port in ports})
        errors.append(found["error"])
    # The reading that got further says more.
    shown = min(errors, key=lambda error: "syntax error" in error)
    hints = "".join(f"\n{hint}" for cause, hint in _HINTS.items() if cause in shown)
    raise InputError(f"Verilator cannot read {sources.top}:\n{_located(shown, sources.folder)}{hints}")


def _located(message: str, folder: Path) -> str:
    """Make the paths in a message valid from the working folder.

    Names in the joined text start at the manifest, and the user is somewhere else.
    """
    place = r"(?m)(^|(?<=: ))(?!%| )([^:\n]+\.\w+)(?=:\d+)"
    return re.sub(place, lambda match: os.path.normpath(folder / match[2]), message)


def _read(design: Design, parameters: Mapping[str, str], home: Path) -> dict[str, Any]:
    verilator = find_verilator()
    flags = ["--json-only", "--no-json-edit-nums", "-Wno-fatal", *VERILATOR_FLAGS, "--top-module", design.top]
    flags += [f"-G{name}={value}" for name, value in parameters.items()]

    def build(folder: Path) -> None:
        work, found = folder / "work", dict[str, Any]()
        arguments = [*flags, "--prefix", "core", "--Mdir", ".", *design.write(work)]
        try:
            printed = verilator.run(arguments, doing="reading", cwd=work)
        except ToolError as error:
            if "%Error" not in str(error):
                raise ToolError(f"Verilator, on {design.top}: {error}") from None
            found["error"] = "\n".join(filter(_TELLING.match, str(error).splitlines()))
        else:
            found["ports"] = _ports(
                _verilator_json(work / "core.tree.json"), _verilator_json(work / "core.tree.meta.json")
            )
            if warnings := re.findall(r"(?m)^%Warning.*", printed):
                log.warning(
                    "Verilator has %d warnings on %s; `waivers` can silence them. The first:\n  %s",
                    *(len(warnings), design.top, _located(warnings[0], home)),
                )
        shutil.rmtree(work)
        (folder / _FOUND).write_text(json.dumps(found))

    inputs = [design.fingerprint, verilator.version, *flags, *(field.name for field in fields(Port))]
    folder = cached_build("ports", inputs, build, f"reading {design.top} with Verilator")
    return dict(json.loads((folder / _FOUND).read_text()))


def _verilator_json(file: Path) -> Any:
    """Read Verilator's JSON.

    Verilator writes each byte beyond ASCII as an octal escape, which JSON does not have.
    """

    def unescaped(escape: re.Match[bytes]) -> bytes:
        return bytes([int(escape[1], 8)]) if escape[1] else escape[0]

    data = re.sub(rb"\\(?:([0-3][0-7]{2})|.)", unescaped, file.read_bytes())
    return json.loads(data.decode(errors="replace"), strict=False)


def _ports(tree: Mapping[str, Any], meta: Mapping[str, Any]) -> list[tuple[Any, ...]]:
    types = {node["addr"]: node for table in tree["miscsp"] for node in table.get("typesp", ())}

    def width(address: str) -> int | None:
        node = types.get(address, {})
        span = [int(end) for end in re.findall(r"-?\d+", node.get("range") or node.get("declRange") or "0:0")]
        length = abs(span[0] - span[1]) + 1
        if node.get("type") == "BASICDTYPE":
            return length
        if node.get("type") in ("PACKARRAYDTYPE", "UNPACKARRAYDTYPE", "REFDTYPE", "ENUMDTYPE"):
            return (inner := width(node["refDTypep"])) and inner * length
        if node.get("packed"):
            members = [width(member["dtypep"]) or 0 for member in node["membersp"]]
            return sum(members) if node["type"] == "STRUCTDTYPE" else max(members)
        return None

    def array(address: str) -> tuple[list[list[int]], bool]:
        """Return the unpacked dimensions, and whether an element is signed."""
        node = types.get(address, {})
        if node.get("type") not in ("UNPACKARRAYDTYPE", "REFDTYPE"):
            return [], bool(node.get("signed"))
        ranges, is_signed = array(node["refDTypep"])
        own = [int(end) for end in re.findall(r"-?\d+", node.get("declRange", ""))]
        return [own, *ranges] if own else ranges, is_signed

    def where(location: str) -> str:
        file, start = location.split(",")[:2]
        return f"{meta['files'][file]['filename']}:{start.partition(':')[0]}"

    return [
        (
            node["verilogName"],
            node["direction"].lower(),
            width(node["dtypep"]),
            where(node["loc"]),
            *array(node["dtypep"]),
        )
        for node in min(tree["modulesp"], key=lambda module: module["level"])["stmtsp"]
        if node["type"] == "VAR" and node["direction"] != "NONE"
    ]
