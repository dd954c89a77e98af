"""Connect a core that has streams to nets of fixed names, whatever its ports are called.

Nets that go to the core begin with `to_`, and those that come from it with `from_`. A net that the core has
no port for has the value that does no harm.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from ldpc_rig.decoders.core import Streams
from ldpc_rig.decoders.packing import Packing
from ldpc_rig.decoders.user.elaboration import Port
from ldpc_rig.decoders.user.expressions import number
from ldpc_rig.decoders.user.file_lists import listed
from ldpc_rig.decoders.user.spec import Spec, identifier
from ldpc_rig.decoders.user.wiring import Wiring, inverted_name
from ldpc_rig.files.toml import Entry

CLOCKS = ("aclk", "clk", "clk_i", "i_clk", "clock", "ap_clk")
RESETS = {
    "reset_n": ("aresetn", "rst_n", "resetn", "reset_n", "rstn", "rst_ni", "i_rst_n", "ap_rst_n"),
    "reset": ("rst", "reset", "rst_i", "i_rst", "areset", "ap_rst"),
}
_TABLE = "axi_stream"
_SIGNALS = ("data", "valid", "ready", "last", "first")
_ENDINGS = {
    **{
        signal: (f"_t{signal}", f"t{signal}", f"_{signal}", signal)
        for signal in (*_SIGNALS[:4], "keep", "strb")
    },
    "first": ("_sop", "_startofpacket", "_first"),
}
_ENDINGS["last"] += ("_eop", "_endofpacket")
_SLICE = re.compile(
    r"\s*([!~]?)\s*([^\s\[]+)\s*(?:\[(\d{1,7})\](?=\s*\[))?\s*(?:\[(\d{1,7})(?::(\d{1,7}))?\])?\s*"
)
_MOST_WORDS = 4096


@dataclass
class _Stream:
    ports: dict[str, Port] = field(default_factory=dict)
    inversions: dict[str, str] = field(default_factory=dict)


def setup_writes(spec: Spec) -> list[tuple[Entry, Entry]]:
    """Return the address and the word of each write over AXI4-Lite."""
    entry = spec.find(_TABLE, "setup", [])
    if not isinstance(entry.value, list) or not all(isinstance(w, list) and len(w) == 2 for w in entry.value):
        raise entry.error('setup lists its writes in order, as in setup = [[0x10, "iterations"], [0x00, 1]]')
    return [(write.child(0), write.child(1)) for write in listed(entry)]


class StreamPorts:
    def __init__(self, spec: Spec, packing: Packing, wiring: Wiring, names: Mapping[str, int]) -> None:
        self._spec, self._packing, self._wiring, self._names = spec, packing, wiring, names
        self._words = {
            name: number(spec.find(_TABLE, f"{name}_words", 0), names, 0, _MOST_WORDS)
            for name in ("header", "trailer")
        }

    def connect(self) -> Streams:
        packing, wiring = self._packing, self._wiring
        inlet, outlet = self._stream("input", "s_axis", "input"), self._stream("output", "m_axis", "output")
        in_bits, out_bits = packing.values_in * packing.lane_bits, packing.bits_out
        reason = f"values_in = {packing.values_in}, of {packing.lane_bits} bits each (see bits and lane_bits)"
        wiring.require_width(
            inlet.ports["data"], [in_bits, in_bits + -in_bits % 8], f", as the manifest has {reason}"
        )
        reason = f", as the manifest has bits_out = {out_bits}"
        wiring.require_width(outlet.ports["data"], [out_bits, out_bits + -out_bits % 8], reason)
        in_width = inlet.ports["data"].width or 0

        wiring.lines += [
            f"logic [{in_width}-1:0] to_data;",
            "logic to_reset, to_valid, to_first, to_last, to_ready, to_control_valid;",
        ]
        self._connect_clock_and_reset()
        self._from("ready", inlet, "ready", "1'b1")
        # Such a core takes a transfer whenever valid is high, and may not look at valid with its markers.
        gate = " && to_valid && from_ready" if self._spec.flag(_TABLE, "valid_needs_ready") else ""
        self._to(inlet, "data", "to_data")
        for signal in ("valid", "first", "last"):
            self._to(inlet, signal, f"to_{signal}{gate}")
        self._to(outlet, "ready", "to_ready")
        self._from("valid", outlet, "valid")
        self._from("last", outlet, "last", "1'b0")
        wiring.lines.append(
            f"wire [{out_bits}-1:0] from_data = {out_bits}'({wiring.read(outlet.ports['data'])});"
        )
        self._connect_control()
        status = self._stream("status", "", "output") if self._spec.has(_TABLE, "status") else _Stream()
        self._to(status, "ready", "1'b1")
        self._from("status_valid", status, "valid", "1'b0")
        return Streams(
            in_width=in_width,
            input_header=[
                self._word(entry, in_width) for entry in listed(self._spec.find(_TABLE, "input_header", []))
            ],
            header_words=self._words["header"],
            trailer_words=self._words["trailer"],
            iterations_at=self._connect_ending("iterations", 16, outlet, status),
            converged_at=self._connect_ending("converged", 1, outlet, status),
            has_in_ready="ready" in inlet.ports,
            has_out_ready="ready" in outlet.ports,
            has_out_last="last" in outlet.ports,
            has_status=bool(status.ports),
            setup_addresses=self._connect_lite(),
        )

    def _word(self, entry: Entry, width: int) -> int:
        return number(entry, self._names, -(1 << width - 1), (1 << width) - 1) % (1 << width)

    def _to(self, stream: _Stream, signal: str, expression: str) -> None:
        if signal in stream.ports:
            inversion = stream.inversions.get(signal)
            self._wiring.drive(stream.ports[signal], f"!({expression})" if inversion else expression)

    def _from(self, net: str, stream: _Stream, signal: str, otherwise: str = "") -> None:
        source = otherwise
        if signal in stream.ports:
            source = stream.inversions.get(signal, "") + self._wiring.read(stream.ports[signal])
        self._wiring.lines.append(f"wire from_{net} = {source};")

    def _stream(self, key: str, default: str, direction: str) -> _Stream:
        """Find a stream's ports, by a prefix or by a table of names."""
        entry, wiring, stream = self._spec.find(_TABLE, key, default), self._wiring, _Stream()
        if isinstance(entry.value, dict):
            found = {}
            for signal, name in entry.table(_SIGNALS).items():
                stream.inversions[signal], found[signal] = inverted_name(name)
            if stream.inversions.get("data"):
                raise entry.error("data cannot be inverted; for LLRs of the other sign, set positive_means")
        else:
            prefix = identifier(entry).removesuffix("_")
            found = {"data": f"{prefix}_tdata", "valid": f"{prefix}_tvalid"}
            for signal, endings in _ENDINGS.items():
                if port_name := wiring.find([prefix + ending for ending in endings]):
                    found[signal] = port_name
            # Before the rig drove the start of a packet, a manifest had to tie it.
            if found.get("first") in self._spec.find("rtl", "ties", {}).table():
                del found["first"]
        if missing := {"data", "valid"} - found.keys():
            raise entry.error(f"{key} must name its {' and '.join(sorted(missing))}")
        against = "output" if direction == "input" else "input"
        remedy = f"set {key} to the prefix of the stream's ports; "
        for signal, port_name in found.items():
            port = stream.ports[signal] = wiring.port(
                port_name, against if signal == "ready" else direction, entry, remedy
            )
            if signal in ("keep", "strb") and direction == "input":
                wiring.drive_unless_tied(port, "'1")
            elif signal in _SIGNALS[1:]:
                wiring.require_width(port, [1])
        return stream

    def _connect_clock_and_reset(self) -> None:
        spec, wiring = self._spec, self._wiring
        for entry in spec.find(_TABLE, "clock", wiring.find(CLOCKS) or CLOCKS[0]).items():
            wiring.drive(wiring.port(identifier(entry), "input", entry, "name it with clock; "), "clk_i")
        resets = {key: spec.find(_TABLE, key) for key in RESETS if spec.has(_TABLE, key)}
        for key, usual in RESETS.items():
            if not resets and (name := wiring.find(usual)):
                resets[key] = spec.find(_TABLE, key, name)
        if not resets:
            raise spec.root.child(_TABLE).error(
                "name the core's reset with reset, or reset_n if it is active low"
            )
        for key, entries in resets.items():
            for entry in entries.items():
                port = wiring.port(identifier(entry), "input", entry)
                wiring.drive(port, "!to_reset" if key == "reset_n" else "to_reset")

    def _connect_control(self) -> None:
        spec, control = self._spec, _Stream()
        if spec.has(_TABLE, "control") != spec.has(_TABLE, "control_word"):
            raise spec.root.child(_TABLE).error(
                "control names a stream, and control_word what it gets for each frame; give both. "
                "For a word before the LLRs, give input_header"
            )
        if spec.has(_TABLE, "control"):
            control = self._stream("control", "", "input")
            width = control.ports["data"].width or 0
            self._to(control, "data", f"{width}'h{self._word(spec.find(_TABLE, 'control_word'), width):x}")
        self._to(control, "valid", "to_control_valid")
        for signal in ("first", "last"):
            self._to(control, signal, "1'b1")
        self._from("control_ready", control, "ready", "1'b1")

    def _connect_ending(self, name: str, bits: int, outlet: _Stream, status: _Stream) -> int:
        """Connect the iterations or the flag, and return the transfer with which it is read."""
        sources = {"stream": "'0", "status": "'0"}
        transfer = self._words["header"] + self._packing.words_out + self._words["trailer"] - 1
        if self._spec.has(_TABLE, name):
            entry = self._spec.find(_TABLE, name)
            if not (match := _SLICE.fullmatch(entry.scalar())):
                raise entry.error(
                    f'{name} names an output, as in "count", "!fail", "m_axis_tuser[7:1]" or "header[2][7:0]"'
                )
            inversion, source, word, high, low = match.groups()
            if source in self._words and (self._words[source] or source not in self._wiring.ports):
                if word is None and low is None:
                    word, high = high, None
                if word is None or int(word) >= self._words[source]:
                    raise entry.error(
                        f"{name} must name one of the {self._words[source]} {source}_words, from {source}[0]"
                    )
                before = 0 if source == "header" else self._words["header"] + self._packing.words_out
                port, transfer = outlet.ports["data"], before + int(word)
            elif word is not None:
                raise entry.error(f"only header and trailer have words; give one slice of {source}")
            else:
                port = self._wiring.port(identifier(entry, source), "output", entry)
            origin = "status" if status.ports and port is status.ports["data"] else "stream"
            sources[origin] = self._slice(entry, port, high, low, bits, inverted=bool(inversion))
        self._wiring.lines += [
            f"wire [{bits}-1:0] from_{name} = {sources['stream']};",
            f"wire [{bits}-1:0] from_status_{name} = {sources['status']};",
        ]
        return transfer

    def _slice(
        self, entry: Entry, port: Port, high: str | None, low: str | None, bits: int, *, inverted: bool
    ) -> str:
        assert port.width is not None
        top, bottom = (int(high), int(low or high)) if high else (port.width - 1, 0)
        if not bottom <= top < port.width:
            raise entry.error(f"{port.name} has bits {port.width - 1} to 0, at {port.where}")
        net = f"{self._wiring.read(port)}[{top}:{bottom}]"
        if inverted and bits > 1:
            raise entry.error(f"{entry.name} is a number, and cannot be inverted")
        # A count of unsatisfied checks, say, may be inverted whole: the flag is then that it is zero.
        if bits == 1 and top > bottom and not inverted:
            raise entry.error(
                f"{entry.name} is one bit; choose one, as in "
                f"{entry.scalar().strip() if not high else port.name}[0]"
            )
        return f"!{net}" if inverted else f"{bits}'({net})"

    def _connect_lite(self) -> list[int]:
        """Connect the ports of AXI4-Lite, if there are any, and return the addresses that are written."""
        spec, wiring = self._spec, self._wiring
        if not (spec.has(_TABLE, "lite") or spec.has(_TABLE, "setup")):
            return []
        entry, writes = spec.find(_TABLE, "lite", "s_axi"), setup_writes(spec)
        prefix = identifier(entry).removesuffix("_") if entry.value != "" else ""

        def named(signal: str) -> str | None:
            return wiring.find([f"{prefix}_{signal}", f"{prefix}{signal}"])

        def port(signal: str, direction: str) -> Port:
            remedy = "set lite to the prefix of the AXI4-Lite ports; "
            return wiring.port(named(signal) or f"{prefix}_{signal}", direction, entry, remedy)

        wiring.lines += ["logic to_awvalid, to_wvalid, to_bready;", "logic [31:0] to_awaddr, to_wdata;"]
        for signal in ("awvalid", "awaddr", "wvalid", "wdata", "bready"):
            wiring.drive(port(signal, "input"), f"to_{signal}" if writes else "'0")
        for signal in ("awready", "wready", "bvalid"):
            wiring.lines.append(f"wire from_{signal} = {wiring.read(port(signal, 'output'))};")
        idle = {
            "wstrb": "'1",
            "awprot": "'0",
            "arvalid": "'0",
            "araddr": "'0",
            "arprot": "'0",
            "rready": "'1",
        }
        for signal, value in idle.items():
            if named(signal):
                wiring.drive_unless_tied(port(signal, "input"), value)
        wiring.require_width(port("wdata", "input"), [32, 16, 8], " for the set-up writes")
        highest = (1 << min(port("awaddr", "input").width or 0, 32)) - 1
        for _, word in writes:
            self._word(word, port("wdata", "input").width or 0)
        return [number(address, self._names, 0, highest) for address, _ in writes]
