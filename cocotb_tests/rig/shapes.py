"""Rigs of any shape around the toy decoder, since most modules take their sizes from `rig_build_pkg`."""

import functools
from dataclasses import dataclass, replace
from decimal import Decimal

from cocotb_tests.runner import simulate
from ldpc_rig.frames import Awgn, Bsc, FrameSource
from ldpc_rig.rig import rig_design
from ldpc_rig.rig.sizing import Sizing, sources_for
from tests.doubles.marked_codes import marked_code
from tests.doubles.toy import Toy


class BuiltInToy(Toy):
    """The toy, as a decoder whose code is built in."""

    def manifest(self):
        return replace(super().manifest(), fixed_code=True)


@dataclass(frozen=True)
class Shape:
    """Without a `max_frame` the code is built in. With `whole_frames` the decoder takes it in one beat."""

    n: int = 32
    bits: int = 3
    beat_values: int = 24
    max_frame: int | None = None
    whole_frames: bool = False
    punctured: int = 3
    all_sent: bool = False
    slots: int = 2
    lanes: int = 1
    groups: int = 1
    generators: int = 1
    only: str | None = None
    window_values: int | None = None
    side_cores: int = 1
    dsp_cores: int = 0
    stream_width: int = 32

    @functools.cached_property
    def code(self):
        return (
            marked_code(self.n, punctured=0, known=0)
            if self.all_sent
            else marked_code(self.n, punctured=self.punctured)
        )

    @property
    def decoder(self):
        settings = {
            "iterations": 20,
            "bits": self.bits,
            "beat_values": self.n if self.whole_frames else self.beat_values,
            "max_frame": self.max_frame or self.n,
            "slots": self.slots,
        }
        return (Toy if self.max_frame else BuiltInToy)(self.code, settings)

    @property
    def sizing(self):
        return Sizing(
            self.lanes,
            self.groups,
            self.generators,
            sources_for(self.only),
            self.beat_values,
            self.window_values or self.beat_values,
            self.side_cores,
            self.dsp_cores,
        )

    @property
    def beats(self):
        """Of the code's frames."""
        return -(-self.n // self.beat_values)

    @property
    def max_beats(self):
        return -(-(self.max_frame or self.n) // self.beat_values)

    @property
    def beat_bits(self):
        """The width of `beat_t`."""
        return max((self.max_beats - 1).bit_length(), 1)

    @property
    def weight_bits(self):
        return (self.max_beats * self.beat_values).bit_length()

    @property
    def counts_at_source(self):
        """The shapes in use meet the other conditions whenever they meet these."""
        return self.all_sent and self.only == "bsc"

    def bsc(self, crossover):
        return FrameSource.create(self.code, Bsc(Decimal(crossover)), self.decoder.value_format)

    def awgn(self, ebn0):
        return FrameSource.create(self.code, Awgn(Decimal(ebn0), self.code.rate), self.decoder.value_format)

    def design(self):
        return rig_design(self.decoder, stream_width=self.stream_width, sizing=self.sizing)

    def simulate(self, test_module, top, **parameters):
        """The tests get the shape from `current_case`."""
        simulate(test_module, top, design=self.design(), case=self, **parameters)
