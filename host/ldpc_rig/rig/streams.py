"""Frames as they lie on the two streams, and tables as the rig stores them. See `docs/rig.md`."""

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.frames import Decisions, ValueFormat, Values
from ldpc_rig.rig.description import Description

_HEADER_BITS = 128
_OUTCOME_BITS = 81


def packed_beats(bits: NDArray[np.uint8], beat_bits: int, beat_bytes: int) -> NDArray[np.uint8]:
    """Cut each row into beats, and pack each beat, lowest bit first, into `beat_bytes` bytes."""
    if bits.shape[1] % beat_bits:
        bits = np.pad(bits, ((0, 0), (0, -bits.shape[1] % beat_bits)))
    octets = np.packbits(bits.reshape(len(bits), -1, beat_bits), axis=2, bitorder="little")
    beats = np.zeros((*octets.shape[:2], beat_bytes), np.uint8)
    beats[:, :, : octets.shape[2]] = octets
    return beats


class StreamFormat:
    def __init__(self, description: Description, n: int) -> None:
        self._description = description
        self._n = n
        self.beats = -(-n // description.beat_values)
        self._out_beat_bytes = self._padded_bytes(description.beat_values)
        self.out_frame_bytes = self.beats * self._out_beat_bytes + self._padded_bytes(_OUTCOME_BITS)

    def _padded_bytes(self, bits: int) -> int:
        width = self._description.stream_width
        return -(-bits // width) * width // 8

    def pack(
        self,
        value_format: ValueFormat,
        indices: NDArray[np.uint64],
        values: Values,
        seeds: NDArray[np.uint64],
    ) -> NDArray[np.uint8]:
        header = np.zeros((len(values), self._padded_bytes(_HEADER_BITS)), np.uint8)
        header[:, :16] = np.stack([indices, seeds], axis=1).astype("<u8").view(np.uint8)
        beat_bits = self._description.beat_values * value_format.wire_bits
        beats = packed_beats(value_format.to_wires(values), beat_bits, self._padded_bytes(beat_bits))
        return np.hstack([header, beats.reshape(len(values), -1)]).ravel()

    def unpack(self, stream: NDArray[np.uint8]) -> tuple[NDArray[np.uint64], Decisions]:
        """The frames' indices in ascending order, and their decisions."""
        frames: NDArray[np.uint8] = stream.reshape(-1, self.out_frame_bytes)
        split = self.beats * self._out_beat_bytes
        indices = np.ascontiguousarray(frames[:, split : split + 8]).view("<u8")[:, 0]
        order = np.argsort(indices, kind="stable")
        frames = frames[order]
        beats = frames[:, :split].reshape(len(frames), self.beats, -1)
        bits = np.unpackbits(beats, axis=2, count=self._description.beat_values, bitorder="little")
        return indices[order], Decisions(
            bits=bits.reshape(len(frames), -1)[:, : self._n],
            iterations=np.ascontiguousarray(frames[:, split + 8 : split + 10]).view("<u2")[:, 0],
            converged=(frames[:, split + 10] & 1).astype(np.bool_),
        )
