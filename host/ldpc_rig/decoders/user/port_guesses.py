"""Guess a manifest's tables from the names and widths of a core's ports."""

import json
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass

from ldpc_rig.decoders.manifest import PORTS
from ldpc_rig.decoders.user.elaboration import Port
from ldpc_rig.decoders.user.stream_ports import CLOCKS, RESETS
from ldpc_rig.decoders.user.wiring import CLOCK_NAME
from ldpc_rig.errors import InputError

_ROLES = {
    "valid": r"valid|vld|val($|_)|(^|_)dv($|_)",
    "ready": r"ready|rdy",
    "last": r"last|eop|endofpacket|eof",
    "first": r"sop|startofpacket|first|sof($|_)",
    "data": r"data|dat($|_)|llr|din|dout|bits?($|_)|soft",
}
_NOT_A_STREAM = re.compile(r"(?i)(^|_)(aw|w|b|ar|r)(valid|ready|data)$|ctrl|control|status|cfg|config")
_ITERATIONS = re.compile("iter", re.IGNORECASE)
_LONGEST_LIST = 4
"""Of those that stand on one line."""


@dataclass(frozen=True)
class Line:
    key: str
    value: object
    doubt: str = ""
    """Why it is a guess, if it is one."""

    def __str__(self) -> str:
        line = f"{self.key} = {_toml(self.value)}"
        return f"{line}  # GUESS: {self.doubt}" if self.doubt else line


def _toml(value: object) -> str:
    if isinstance(value, dict):
        pairs = (
            f"{key if key.replace('_', '').isalnum() else json.dumps(key)} = {_toml(inner)}"
            for key, inner in value.items()
        )
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list) and len(value) > _LONGEST_LIST:
        return "[\n" + "".join(f"    {_toml(item)},\n" for item in value) + "]"
    return json.dumps(value, ensure_ascii=False)


def guess_ports(ports: Mapping[str, Port]) -> dict[str, list[Line]]:
    """Return the lines of each table."""
    guesser = _Guesser(ports)
    if all(name in ports for _, _, name, group in PORTS if not group):
        guesser.contract()
    else:
        guesser.streams()
    guesser.ties()
    return guesser.tables


