"""Read a user's core for one code and its settings, and connect its ports."""

from collections.abc import Mapping
from dataclasses import replace

from ldpc_rig.codes import Code
from ldpc_rig.decoders.core import VHDL_SHELL, Core
from ldpc_rig.decoders.manifest import PORTS
from ldpc_rig.decoders.packages import table
from ldpc_rig.decoders.user import vhdl
from ldpc_rig.decoders.user.elaboration import elaborate
from ldpc_rig.decoders.user.expressions import evaluate
from ldpc_rig.decoders.user.shape import Shape
from ldpc_rig.decoders.user.sources import Sources
from ldpc_rig.decoders.user.spec import Spec, identifier
from ldpc_rig.decoders.user.stream_ports import StreamPorts
from ldpc_rig.decoders.user.wiring import Wiring


def connected_core(spec: Spec, shape: Shape, code: Code, names: Mapping[str, int]) -> Core:
    assert spec.sources
    sources, original = spec.sources, None
    values = {
        identifier(entry, name): evaluate(entry, names)
        for name, entry in spec.find("rtl", "parameters", {}).table().items()
    }
    package = identifier(spec.find("rtl", "code_package")) if spec.has("rtl", "code_package") else None
    if sources.vhdl:
        converted = vhdl.convert(
            sources, values, vhdl.code_package(package, *_code_tables(code)) if package else None
        )
        sources, original = replace(sources, top=VHDL_SHELL, text=converted.verilog), converted.original
        parameters, packages = {}, {}
    else:
        parameters = {name: literal(value, sources) for name, value in values.items()}
        packages = {"rig_user_code.sv": _code_package(package, code)} if package else {}
    elaborated = elaborate(sources, parameters, packages)
    ports = elaborated.ports
    if sources.vhdl:
        ports = {name: replace(port, where=converted.where) for name, port in ports.items()}

    wiring, streams = Wiring(spec, ports), None
    if spec.has("contract"):
        _connect_contract(spec, shape, wiring)
    else:
        streams = StreamPorts(spec, shape.packing, wiring, names).connect()
    overrides = ", ".join(f".{name}({value})" for name, value in parameters.items())
    connections = ",\n      ".join(wiring.connections(names))
    instance = f"{sources.top} {f'#({overrides}) ' if overrides else ''}u_core (\n      {connections}\n  );"
    used = [port for port in ports.values() if port.name in wiring.nets]
    return Core(
        files={**elaborated.files, **sources.data},
        lines=[*wiring.lines, instance],
        streams=streams,
        inputs={port.name: port.width or 0 for port in used if port.direction == "input"},
        outputs={port.name: port.width or 0 for port in used if port.direction == "output"},
        clocks=wiring.clocks,
        is_vhdl=bool(sources.vhdl),
        vhdl=original,
    )


def literal(value: int | str, sources: Sources) -> str:
    if isinstance(value, str):
        text = sources.data_names.get(value, value).encode()
        return (
            '"'
            + "".join(chr(c) if 31 < c < 127 and chr(c) not in '"\\' else f"\\{c:03o}" for c in text)
            + '"'
        )
    width = value.bit_length() + 1
    return str(value) if width <= 32 else f"{width}'sh{value % (1 << width):x}"


def _code_tables(code: Code) -> tuple[dict[str, int], dict[str, list[int]]]:
    lists = {"RowStart": code.row_starts, "RowColumn": code.row_columns}
    lists |= {"ColumnStart": code.column_starts, "ColumnRow": code.column_rows}
    sizes = {"N": code.n, "M": code.m, "Z": code.z, "Edges": code.edges}
    return sizes, {title: values.tolist() for title, values in lists.items()}


def _code_package(name: str, code: Code) -> str:
    sizes, lists = _code_tables(code)
    lines = [
        *(f"  localparam int {size} = {value};" for size, value in sizes.items()),
        *(table(title, values) for title, values in lists.items()),
    ]
    return "\n".join([f"// Generated from the code.\npackage {name};", *lines, "endpackage\n"])


def _connect_contract(spec: Spec, shape: Shape, wiring: Wiring) -> None:
    blame, values, llr_bits = spec.root.child("contract"), shape.packing.values_in, shape.packing.lane_bits
    for direction, width, name, group in PORTS:
        if group and group not in shape.ports:
            continue
        remedy = f'leave "{group}" out of ports; ' if group else "for other ports use [axi_stream]; "
        port = wiring.port(name, direction, blame, remedy)
        bits = {"W": values, "W*B": values * llr_bits}.get(width) or int(width)
        reason = f", as the manifest has beat_values = {values}" + (
            f" and bits = {llr_bits}" if "B" in width else ""
        )
        wiring.require_width(port, [bits], reason if "W" in width else " in the port contract")
        if direction == "input":
            wiring.drive(port, "values" if name == "in_values_i" else name)
        else:
            wiring.lines.append(f"assign {name} = {wiring.read(port)};")
