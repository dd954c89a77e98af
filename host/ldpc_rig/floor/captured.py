"""A user's own frames: LLRs, and the words that were sent."""

import contextlib
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.decoders import Decoder
from ldpc_rig.engines import Placement
from ldpc_rig.engines.engine import batches
from ldpc_rig.engines.given_frames import given_frames
from ldpc_rig.errors import InputError
from ldpc_rig.floor.failures import Analysis, analyse, wrong_bits
from ldpc_rig.frames import Frames


def analyse_captured(
    title: str,
    decoder: Decoder,
    placement: Placement,
    llrs: NDArray[np.float64],
    sent: NDArray[np.uint8],
    seed: int,
) -> Analysis:
    code = decoder.code.binary
    if len(sent) not in (1, len(llrs)):
        raise InputError(
            f"there are {len(llrs)} frames of LLRs and {len(sent)} sent words; give one for each, or one"
        )
    wrong = np.flatnonzero(code.syndrome(sent).any(axis=1))
    if len(wrong):
        row = wrong[0]
        raise InputError(
            f"sent word {row} is not a codeword of {code.name}; check the code and the order of its bits"
        )
    decoder, values, seeds = given_frames(decoder, llrs, seed)
    frames = Frames(np.arange(len(llrs), dtype=np.uint64), np.broadcast_to(sent, llrs.shape), values, seeds)
    with contextlib.closing(placement.open(decoder)) as engine:
        parts = (frames[part.start : part.stop] for part in batches(range(len(llrs)), code.n))
        failed = (part[np.flatnonzero(wrong_bits(decoder, engine, part).any(axis=1))] for part in parts)
        analysis = analyse(title, decoder, engine, (part for part in failed if len(part.seeds)))
    return replace(analysis, frames=len(llrs))
