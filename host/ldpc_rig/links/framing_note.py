"""Say in a core's own transfers how it has misframed its output. Only a simulation can count those."""

import ctypes
from pathlib import Path

NOTE_SOURCE = Path(__file__).with_suffix(".cpp")
_KEYS = "bits_out, output_omits, header_words and trailer_words"


def framing_note(simulation: ctypes.CDLL) -> str:
    """Return nothing unless a core behind the adapter has done so since the last reset."""
    simulation.rig_noted_framing.restype = ctypes.POINTER(ctypes.c_int32)
    sent, expected = simulation.rig_noted_framing()[:2]
    if not expected:
        return ""
    if sent:
        seen = f"the core sent {sent} transfers where {expected} were expected"
    else:
        seen = f"the core sent the {expected} transfers that were expected, and no `last`"
    return f"{seen} (in its manifest, {_KEYS} say how many)"
