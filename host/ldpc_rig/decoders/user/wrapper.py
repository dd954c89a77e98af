"""Generate the module that gives a user's core the port contract."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.decoders.core import Core, Streams
from ldpc_rig.decoders.manifest import port_declarations
from ldpc_rig.decoders.user.shape import Shape

TOP = "rig_user_decoder"


def wrapper(core: Core, shape: Shape, tags: int) -> str:
    packing = shape.packing
    converter = {
        "Values": shape.beat_values,
        "Bits": packing.llr_bits,
        "Negate": packing.negated,
        "SignMagnitude": packing.sign_magnitude,
    }
    body = [
        f"logic [{shape.beat_values}*{packing.llr_bits}-1:0] values;",
        _instance("llr_converter", "u_llrs", converter, {"values_i": "in_values_i", "values_o": "values"}),
        *core.lines,
    ]
    if core.streams:
        body += [*_setup(core.streams.setup_addresses), _adapter(core.streams, shape, tags)]
    ports = port_declarations(shape.ports, str(shape.beat_values), str(packing.llr_bits))
    text = "".join(f"  {line}\n" for line in body)
    return f"// Generated from the decoder's manifest.\nmodule {TOP} (\n{ports}\n);\n{text}endmodule\n"


def _instance(module: str, name: str, parameters: Mapping[str, object], pins: Mapping[str, str]) -> str:
    """Pins that are not listed go to nets of their own names."""
    literals = {
        key: f"1'b{value:d}" if isinstance(value, bool) else value for key, value in parameters.items()
    }
    overrides = ",\n      ".join(f".{key}({value})" for key, value in literals.items())
    connections = "".join(f".{pin}({net}),\n      " for pin, net in pins.items())
    return f"{module} #(\n      {overrides}\n  ) {name} (\n      {connections}.*\n  );"


def _setup(addresses: Sequence[int]) -> list[str]:
    if not addresses:
        return ["wire set_up = 1'b1;"]
    pins = {"core_rst_i": "to_reset", "done_o": "set_up"}
    pins |= {f"{signal}_o": f"to_{signal}" for signal in ("awvalid", "awaddr", "wvalid", "wdata", "bready")}
    pins |= {f"{signal}_i": f"from_{signal}" for signal in ("awready", "wready", "bvalid")}
    parameters = {"Writes": len(addresses), "Addresses": _words(addresses, 32)}
    return ["logic set_up;", _instance("lite_setup", "u_setup", parameters, pins)]


def _adapter(streams: Streams, shape: Shape, tags: int) -> str:
    packing, beat = shape.packing, shape.beat_values
    parameters = {
        "BeatValues": beat,
        "ValueBits": packing.llr_bits,
        "Beats": len(packing.taken[::beat]),
        "Frames": tags,
        "InValues": packing.values_in,
        "LaneBits": packing.lane_bits,
        "OutBits": packing.bits_out,
        "Taken": _mask(packing.taken[::beat]),
        "Given": _mask(packing.given[::beat]),
        "SignMagnitude": packing.sign_magnitude,
        "MsbFirst": packing.msb_first,
        "HasInReady": streams.has_in_ready,
        "HasOutReady": streams.has_out_ready,
        "HasOutLast": streams.has_out_last,
        "HasStatus": streams.has_status,
        "InWidth": streams.in_width,
        "InHeaderWords": len(streams.input_header),
        "InHeader": _words([*streams.input_header, 0], streams.in_width),
        "Words": packing.words_out,
        "HeaderWords": streams.header_words,
        "TrailerWords": streams.trailer_words,
        "IterationsAt": streams.iterations_at,
        "ConvergedAt": streams.converged_at,
    }
    pins = {
        "in_values_i": "values",
        "set_up_i": "set_up",
        "core_rst_o": "to_reset",
        **{f"s_{signal}_o": f"to_{signal}" for signal in ("data", "valid", "first", "last")},
        "s_ready_i": "from_ready",
        **{
            f"m_{signal}_i": f"from_{signal}"
            for signal in ("data", "valid", "last", "iterations", "converged")
        },
        "m_ready_o": "to_ready",
        "control_valid_o": "to_control_valid",
        "control_ready_i": "from_control_ready",
        **{f"status_{signal}_i": f"from_status_{signal}" for signal in ("valid", "iterations", "converged")},
        **{f"out_{name}_o": "" for name in ("iterations", "converged") if name not in shape.ports},
    }
    return _instance("axis_adapter", "u_adapter", parameters, pins)


def _words(words: Sequence[int], width: int) -> str:
    """Write a packed array, with the first word lowest."""
    return "{" + ", ".join(f"{width}'h{word:x}" for word in reversed(words)) + "}"


def _mask(kept: NDArray[np.bool_]) -> str:
    return f"{len(kept)}'h{int.from_bytes(np.packbits(kept, bitorder='little').tobytes(), 'little'):x}"
