"""A stand-in for a decoder that has none of the optional ports, and answers in the same clock."""

from pathlib import Path

import numpy as np

from ldpc_rig.decoders import Decoder, Manifest
from ldpc_rig.decoders.settings import Setting, Stage
from ldpc_rig.files.values import whole_number
from ldpc_rig.frames import Decisions, ValueFormat


class Wire(Decoder):
    name = "wire"
    behaviour = 1

    def declared_settings(self):
        size = whole_number(1, 4096)
        return [
            Setting("iterations", 0, whole_number(0, 0), Stage.BUILD),
            Setting("bits", 1, whole_number(1, 8), Stage.BUILD),
            Setting("beat_values", 160, size, Stage.BUILD, affects_decisions=False),
            Setting("max_frame", 160, size, Stage.BUILD, affects_decisions=False),
            Setting("values_per_clock", 4, size, Stage.BUILD, affects_decisions=False),
        ]

    @property
    def value_format(self):
        bits = self.settings["bits"]
        return super().value_format if bits == 1 else ValueFormat(bits, 2**bits / 32)

    def reference(self, values, seeds, limit, trace=None):
        frames = len(values)
        return Decisions((values < 0).view(np.uint8), np.zeros(frames, np.uint16), np.zeros(frames, np.bool_))

    def manifest(self):
        settings = self.settings
        return Manifest(
            top="wire_decoder",
            sources=(Path(__file__).with_name("wire_decoder.sv"),),
            beat_values=settings["beat_values"],
            max_frame=settings["max_frame"],
            values_per_clock=settings["values_per_clock"],
            parameters={"BeatValues": settings["beat_values"], "ValueBits": settings["bits"]},
            ports=frozenset(),
        )

    def config_writes(self, limit):
        return []

    def worst_clocks(self, limit):
        return 0
