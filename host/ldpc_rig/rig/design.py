"""Put a decoder, as its manifest describes it, into the rig."""

from dataclasses import dataclass
from pathlib import Path

from ldpc_rig.decoders import Decoder, Manifest
from ldpc_rig.decoders.manifest import OPTIONAL_PORTS, PORTS, port_declarations
from ldpc_rig.errors import InputError
from ldpc_rig.frames import POOL_SIZE
from ldpc_rig.rig.build_package import build_constants, build_package
from ldpc_rig.rig.description import Description
from ldpc_rig.rig.sizing import MAX_TAGS, Sizing, has_frame_registers, sized_for_simulation
from ldpc_rig.toolchain.cache import content_hash
from ldpc_rig.toolchain.design import Design, is_data, read_source
from ldpc_rig.toolchain.paths import rtl_root

_MAX_STREAM_WIDTH = 2048
_MAX_PADDED_FRAME = 2**23
_TAGS_IN_THE_RIG = 6
"""For the frames in a group's feeder and scorer, and the clock that a tag takes to come free."""
# It does not stop the simulation, so that a bench can name the frame.
_PORT_CHECKER = "  rig_port_checker #(DecoderValues * ValueBits, DecoderValues, 1'b0) u_port_checker (.*);"


@dataclass(frozen=True)
class RigDesign(Design):
    build_id: str
    description: Description
    sizing: Sizing


def rig_design(
    decoder: Decoder, *, lanes: int = 1, stream_width: int | None = None, sizing: Sizing | None = None
) -> RigDesign:
    """Generate the rig for a decoder. A `sizing` takes the place of `lanes`.

    Without one, and with no `stream_width`, it is the rig that simulates fastest.
    """
    manifest = decoder.manifest()
    sizing = sizing or sized_for_simulation(decoder, lanes)
    description = _describe(decoder, sizing, stream_width)
    root = rtl_root()
    own = [*(root / "common").glob("*.sv"), *(root / "rig").rglob("*.sv")]
    packages = sorted(path for path in own if path.stem.endswith("_pkg"))
    files = {
        "waivers.vlt": read_source(root / "rig" / "waivers.vlt"),
        "rig_build_pkg.sv": "",
        **{path.relative_to(root).as_posix(): read_source(path) for path in packages},
        **decoder_files(manifest),
        "rig_decoder.sv": _wrapper(manifest),
        **{path.relative_to(root).as_posix(): read_source(path) for path in sorted(own)},
    }
    constants = build_constants(decoder, sizing, description)
    build_id = content_hash([Design("rig", files).fingerprint, description.to_text(), *constants])[:16]
    files["rig_build_pkg.sv"] = build_package(constants, description, build_id)
    return RigDesign("rig", files, build_id, description, sizing)


def bare_design(decoder: Decoder) -> Design:
    """The decoder with its parameters and every port of the contract, and the checker in place of a rig."""
    manifest = decoder.manifest()
    sizes = {"DecoderValues": manifest.beat_values, "ValueBits": decoder.value_format.wire_bits}
    constants = "".join(f"  localparam int {name} = {value};\n" for name, value in sizes.items())
    files = {
        "rig_build_pkg.sv": f"package rig_build_pkg;\n{constants}endpackage\n",
        **common_files(),
        **port_checker_file(),
        **decoder_files(manifest),
        "rig_decoder.sv": _wrapper(manifest, _PORT_CHECKER),
    }
    return Design("rig_decoder", files)


def port_checker_file() -> dict[str, str]:
    name = "checks/rig_port_checker.sv"
    return {name: read_source(rtl_root() / name)}


def common_files() -> dict[str, str]:
    """What a decoder may use of the rig's modules, with the packages first."""
    paths = sorted((rtl_root() / "common").glob("*.sv"), key=lambda path: ("_pkg" not in path.stem, path))
    return {f"common/{path.name}": read_source(path) for path in paths}


def decoder_files(manifest: Manifest) -> dict[str, str]:
    files = {
        ("decoder/" if not is_data(name) else "") + Path(name).name: text
        for name, text in manifest.tables.items()
    }
    for number, path in enumerate(manifest.sources):
        name = f"decoder/{path.name}"
        files[f"decoder/{number}/{path.name}" if name in files else name] = read_source(path)
    return files


def _longest_frame(beat_values: int) -> int:
    """The codeword pool's addresses have 24 bits. So have lengths, which need room to be rounded up."""
    addresses_per_beat = POOL_SIZE << (-(-beat_values // 32) - 1).bit_length()
    return min(2**24 // addresses_per_beat, _MAX_PADDED_FRAME // beat_values) * beat_values


def _describe(decoder: Decoder, sizing: Sizing, stream_width: int | None) -> Description:
    manifest = decoder.manifest()
    if stream_width is not None and (stream_width < 32 or stream_width % 32):
        raise InputError(f"the streams' width must be a multiple of 32 bits, and {stream_width} is not")
    if manifest.max_frame > (longest := _longest_frame(sizing.beat_values)):
        raise InputError(
            f"with {sizing.beat_values} values in a beat the rig takes frames of up to {longest} bits; "
            f"lower the manifest's max_frame from {manifest.max_frame}"
        )
    lane_frames = manifest.frames_in_flight + (2 if has_frame_registers(manifest, sizing) else 0)
    beat_bits = sizing.beat_values * decoder.value_format.wire_bits
    return Description(
        decoder=decoder.name,
        behaviour=decoder.behaviour,
        settings=decoder.build_settings,
        code=decoder.code.fingerprint if manifest.fixed_code else None,
        value_bits=decoder.value_format.wire_bits,
        beat_values=sizing.beat_values,
        max_frame=manifest.max_frame,
        lanes=sizing.lanes,
        tags=min(lane_frames * sizing.group_lanes + _TAGS_IN_THE_RIG, MAX_TAGS),
        noise_engines=sizing.generators,
        stream_width=stream_width or min(-(-beat_bits // 32) * 32, _MAX_STREAM_WIDTH),
        groups=sizing.groups,
        sources=sizing.sources,
    )


def _wrapper(manifest: Manifest, *more_lines: str) -> str:
    """Write `rig_decoder`: the decoder with its parameters, and with every port of the contract."""
    absent = [port for port in PORTS if port[3] and port[3] not in manifest.ports]
    parameters = ", ".join(f".{name}({value:d})" for name, value in manifest.parameters.items())
    connections = ",\n".join(f"      .{port[2]}" for port in PORTS if port not in absent)
    lines = [
        "// Generated from the decoder's manifest.",
        "module rig_decoder\n  import rig_build_pkg::*;\n(",
        port_declarations(OPTIONAL_PORTS, "DecoderValues", "ValueBits"),
        ");",
        f"  {manifest.top} {f'#({parameters}) ' if parameters else ''}u_decoder (\n{connections}\n  );",
        *(f"  assign {name} = '0;" for direction, _, name, _ in absent if direction == "output"),
        *more_lines,
        "endmodule",
    ]
    return "\n".join(lines) + "\n"
