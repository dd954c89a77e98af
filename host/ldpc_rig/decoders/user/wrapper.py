"""Generate the module that gives a user's core the port contract."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.codes import Code
from ldpc_rig.decoders.manifest import PORTS, port_declarations
from ldpc_rig.decoders.packages import table
from ldpc_rig.decoders.user.elaboration import Port, elaborate
from ldpc_rig.decoders.user.expressions import evaluate, number
from ldpc_rig.decoders.user.shape import Shape
from ldpc_rig.decoders.user.spec import Spec, identifier
from ldpc_rig.decoders.user.wiring import Wiring

TOP = "rig_user_decoder"

_CLOCKS = ("aclk", "clk", "clk_i", "i_clk", "clock", "ap_clk")
_RESETS = {
    "reset_n": ("aresetn", "rst_n", "resetn", "reset_n", "rstn", "rst_ni", "i_rst_n", "ap_rst_n"),
    "reset": ("rst", "reset", "rst_i", "i_rst", "areset", "ap_rst"),
}
_SIGNALS = ("data", "valid", "ready", "last")


def wrapped_files(
    spec: Spec, shape: Shape, code: Code, names: Mapping[str, int], tags: int
) -> dict[str, str]:
    parameters = {
        identifier(entry, name): _literal(evaluate(entry, names), spec)
        for name, entry in spec.find("rtl", "parameters", {}).table().items()
    }
    packages = {}
    if spec.has("rtl", "code_package"):
        packages["rig_user_code.sv"] = _code_package(identifier(spec.find("rtl", "code_package")), code)
    core = elaborate(spec.sources, parameters, packages)
    wiring = Wiring(spec, core.ports)
    if spec.has("contract"):
        _wire_contract(spec, shape, wiring)
    else:
        _wire_axi_stream(spec, shape, wiring, names, tags)
    overrides = ", ".join(f".{name}({value})" for name, value in parameters.items())
    connections = ",\n      ".join(wiring.connections(names))
    body = [
        f"logic [{shape.beat_values * shape.llr_bits}-1:0] values;",
        f"llr_converter #(.Values({shape.beat_values}), .Bits({shape.llr_bits}), "
        f".Negate(1'b{shape.negated:d}), .SignMagnitude(1'b{shape.sign_magnitude:d})) "
        "u_llrs (.values_i(in_values_i), .values_o(values));",
        *wiring.lines,
        f"{spec.sources.top} {f'#({overrides}) ' if overrides else ''}u_core (\n      {connections}\n  );",
    ]
    ports = port_declarations(shape.ports, str(shape.beat_values), str(shape.llr_bits))
    text = "".join(f"  {line}\n" for line in body)
    wrapper = f"// Generated from the decoder's manifest.\nmodule {TOP} (\n{ports}\n);\n{text}endmodule\n"
    return {**core.files, f"{TOP}.sv": wrapper, **spec.sources.data}


def _literal(value: int | str, spec: Spec) -> str:
    if isinstance(value, str):
        text = spec.sources.data_names.get(value, value).encode()
        return (
            '"'
            + "".join(chr(c) if 31 < c < 127 and chr(c) not in '"\\' else f"\\{c:03o}" for c in text)
            + '"'
        )
    width = value.bit_length() + 1
    return str(value) if width <= 32 else f"{width}'sh{value % (1 << width):x}"


def _code_package(name: str, code: Code) -> str:
    sizes = {"N": code.n, "M": code.m, "Z": code.z, "Edges": code.edges}
    lists = {"RowStart": code.row_starts, "RowColumn": code.row_columns}
    lists |= {"ColumnStart": code.column_starts, "ColumnRow": code.column_rows}
    lines = [
        *(f"  localparam int {size} = {value};" for size, value in sizes.items()),
        *(table(title, values.tolist()) for title, values in lists.items()),
    ]
    return "\n".join([f"// Generated from the code.\npackage {name};", *lines, "endpackage\n"])


def _wire_contract(spec: Spec, shape: Shape, wiring: Wiring) -> None:
    blame = spec.root.child("contract")
    for direction, width, name, group in PORTS:
        if group and group not in shape.ports:
            continue
        remedy = f'leave "{group}" out of ports; ' if group else "for other ports use [axi_stream]; "
        port = wiring.port(name, direction, blame, remedy)
        bits = {"W": shape.values_in, "W*B": shape.values_in * shape.llr_bits}.get(width) or int(width)
        reason = f", as the manifest has beat_values = {shape.values_in}" + (
            f" and bits = {shape.llr_bits}" if "B" in width else ""
        )
        wiring.require_width(port, [bits], reason if "W" in width else " in the port contract")
        if direction == "input":
            wiring.drive(port, "values" if name == "in_values_i" else name)
        else:
            wiring.lines.append(f"assign {name} = {wiring.read(port)};")


def _wire_axi_stream(spec: Spec, shape: Shape, wiring: Wiring, names: Mapping[str, int], tags: int) -> None:
    inlet, outlet = _stream(spec, wiring, "input", "s_axis"), _stream(spec, wiring, "output", "m_axis")
    lane = number(spec.find("axi_stream", "lane_bits", shape.llr_bits), names, shape.llr_bits, 64)
    in_bits, out_bits = shape.values_in * lane, shape.bits_out
    reason = (
        f", as the manifest has values_in = {shape.values_in}, of {lane} bits each (see bits and lane_bits)"
    )
    wiring.require_width(inlet["data"], [in_bits, in_bits + -in_bits % 8], reason)
    reason = f", as the manifest has bits_out = {out_bits}"
    wiring.require_width(outlet["data"], [out_bits, out_bits + -out_bits % 8], reason)

    wiring.lines += [f"logic [{in_bits}-1:0] to_data;", "logic to_reset, to_valid, to_last, to_ready;"]
    _wire_clock_and_reset(spec, wiring)
    for ports, signal in ((inlet, "data"), (inlet, "valid"), (inlet, "last"), (outlet, "ready")):
        if signal in ports:
            wiring.drive(ports[signal], f"to_{signal}")
    pins = {
        "in_values_i": "values",
        "core_rst_o": "to_reset",
        "s_data_o": "to_data",
        "s_valid_o": "to_valid",
        "s_last_o": "to_last",
        "s_ready_i": wiring.read(inlet["ready"]) if "ready" in inlet else "1'b1",
        "m_data_i": f"{out_bits}'({wiring.read(outlet['data'])})",
        "m_valid_i": wiring.read(outlet["valid"]),
        "m_last_i": wiring.read(outlet["last"]) if "last" in outlet else "1'b0",
        "m_ready_o": "to_ready",
    }
    for name, bits in (("iterations", 16), ("converged", 1)):
        has = name in shape.ports
        pins[f"m_{name}_i"] = wiring.read_slice(spec.find("axi_stream", name), bits) if has else "'0"
        pins |= {} if has else {f"out_{name}_o": ""}
    beat = shape.beat_values
    sizes = {
        "BeatValues": beat,
        "ValueBits": shape.llr_bits,
        "Beats": len(shape.taken[::beat]),
        "Frames": tags,
        "InValues": shape.values_in,
        "LaneBits": lane,
        "OutBits": out_bits,
        "Taken": _mask(shape.taken[::beat]),
        "Given": _mask(shape.given[::beat]),
    }
    flags = {
        "SignMagnitude": shape.sign_magnitude,
        "MsbFirst": spec.choice("axi_stream", "msb_first", "false", "true") == "true",
        "HasInReady": "ready" in inlet,
        "HasOutReady": "ready" in outlet,
        "HasOutLast": "last" in outlet,
    }
    settings = [f".{name}({value})" for name, value in sizes.items()]
    settings += [f".{name}(1'b{value:d})" for name, value in flags.items()]
    wires = [f".{name}({net})" for name, net in pins.items()]
    overrides, connections = (",\n      ".join(parts) for parts in (settings, [*wires, ".*"]))
    wiring.lines.append(f"axis_adapter #(\n      {overrides}\n  ) u_adapter (\n      {connections}\n  );")


def _mask(kept: NDArray[np.bool_]) -> str:
    return f"{len(kept)}'h{int.from_bytes(np.packbits(kept, bitorder='little').tobytes(), 'little'):x}"


def _stream(spec: Spec, wiring: Wiring, key: str, default: str) -> dict[str, Port]:
    """Find a stream's ports, by a prefix or by a table of names."""
    entry = spec.find("axi_stream", key, default)
    if isinstance(entry.value, dict):
        found = {signal: identifier(name) for signal, name in entry.table(_SIGNALS).items()}
    else:
        prefix = identifier(entry).removesuffix("_")
        spellings = {
            s: [prefix + joint + s for joint in ("_t", "t", "_", "")] for s in (*_SIGNALS, "keep", "strb")
        }
        found = {signal: name for signal, names in spellings.items() if (name := wiring.find(names))}
        found = {"data": f"{prefix}_tdata", "valid": f"{prefix}_tvalid", **found}
    if missing := {"data", "valid"} - found.keys():
        raise entry.error(f"{key} must name its {' and '.join(sorted(missing))}")
    against = {"input": "output", "output": "input"}[key]
    remedy = f"set {key} to the prefix of the stream's ports; "
    ports = {
        s: wiring.port(name, against if s == "ready" else key, entry, remedy) for s, name in found.items()
    }
    for signal, port in ports.items():
        if signal in ("keep", "strb") and key == "input":
            wiring.drive(port, "'1")
        elif signal in ("valid", "ready", "last"):
            wiring.require_width(port, [1])
    return ports


def _wire_clock_and_reset(spec: Spec, wiring: Wiring) -> None:
    clocks = spec.find("axi_stream", "clock", wiring.find(_CLOCKS) or _CLOCKS[0])
    for entry in clocks.items():
        wiring.drive(wiring.port(identifier(entry), "input", entry, "name it with clock; "), "clk_i")
    resets = {key: spec.find("axi_stream", key) for key in _RESETS if spec.has("axi_stream", key)}
    for key, usual in _RESETS.items():
        if not resets and (name := wiring.find(usual)):
            resets[key] = spec.find("axi_stream", key, name)
    if not resets:
        raise spec.root.child("axi_stream").error(
            "name the core's reset with reset, or reset_n if it is active low"
        )
    for key, entries in resets.items():
        for entry in entries.items():
            wiring.drive(
                wiring.port(identifier(entry), "input", entry), ("!" if key == "reset_n" else "") + "to_reset"
            )
