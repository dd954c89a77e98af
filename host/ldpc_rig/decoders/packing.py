"""How a frame's values and bits lie in the transfers of a decoder's own ports."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.frames import Values

Wires = NDArray[np.uint8]
"""Frames by transfers by wires, with the lowest wire first."""


@dataclass(frozen=True)
class Packing:
    llr_bits: int | None
    """None in floating point, which has no wires."""
    taken: NDArray[np.bool_]
    given: NDArray[np.bool_]
    """Which columns go in, and which come out."""
    values_in: int = 1
    bits_out: int = 1
    """Both are in one transfer."""
    lane_bits: int = 1
    """The room of each value."""
    sign_magnitude: bool = False
    negated: bool = False
    """Whether a positive LLR means bit 1."""
    msb_first: bool = False

    @property
    def words_in(self) -> int:
        return -(-int(self.taken.sum()) // self.values_in)

    @property
    def words_out(self) -> int:
        return -(-int(self.given.sum()) // self.bits_out)

    def llrs(self, values: Values) -> Values:
        """Turn the rig's values into the numbers that the core gets."""
        llrs = values[:, self.taken]
        if self.llr_bits == 1:
            return ~llrs if self.negated else llrs
        signed = -llrs if self.negated else llrs
        if self.llr_bits is None:
            return signed
        # The most negative value is its own negative, and in sign-magnitude its wires are those of -0.
        lowest = -(1 << self.llr_bits - 1)
        return np.where(llrs == lowest, np.int8(0 if self.sign_magnitude else lowest), signed)

    def input_wires(self, llrs: Values) -> Wires:
        assert self.llr_bits
        lanes = llrs.astype(np.int8)
        if self.sign_magnitude and self.llr_bits > 1:
            lanes = np.abs(lanes) | (lanes < 0).view(np.int8) << self.llr_bits - 1
        own = np.unpackbits(lanes.view(np.uint8)[..., None], axis=2, count=self.llr_bits, bitorder="little")
        extension = ((0, 0), (0, 0), (0, self.lane_bits - self.llr_bits))
        return self._grouped(
            np.pad(own, extension) if self.sign_magnitude else np.pad(own, extension, "edge"), self.values_in
        )

    def output_wires(self, bits: NDArray[np.uint8]) -> Wires:
        return self._grouped(bits[..., None], self.bits_out)

    def bits(self, wires: Wires) -> NDArray[np.uint8]:
        """Undo `output_wires`."""
        ordered = wires[:, :, ::-1] if self.msb_first else wires
        return ordered.reshape(len(wires), -1)[:, : int(self.given.sum())]

    def _grouped(self, lanes: NDArray[np.uint8], count: int) -> Wires:
        frames, length, width = lanes.shape
        whole = np.pad(lanes, ((0, 0), (0, -length % count), (0, 0))).reshape(frames, -1, count, width)
        return (whole[:, :, ::-1] if self.msb_first else whole).reshape(frames, -1, count * width)
