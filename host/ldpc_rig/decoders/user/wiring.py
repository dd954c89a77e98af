"""Connect a user's core port by port, and name any port that does not fit."""

import json
import math
import re
from collections.abc import Mapping, Sequence

from ldpc_rig.decoders.user.elaboration import Port
from ldpc_rig.decoders.user.expressions import number
from ldpc_rig.decoders.user.spec import Spec, identifier
from ldpc_rig.errors import InputError, known_names
from ldpc_rig.files.toml import Entry

CLOCK_NAME = re.compile(r"(?i)(?!.*(en|ena|enable|ce|sel|div|count|cnt)(_?i)?$).*(clk|clock)")
"""It leaves out the likes of `clk_en` and `iclkena`."""
_LITE_NAME = re.compile(r"(?i)(.*?)_?awvalid")


class Wiring:
    def __init__(self, spec: Spec, ports: Mapping[str, Port]) -> None:
        self._spec, self.ports = spec, ports
        self._is_vhdl = bool(spec.sources and spec.sources.vhdl)
        self.nets: dict[str, str] = {}
        self._defaults: dict[str, str] = {}
        self.lines: list[str] = []
        """Declarations and assignments that go before the instance."""

    def find(self, names: Sequence[str]) -> str | None:
        """The first that the core has, in either case."""
        own = {name.lower(): name for name in self.ports}
        return next(
            (name if name in self.ports else own[name.lower()] for name in names if name.lower() in own),
            None,
        )

    def port(self, name: str, direction: str, blame: Entry, remedy: str = "") -> Port:
        # VHDL does not tell the cases apart.
        if self._is_vhdl:
            name = self.find([name]) or name
        if name not in self.ports:
            top = self._spec.find("rtl", "top").value
            raise blame.error(f"{top} has no port {name}; {remedy}{known_names(name, self.ports)}")
        port = self.ports[name]
        if port.direction != direction:
            raise InputError(f"{port.where}: {name} is an {port.direction}, and must be an {direction}")
        if port.width is None:
            raise InputError(f"{port.where}: {name} is not made of bits; make it a vector in a wrapper")
        return port

    def require_width(self, port: Port, widths: Sequence[int], reason: str = "") -> None:
        if port.width not in widths:
            wanted = " or ".join(map(str, dict.fromkeys(widths)))
            raise InputError(
                f"{port.where}: {port.name} has {port.width} bits, and must have {wanted}{reason}"
            )

    def drive(self, port: Port, expression: str) -> None:
        self.nets[port.name] = f"{port.width}'({expression})"

    def drive_unless_tied(self, port: Port, expression: str) -> None:
        self._defaults[port.name] = f"{port.width}'({expression})"

    def read(self, port: Port) -> str:
        """The net that an output drives."""
        if port.name not in self.nets:
            self.nets[port.name] = f"core_{port.name}"
            self.lines.append(f"logic [{port.width}-1:0] core_{port.name};")
        return self.nets[port.name]

    def connections(self, names: Mapping[str, int]) -> list[str]:
        """List the ports' connections, with the manifest's ties. Outputs that nothing reads stay open."""
        for name, entry in self._spec.find("rtl", "ties", {}).table().items():
            port = self.port(name, "input", entry)
            assert port.width is not None
            if port.name in self.nets:
                raise entry.error(f"the rig drives {name}, so it cannot be tied")
            value = number(entry, names, -(1 << port.width - 1), (1 << port.width) - 1)
            self.nets[port.name] = f"{port.width}'d{value % (1 << port.width)}"
        self.nets = self._defaults | self.nets
        if undriven := [p for p in self.ports.values() if p.direction == "input" and p.name not in self.nets]:
            raise InputError(self._advice(undriven))
        # A name in VHDL may be a keyword in Verilog, and is none once it is escaped.
        pin = ".\\{} ({})" if self._is_vhdl else ".{}({})"
        return [pin.format(port.name, self._connected(port)) for port in self.ports.values()]

    def _connected(self, port: Port) -> str:
        """Return the port's net. An array's element with the lowest index gets the lowest bits."""
        net = self.nets.get(port.name, "")
        if not (net and port.ranges and port.width):
            return net
        array, lengths = f"array_{port.name}", [abs(left - right) + 1 for left, right in port.ranges]
        width = port.width // math.prod(lengths)
        dimensions = "".join(f"[{left}:{right}]" for left, right in port.ranges)
        self.lines.append(f"logic {'signed ' if port.is_signed else ''}[{width}-1:0] {array}{dimensions};")
        indices = "".join(
            f"[{min(ends)} + i / {math.prod(lengths[place + 1 :])} % {lengths[place]}]"
            for place, ends in enumerate(port.ranges)
        )
        if port.direction == "input":
            self.lines.append(f"wire [{port.width}-1:0] flat_{port.name} = {net};")
            assignment = f"{array}{indices} = flat_{port.name}[i*{width} +: {width}]"
        else:
            assignment = f"{net}[i*{width} +: {width}] = {array}{indices}"
        self.lines.append(f"for (genvar i = 0; i < {math.prod(lengths)}; i++) assign {assignment};")
        return array

    def _advice(self, undriven: Sequence[Port]) -> str:
        rest, remedies = [port.name for port in undriven], []
        inputs = f"input{'s' if len(rest) > 1 else ''} {', '.join(rest)}"
        clocks = [port.name for port in undriven if port.width == 1 and CLOCK_NAME.match(port.name)]
        if clocks:
            seems = (
                f"{' and '.join(clocks)} {'seems to be a clock' if len(clocks) == 1 else 'seem to be clocks'}"
            )
            if self._spec.has("axi_stream"):
                remedies.append(f"{seems}: add clock = {json.dumps([*self.clocks, *clocks])} to [axi_stream]")
            else:
                remedies.append(f"{seems}, and the port contract has only clk_i")
            rest = [name for name in rest if name not in clocks]
        lite = next(filter(None, map(_LITE_NAME.fullmatch, rest)), None)
        if lite and self._spec.has("axi_stream"):
            remedies.append(
                f'for AXI4-Lite, add lite = "{lite[1]}" and setup = [[ADDRESS, WORD]] to [axi_stream]'
            )
            rest = [name for name in rest if not re.match(rf"(?i){re.escape(lite[1])}_?(aw|w|b|ar|r)", name)]
        if rest:
            ties = ", ".join(f"{name} = 0" for name in rest)
            remedies.append(f"add ties = {{ {ties} }} to [rtl], with the values that the core needs")
        remedies[-1] += f", in {self._spec.root.file}"
        return f"{undriven[0].where}: nothing drives the {inputs}; {'; '.join(remedies)}"

    @property
    def clocks(self) -> list[str]:
        return [name for name, net in self.nets.items() if net == "1'(clk_i)"]


def inverted_name(entry: Entry) -> tuple[str, str]:
    """Read `name` or `!name`, and return the operator and the name."""
    text = entry.scalar().strip()
    if text.startswith(("!", "~")):
        return "!", identifier(entry, text[1:].strip())
    return "", identifier(entry, text)
