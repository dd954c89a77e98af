"""A stand-in for a decoder that uses all of the port contract. `toy_decoder.sv` says what it does."""

from pathlib import Path

import numpy as np

from ldpc_rig.decoders import Decoder, Manifest
from ldpc_rig.decoders.settings import Setting, Stage
from ldpc_rig.files.values import one_of, whole_number
from ldpc_rig.frames import MAX_ITERATIONS, Decisions, ValueFormat
from ldpc_rig.threefry import halves

MISBEHAVIOURS = ("none", "lose", "freeze", "unknown-tag", "early-last", "missing-last")
_LONGEST_HOLD = 64


def _mix(x):
    x = (x ^ x >> np.uint32(16)) * np.uint32(0x9E3779B1)
    x = (x ^ x >> np.uint32(15)) * np.uint32(0x9E3779B1)
    return x ^ x >> np.uint32(16)


def misbehaving(misbehaviour, source, index):
    """The settings under which the RTL does that to frame `index`. The reference always behaves."""
    seed = int(source.frames(range(index, index + 1)).seeds[0])
    return {"misbehaviour": misbehaviour, "victim": seed % 2**32}


class Toy(Decoder):
    """A frame is right if the channel left it alone and it is not among the eighth that are spoilt."""

    name = "toy"
    behaviour = 1

    def declared_settings(self):
        word = whole_number(0, 2**32 - 1)
        return [
            Setting("iterations", 1500, whole_number(0, MAX_ITERATIONS), Stage.RUN),
            Setting("salt", 0x5EED5A17, word, Stage.RUN),
            Setting("bits", 4, whole_number(1, 8), Stage.BUILD),
            Setting("beat_values", 24, whole_number(1, 4096), Stage.BUILD, affects_decisions=False),
            Setting("max_frame", 1300, whole_number(1, 2**16), Stage.BUILD, affects_decisions=False),
            Setting("slots", 3, whole_number(1, 256), Stage.BUILD, affects_decisions=False),
            Setting("misbehaviour", "none", one_of(*MISBEHAVIOURS), Stage.RUN, affects_decisions=False),
            Setting("victim", 0, word, Stage.RUN, affects_decisions=False),
        ]

    @property
    def value_format(self):
        # An LLR of 16 would fill the range, so that on a BSC a sent bit differs from a known one.
        bits = self.settings["bits"]
        return ValueFormat(bits, 2**bits / 32)

    @property
    def stops_at_first_codeword(self):
        return False

    def reference(self, values, seeds, limit, trace=None):
        n = self.code.n
        unsigned = values.view(np.uint8) & np.uint8(2 ** self.settings["bits"] - 1)
        weighted = (unsigned * np.arange(1, 2 * n, 2, dtype=np.uint32)).sum(axis=1, dtype=np.uint32)
        low, high = halves(seeds)
        hashes = _mix(_mix(high ^ np.uint32(self.settings["salt"])) + low + weighted).astype(np.int64)

        bits = (values < 0).astype(np.uint8)
        spoilt = np.flatnonzero(hashes >> 11 & 7 == 0)
        bits[spoilt, (hashes[spoilt] >> 16) * n >> 16] ^= 1
        return Decisions(bits, np.minimum(hashes & 2047, limit).astype(np.uint16), hashes >> 14 & 3 != 0)

    def manifest(self):
        settings = self.settings
        return Manifest(
            top="toy_decoder",
            sources=(Path(__file__).with_name("toy_decoder.sv"),),
            beat_values=settings["beat_values"],
            max_frame=settings["max_frame"],
            frames_in_flight=settings["slots"],
            parameters={
                "BeatValues": settings["beat_values"],
                "ValueBits": settings["bits"],
                "MaxFrame": settings["max_frame"],
                "Slots": settings["slots"],
            },
        )

    def config_writes(self, limit):
        settings = self.settings
        misbehaviour = MISBEHAVIOURS.index(settings["misbehaviour"])
        return list(enumerate([limit, self.code.n, settings["salt"], misbehaviour, settings["victim"]]))

    def worst_clocks(self, limit):
        pauses = -(-self.code.n // self.settings["beat_values"])
        return _LONGEST_HOLD + self.settings["slots"] + pauses
