"""The register writes that load a decoder's settings, a code's marks and a point's tables."""

import enum
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.codes import Code, Mark
from ldpc_rig.frames import FrameSource
from ldpc_rig.frames.noise import Bins, Gaps
from ldpc_rig.links import Access
from ldpc_rig.rig import registers as regs
from ldpc_rig.rig.streams import packed_beats


class TableId(enum.IntEnum):
    """The tables that the host can write, numbered as `target_e` in `rig_pkg.sv`."""

    DECODER = 0
    THRESHOLDS = 1
    POOL = 2
    SENT = 3
    KNOWN = 4
    COUNTED = 5
    INFO = 6
    BINS = 7


def table_writes(target: TableId, entries: Iterable[tuple[int, int]]) -> list[Access]:
    """The address rises by itself, so it is written only where the entries jump."""
    accesses: list[Access] = []
    following = None
    for address, word in entries:
        if address != following:
            accesses += regs.TABLE_ADDRESS.write(regs.TABLE_ADDRESS_TARGET.put(target) | address)
        accesses += regs.TABLE_DATA.write(word)
        following = address + 1
    return accesses


def _plane_writes(target: TableId, planes: NDArray[np.uint8], beat_values: int) -> list[Access]:
    """A row of the table is one beat of one plane, with the planes of a beat next to each other."""
    words = -(-beat_values // 32)
    rows = packed_beats(planes, beat_values, 4 * words).view("<u4").swapaxes(0, 1).reshape(-1, words)
    addresses = (np.arange(len(rows))[:, None] << (words - 1).bit_length()) + np.arange(words)
    return table_writes(target, zip(addresses.ravel().tolist(), rows.ravel().tolist(), strict=True))


def mark_planes(code: Code, counted: NDArray[np.bool_] | None) -> dict[TableId, NDArray[np.bool_]]:
    """Return the bits of each mark. No bit is `counted` for frames whose word sent is not known."""
    info = np.zeros(code.n, np.bool_)
    info[code.info_positions] = counted is not None
    return {
        TableId.SENT: code.marks == Mark.SENT,
        TableId.KNOWN: code.marks == Mark.KNOWN,
        TableId.COUNTED: info if counted is None else counted,
        TableId.INFO: info,
    }


def mark_writes(code: Code, beat_values: int, counted: NDArray[np.bool_] | None) -> Sequence[Access]:
    return [
        access
        for target, plane in mark_planes(code, counted).items()
        for access in _plane_writes(target, plane[None].view(np.uint8), beat_values)
    ]


def key_value(source: FrameSource) -> int:
    return sum(word << 32 * i for i, word in enumerate(source.key))


def point_tables(source: FrameSource, beat_values: int) -> dict[str, Sequence[Access]]:
    """Return a point's tables by the part of the rig that they fill, so that one already there can be left
    out.
    """
    noise = source.noise
    target = TableId.BINS if isinstance(noise, Bins) else TableId.THRESHOLDS
    # Any other noise comes from the host.
    thresholds = noise.thresholds.tolist() if isinstance(noise, Bins | Gaps) else []
    return {
        "key": regs.KEY.write(key_value(source)),
        "noise": table_writes(target, enumerate(thresholds)),
        "pool": _plane_writes(TableId.POOL, source.pool, beat_values),
        "marks": mark_writes(source.code, beat_values, source.counted),
    }


def point_writes(source: FrameSource, beat_values: int) -> Sequence[Access]:
    return [access for writes in point_tables(source, beat_values).values() for access in writes]
