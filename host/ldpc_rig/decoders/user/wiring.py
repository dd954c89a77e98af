"""Connect a user's core port by port, and name any port that does not fit."""

import re
from collections.abc import Mapping, Sequence

from ldpc_rig.decoders.user.elaboration import Port
from ldpc_rig.decoders.user.expressions import number
from ldpc_rig.decoders.user.spec import Spec, identifier
from ldpc_rig.errors import InputError, known_names
from ldpc_rig.files.toml import Entry


class Wiring:
    def __init__(self, spec: Spec, ports: Mapping[str, Port]) -> None:
        self._spec, self._ports = spec, ports
        self._nets: dict[str, str] = {}
        self.lines: list[str] = []
        """Declarations and assignments that go before the instance."""

    def find(self, names: Sequence[str]) -> str | None:
        """The first that the core has, in either case."""
        own = {name.lower(): name for name in self._ports}
        return next(
            (name if name in self._ports else own[name.lower()] for name in names if name.lower() in own),
            None,
        )

    def port(self, name: str, direction: str, blame: Entry, remedy: str = "") -> Port:
        if name not in self._ports:
            raise blame.error(
                f"{self._spec.sources.top} has no port {name}; {remedy}{known_names(name, self._ports)}"
            )
        port = self._ports[name]
        if port.direction != direction:
            raise InputError(f"{port.where}: {name} is an {port.direction}, and must be an {direction}")
        if port.width is None:
            raise InputError(f"{port.where}: {name} is an unpacked array; make it a vector in a wrapper")
        return port

    def require_width(self, port: Port, widths: Sequence[int], reason: str = "") -> None:
        if port.width not in widths:
            wanted = " or ".join(map(str, dict.fromkeys(widths)))
            raise InputError(
                f"{port.where}: {port.name} has {port.width} bits, and must have {wanted}{reason}"
            )

    def drive(self, port: Port, expression: str) -> None:
        self._nets[port.name] = f"{port.width}'({expression})"

    def read(self, port: Port) -> str:
        """The net that an output drives."""
        if port.name not in self._nets:
            self._nets[port.name] = f"core_{port.name}"
            self.lines.append(f"logic [{port.width}-1:0] core_{port.name};")
        return self._nets[port.name]

    def read_slice(self, entry: Entry, most_bits: int) -> str:
        """Return the expression that reads `name`, `name[3]` or `name[7:1]`."""
        match = re.fullmatch(r"\s*([^\s\[]+)\s*(?:\[(\d{1,7})(?::(\d{1,7}))?\])?\s*", entry.scalar())
        if not match:
            raise entry.error(f'{entry.name} names an output, as in "count" or "m_axis_tuser[7:1]"')
        port = self.port(identifier(entry, match[1]), "output", entry)
        assert port.width is not None
        high, low = (int(match[2]), int(match[3] or match[2])) if match[2] else (port.width - 1, 0)
        if not low <= high < port.width:
            raise entry.error(f"{port.name} has bits {port.width - 1} to 0, at {port.where}")
        if most_bits == 1 and high > low:
            raise entry.error(f"{entry.name} is one bit; choose one, as in {port.name}[0]")
        return f"{most_bits}'({self.read(port)}[{high}:{low}])"

    def connections(self, names: Mapping[str, int]) -> list[str]:
        """List the ports' connections, with the manifest's ties. Outputs that nothing reads stay open."""
        for name, entry in self._spec.find("rtl", "ties", {}).table().items():
            port = self.port(name, "input", entry)
            assert port.width is not None
            if name in self._nets and self._nets[name] != f"{port.width}'('1)":
                raise entry.error(f"the rig drives {name}, so it cannot be tied")
            value = number(entry, names, -(1 << port.width - 1), (1 << port.width) - 1)
            self._nets[name] = f"{port.width}'d{value % (1 << port.width)}"
        for port in self._ports.values():
            if port.direction == "input" and port.name not in self._nets:
                raise InputError(
                    f"{port.where}: nothing drives the input {port.name}; "
                    f"add ties = {{ {port.name} = 0 }} to [rtl] in {self._spec.root.file}"
                )
        return [f".{name}({self._nets.get(name, '')})" for name in self._ports]
