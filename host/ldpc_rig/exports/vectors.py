"""Chosen frames as the decoder gets them, with what the model makes of them."""

import contextlib
import io
import re
from collections.abc import Iterable
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.campaign import quantities
from ldpc_rig.decoders import Decoder
from ldpc_rig.engines import Placement
from ldpc_rig.engines.engine import batches
from ldpc_rig.errors import InputError
from ldpc_rig.files.writing import write_bytes
from ldpc_rig.frames import Decisions, Frames, FrameSource, Values

ARRAY_SUFFIXES = (".npz", ".mat")
DEFAULT_FRAMES = 100
_MOST_VALUES = 1 << 27

IndicesLike = int | str | Iterable[int]


@dataclass(frozen=True)
class Vectors:
    """Each array has a frame a row. A user's core may leave some columns out, and so do these."""

    index: NDArray[np.uint64]
    llrs: Values
    sent: NDArray[np.uint8]
    bits: NDArray[np.uint8]
    iterations: NDArray[np.uint16]
    converged: NDArray[np.bool_]
    seeds: NDArray[np.uint64]
    """For the decoder's own randomness."""
    counted: NDArray[np.bool_]
    """One row for all frames: the bits whose errors count."""

    def keys(self) -> list[str]:
        """List the arrays. With this and indexing, it reads like the file that holds them."""
        return [field.name for field in fields(self)]

    def __getitem__(self, name: str) -> NDArray[Any]:
        return np.asarray(vars(self)[name])

    def wrong(self, bits: NDArray[np.uint8]) -> NDArray[np.bool_]:
        return np.asarray((bits != self.sent) & self.counted)


def read_indices(indices: IndicesLike, n: int) -> NDArray[np.uint64]:
    """Read numbers, or text such as `5,9,100:199`, in which a range includes its end."""
    if isinstance(indices, range) and indices.step == 1:
        ends = [(quantities.index(indices.start), quantities.index(indices.stop - 1))] if indices else []
    elif isinstance(indices, str):
        parts = [
            part.partition(":") for part in re.split(r"[,\s]+", re.sub(r"\s*:\s*", ":", indices.strip(", ")))
        ]
        ends = [
            (quantities.index(first), quantities.index(last if colon else first))
            for first, colon, last in parts
        ]
    else:
        ends = [
            (quantities.index(index),) * 2
            for index in (indices if isinstance(indices, Iterable) else [indices])
        ]
    if not ends or any(last < first for first, last in ends):
        raise InputError(
            "that names no frame; give indices, or a range from its first to its last, such as 0:99"
        )
    if (frames := sum(last - first + 1 for first, last in ends)) * n > _MOST_VALUES:
        raise InputError(
            f"{frames} frames are past the limit of {_MOST_VALUES // n} for this code; take them in parts"
        )
    return np.concatenate(
        [np.uint64(first) + np.arange(last - first + 1, dtype=np.uint64) for first, last in ends]
    )


def make_vectors(decoder: Decoder, source: FrameSource, indices: NDArray[np.uint64]) -> Vectors:
    """`decoder` is as it runs at the source's point. Where it has no model, its simulated RTL decides."""
    parts, decisions = [], Decisions.zeros(len(indices), source.code.n)
    with contextlib.closing(Placement().open(decoder)) as engine:
        for batch in batches(range(len(indices)), source.code.n):
            rows = slice(batch.start, batch.stop)
            parts.append(source.frames(indices[rows]))
            decisions[rows] = engine.decode(parts[-1].values, parts[-1].seeds, decoder.iteration_limit)
    frames, packing = Frames.joined(parts), decoder.packing()
    return Vectors(
        index=frames.indices,
        llrs=packing.llrs(frames.values),
        sent=frames.words[:, packing.given],
        bits=decisions.bits[:, packing.given],
        iterations=decisions.iterations,
        converged=decisions.converged,
        seeds=frames.seeds,
        counted=source.counted[packing.given],
    )


def write_arrays(vectors: Vectors, path: Path) -> None:
    content, arrays = io.BytesIO(), vars(vectors)
    if path.suffix.lower() == ".mat":
        from scipy.io import savemat

        savemat(content, arrays | {"counted": vectors.counted[None]}, do_compression=True, oned_as="column")
    else:
        np.savez_compressed(content, **arrays)
    write_bytes(path, content.getvalue())
