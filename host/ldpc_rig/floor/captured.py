"""A user's own frames: LLRs, and the words that were sent."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.decoders import Decoder
from ldpc_rig.engines import Placement
from ldpc_rig.engines.given_frames import given_frames, tuned_to
from ldpc_rig.errors import InputError
from ldpc_rig.floor.budget import Budget
from ldpc_rig.floor.failures import Analysis, analyse
from ldpc_rig.frames import Frames


def analyse_captured(
    title: str,
    decoder: Decoder,
    placement: Placement,
    llrs: NDArray[np.float64],
    sent: NDArray[np.uint8],
    seed: int,
    budget: Budget | None = None,
    workers: int = 1,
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

    def unquantised(floating: Decoder, failed: Frames) -> Frames:
        inputs = tuned_to(floating, llrs)[1][failed.indices.astype(np.intp)]
        return replace(failed, values=floating.value_format.from_llrs(inputs))

    return analyse(
        title,
        decoder,
        placement,
        lambda part: frames[part.start : part.stop],
        len(llrs),
        unquantised=unquantised,
        budget=budget,
        workers=workers,
    )
