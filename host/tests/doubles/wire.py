"""A stand-in for a decoder that has none of the optional ports, and answers in the same clock."""

from pathlib import Path

import numpy as np

from ldpc_rig.decoders import Decoder, Manifest
from ldpc_rig.decoders.settings import Setting, Stage, whole_number
from ldpc_rig.frames import Decisions

_LONGEST_FRAME = 160


class Wire(Decoder):
    name = "wire"
    behaviour = 1

    def declared_settings(self):
        return [Setting("iterations", 0, whole_number(0, 0), Stage.BUILD)]

    def reference(self, values, seeds, limit, trace=None):
        frames = len(values)
        return Decisions((values < 0).view(np.uint8), np.zeros(frames, np.uint16), np.zeros(frames, np.bool_))

    def manifest(self):
        return Manifest(
            top="wire_decoder",
            sources=(Path(__file__).with_name("wire_decoder.sv"),),
            beat_values=_LONGEST_FRAME,
            max_frame=_LONGEST_FRAME,
            parameters={"BeatValues": _LONGEST_FRAME},
            ports=frozenset(),
        )

    def config_writes(self, limit):
        return []

    def worst_clocks(self, limit):
        return 0
