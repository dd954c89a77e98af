"""What the benches of a bare decoder share. The contract's rules are in `rtl/checks/rig_port_checker.sv`."""

from ldpc_rig.decoders import Decoder
from ldpc_rig.rig.sizing import MAX_TAGS

_PATIENCE, _SLACK_CLOCKS = 4, 2000


def most_in_flight(decoder: Decoder) -> int:
    """Return one frame more than the decoder holds, so that a frame waits at its door."""
    return min(decoder.manifest().frames_in_flight + 1, MAX_TAGS)


def patience_clocks(decoder: Decoder, limit: int, beats: int, in_flight: int) -> int:
    """How long nothing may move before a frame counts as lost."""
    return _PATIENCE * in_flight * (decoder.worst_clocks(limit) + 2 * beats) + _SLACK_CLOCKS


def breach_text(packed: int, frame: str) -> str:
    """Say in words which rule was broken.

    `packed` is the checker's `breach`: a string as SystemVerilog packs one, with its end lowest.
    """
    text = packed.to_bytes(-(-packed.bit_length() // 8), "big").decode("ascii")
    return f"{text}, at {frame}" if frame else text
