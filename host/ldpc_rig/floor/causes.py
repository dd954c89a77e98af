"""Say what makes frames fail: the fixed-point format, the iteration limit, or the code and the algorithm."""

import contextlib
from collections import Counter
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.decoders import Decoder
from ldpc_rig.engines import Placement
from ldpc_rig.errors import InputError
from ldpc_rig.frames import Frames
from ldpc_rig.frames.decisions import MAX_ITERATIONS

CAUSES = ("format", "limit", "code")
MORE_ITERATIONS = 10
"""So many times the limit."""

Unquantised = Callable[[Decoder, Frames], Frames]
"""It gives the same frames with the values that a floating-point decoder would get."""


def count_causes(
    decoder: Decoder, placement: Placement, failed: Frames, unquantised: Unquantised
) -> Counter[str]:
    """Count failures by the first change that mends them: floating point, more iterations, or neither."""
    software = placement if not placement.is_rtl else Placement()
    floating = decoder.in_floating_point()
    left = np.arange(len(failed.seeds))
    versions = [(decoder, failed)]
    causes = Counter[str]()
    if floating:
        versions.append((floating, unquantised(floating, failed)))
        left = _still_failing(floating, software, versions[-1][1], left)
        causes["format"] = len(failed.seeds) - len(left)
    unmended = len(left)
    limit = min(MORE_ITERATIONS * max(decoder.iteration_limit, 1), MAX_ITERATIONS)
    # A user's decoder may not allow so many, and then the limit is not listed as a cause.
    with contextlib.suppress(InputError):
        for version, frames in versions:
            patient = version.with_settings(version.settings | {"iterations": limit})
            left = _still_failing(patient, software, frames, left)
        causes["limit"] = unmended - len(left)
    causes["code"] = len(left)
    return causes


def _still_failing(
    decoder: Decoder, placement: Placement, frames: Frames, rows: NDArray[np.intp]
) -> NDArray[np.intp]:
    if not len(rows):
        return rows
    tried = frames[rows]
    decided = placement.open(decoder).decode(tried.values, tried.seeds, decoder.iteration_limit)
    wrong = (decided.bits != tried.words) & decoder.value_format.counted(decoder.code)
    return np.asarray(rows[wrong.any(axis=1)])
