"""What a standard says of a code beyond H and its marks. Few codes need it."""

import struct
from dataclasses import dataclass

import numpy as np

from ldpc_rig.codes.sparse import Adjacency, Indices, read_only

PADDING = -1
"""In an order of transmission, a bit that is sent and carries nothing."""

_HEADER = struct.Struct("<3I")


@dataclass(frozen=True, eq=False)
class Usage:
    order: Indices
    """The column of each bit that is sent, in turn. A column may be sent several times."""
    transmissions: int = 1
    """The order is so many parts of one length."""
    encoder_checks: tuple[Indices, ...] = ()
    """More checks, each as its columns, that every word satisfies and that no decoder uses."""

    def rows_with_checks(self, rows: Adjacency) -> Adjacency:
        degrees = np.cumsum([len(check) for check in self.encoder_checks], dtype=np.int32)
        starts = np.concatenate([rows.starts, rows.starts[-1] + degrees])
        return Adjacency(read_only(starts), read_only(np.concatenate([rows.members, *self.encoder_checks])))

    def to_bytes(self) -> bytes:
        lengths = np.array([len(check) for check in self.encoder_checks], np.int32)
        numbers = np.concatenate([self.order, lengths, *self.encoder_checks]).astype("<i4")
        return _HEADER.pack(len(self.order), self.transmissions, len(lengths)) + numbers.tobytes()

    @classmethod
    def from_bytes(cls, data: bytes, columns: int) -> "Usage":
        """Raise ValueError if the data is damaged."""
        sent, transmissions, checks = _HEADER.unpack_from(data)
        numbers = np.frombuffer(data, "<i4", offset=_HEADER.size).astype(np.int32)
        order, lengths, members = np.split(numbers, [sent, sent + checks])
        is_within = order.min() >= PADDING and max(order.max(), members.max(initial=0)) < columns
        if (
            len(lengths) != checks
            or lengths.sum() != len(members)
            or not is_within
            or sent % max(transmissions, 1)
        ):
            raise ValueError("impossible order of transmission")
        return cls(read_only(order), transmissions, tuple(np.split(members, np.cumsum(lengths))[:-1]))