class _Guesser:
    def __init__(self, ports: Mapping[str, Port]) -> None:
        self._left = dict(ports)
        """The ports that have no role yet."""
        self.tables: dict[str, list[Line]] = {"settings": [], "llr": [], "rtl": []}

    def _take(
        self, direction: str, pattern: str, *, one_bit: bool | None = None, near: str = ""
    ) -> Port | None:
        """Take the port whose name fits, and begins most like `near`."""
        fitting = [
            port
            for port in self._left.values()
            if port.direction == direction
            and re.search(pattern, port.name, re.IGNORECASE)
            and one_bit in (None, port.width == 1)
        ]
        if not fitting:
            return None
        best = max(
            fitting,
            key=lambda port: next(
                (i for i, pair in enumerate(zip(port.name, near, strict=False)) if pair[0] != pair[1]), 0
            ),
        )
        return self._left.pop(best.name)

    def contract(self) -> None:
        values = self._left["out_bits_o"].width or 1
        groups = sorted({group for _, _, name, group in PORTS if group and name in self._left})
        self.tables["llr"].append(Line("bits", (self._left["in_values_i"].width or 1) // values))
        self.tables["contract"] = [Line("beat_values", values), Line("ports", groups)]
        if "config" in groups:
            self._declare_iterations()
            self.tables["contract"].append(
                Line("config", {"0": "iterations"}, "the core's own addresses and words")
            )
        for _, _, name, _ in PORTS:
            self._left.pop(name, None)

    def _declare_iterations(self) -> None:
        self.tables["settings"] = [Line("iterations", 10, "the limit that the core is given")]

    def streams(self) -> None:
        lines = self.tables["axi_stream"] = [*self._clocks_and_resets()]
        aside = {name: self._left.pop(name) for name in list(self._left) if _NOT_A_STREAM.search(name)}
        inlet, outlet = self._stream("input", "s_axis"), self._stream("output", "m_axis")
        self._left |= aside
        lines += self._widths(inlet, outlet)
        if "ready" in inlet and "ready" not in outlet and not inlet["ready"].name.lower().endswith("tready"):
            lines.append(
                Line("valid_needs_ready", True, "a core that cannot be stalled often ignores its own ready")
            )
        lines += self._side_channels()
        if port := self._take("output", _ITERATIONS.pattern, one_bit=False):
            lines.append(Line("iterations", port.name, "by its name"))
        if port := self._take("output", r"converg|success|pass|parity_ok|(^|_)ok($|_)", one_bit=True):
            lines.append(Line("converged", port.name, "by its name"))
        elif port := self._take("output", "fail", one_bit=True):
            lines.append(Line("converged", f"!{port.name}", "by its name"))

    def _clocks_and_resets(self) -> list[Line]:
        lines, inputs = (
            [],
            [name for name, port in self._left.items() if (port.direction, port.width) == ("input", 1)],
        )
        clocks = [name for name in inputs if CLOCK_NAME.match(name)]
        resets = [name for name in inputs if re.search("(?i)(?<!fi)(?<!bu)rst|reset", name)]
        if not clocks or not resets:
            raise InputError(
                f"no input is named like a {'reset' if clocks else 'clock'}; the inputs of one bit are "
                f"{', '.join(inputs) or 'none'}"
            )
        if len(clocks) > 1:
            lines.append(Line("clock", clocks, "the rig has one clock, and drives them all with it"))
        elif clocks[0].lower() not in CLOCKS:
            lines.append(Line("clock", clocks[0]))
        low = [
            name
            for name in resets
            if re.search(r"(?i)(rst|reset)_?[nb](_?i)?($|_)|(^|_)n_?(rst|reset)", name)
        ]
        for key, names in (("reset", [name for name in resets if name not in low]), ("reset_n", low)):
            if names and (len(resets) > 1 or names[0].lower() not in RESETS[key]):
                lines.append(
                    Line(
                        key,
                        names if len(names) > 1 else names[0],
                        f"active {'low' if key == 'reset_n' else 'high'}, by its name",
                    )
                )
        for name in (*clocks, *resets):
            self._left.pop(name, None)
        return lines

    def _stream(self, direction: str, usual: str) -> dict[str, Port]:
        found: dict[str, Port] = {}
        for role, pattern in _ROLES.items():
            way = direction if role != "ready" else "output" if direction == "input" else "input"
            near = found["valid"].name if "valid" in found else usual
            if port := self._take(way, pattern, one_bit=None if role == "data" else True, near=near):
                found[role] = port
            elif role in ("valid", "data"):
                raise InputError(
                    f"no {direction} is named like a stream's {role}; write the manifest as in "
                    "docs/own-decoder.md"
                )
        prefix = re.sub(r"(?i)_tvalid$", "", found["valid"].name)
        if all(port.name.lower() == f"{prefix}_t{role}".lower() for role, port in found.items()):
            for name in list(self._left):
                if name.lower() in (f"{prefix}_tkeep".lower(), f"{prefix}_tstrb".lower()):
                    del self._left[name]
            if prefix.lower() != usual:
                self.tables["axi_stream"].append(Line(direction, prefix))
        else:
            names = {
                role: found[role].name
                for role in ("data", "valid", "ready", "first", "last")
                if role in found
            }
            self.tables["axi_stream"].append(Line(direction, names, "by their names"))
        return found

    def _widths(self, inlet: Mapping[str, Port], outlet: Mapping[str, Port]) -> list[Line]:
        data, bits_out = inlet["data"], outlet["data"].width or 1
        width, elements = data.width or 1, math.prod(abs(left - right) + 1 for left, right in data.ranges)
        if data.ranges and width // elements <= 8:
            values, doubt = elements, ""
        elif width % bits_out == 0 and 2 <= width // bits_out <= 8:
            values, doubt = (
                bits_out,
                f"as many LLRs in {data.name} as there are bits in {outlet['data'].name}",
            )
        else:
            bits = next(bits for bits in range(min(width, 8), 0, -1) if width % bits == 0)
            values, doubt = width // bits, f"{data.name} has {width} bits in all"
        self.tables["llr"] += [
            Line("bits", width // values, doubt),
            Line("positive_means", 0, "`check` tells if it is 1; a core may also take sign-magnitude"),
        ]
        return [
            Line("values_in", values, doubt),
            Line("bits_out", bits_out, "every bit of the data is a decision"),
            Line(
                "output_omits",
                [],
                'the whole codeword comes back; many cores omit "parity", or add header_words',
            ),
        ]

    def _side_channels(self) -> list[Line]:
        lines = []
        for key, direction, pattern in (
            ("lite", "input", "_?awvalid"),
            ("control", "input", "(?<=ctrl)_t?valid|(?<=control)_t?valid"),
            ("status", "output", "(?<=status)_t?valid"),
        ):
            if not (port := self._take(direction, f"({pattern})$")):
                continue
            prefix = re.sub(f"(?i)({pattern})$", "", port.name)
            signals = (
                "(aw|w|b|ar|r)(valid|ready|addr|data|strb|prot|resp)"
                if key == "lite"
                else "t?(data|ready|last|keep)"
            )
            self._left = {
                name: p
                for name, p in self._left.items()
                if not re.fullmatch(f"(?i){re.escape(prefix)}_?{signals}", name)
            }
            lines.append(Line(key, prefix))
            if key == "lite":
                lines.append(
                    Line("setup", [], 'the writes that the core needs, as in [[0x10, "iterations"]]')
                )
            elif key == "control":
                lines.append(Line("control_word", 0, "what the core needs with each frame"))
        return lines

    def ties(self) -> None:
        ties: dict[str, object] = {}
        for name, port in self._left.items():
            if port.direction == "input" and _ITERATIONS.search(name) and port.width != 1:
                ties[name] = "iterations"
                self._declare_iterations()
            elif port.direction == "input":
                ties[name] = int(port.width == 1 and bool(re.search(r"(?i)(en|ena|enable|ce)(_?i)?$", name)))
        if ties:
            self.tables["rtl"].append(Line("ties", ties, "enables are 1, and other inputs 0"))
