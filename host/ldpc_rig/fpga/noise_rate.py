"""Work out how fast a rig's generators can make the noise of one point."""

import math

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.decoders import Decoder
from ldpc_rig.frames.noise import DRAWS_PER_CALL, SEGMENT_BITS, Bins, Gaps, Noise
from ldpc_rig.rig.sizing import Sizing

_CELL_BITS = 11
"""As `CellBits` in `rig_pkg.sv`."""
_CLOCKS_TO_START_A_SCAN = 4


def noise_clocks(decoder: Decoder, sizing: Sizing, noise: Noise) -> float:
    """Return the mean clocks a frame that the rig would take if only its generators held it up."""
    assert isinstance(noise, Gaps | Bins)
    manifest, n = decoder.manifest(), decoder.code.binary.n
    beats = math.ceil(n / sizing.beat_values)
    padded = beats * sizing.beat_values
    if isinstance(noise, Gaps):
        calls = _bsc_calls(noise, n if manifest.fixed_code else padded, padded, sizing.group_bsc_generators)
        # A gap that spans a whole segment makes the later draws of its call needless.
        short_gap = float(noise.thresholds[-1]) / 2**32
        draws = sum(short_gap**earlier for earlier in range(DRAWS_PER_CALL))
    else:
        calls, draws = math.ceil(padded / (DRAWS_PER_CALL * sizing.group_generators)), DRAWS_PER_CALL
    clocks = calls * (1 + draws * _scan_clocks(noise.thresholds))
    if not sizing.side_cores:
        # The first generator makes each frame's hash too, and its seed.
        clocks += 2 if "seed" in manifest.ports else 1
    return max(clocks, beats) / sizing.groups


def _bsc_calls(noise: Gaps, length: int, padded: int, generators: int) -> float:
    """Count the calls of the busiest generator, which is the first: it has the most whole segments."""
    from scipy.stats import binom

    crossover = float(noise.thresholds[0]) / 2**32
    calls = 0.0
    for start in range(0, padded, generators * SEGMENT_BITS):
        # A segment takes one call, and another for every four errors.
        errors = np.arange(DRAWS_PER_CALL, SEGMENT_BITS, DRAWS_PER_CALL)
        bits = min(max(length - start, 0), SEGMENT_BITS)
        calls += 1 + float(binom.sf(errors - 1, bits, crossover).sum())
    return calls


def _scan_clocks(thresholds: NDArray[np.uint32]) -> float:
    """Return the mean clocks for which one draw stalls its generator. See `guided_search.sv`."""
    cell_size = 2 ** (32 - _CELL_BITS)
    cells, places = np.divmod(thresholds.astype(np.int64), cell_size)
    cells, places = cells[places > 0], places[places > 0]
    _, first, cell_of, counts = np.unique(cells, return_index=True, return_inverse=True, return_counts=True)
    clocks = np.ones(len(cells))
    clocks[first] = _CLOCKS_TO_START_A_SCAN
    passed = (cell_size - places) / 2**32
    return float((clocks * passed)[counts[cell_of] > 1].sum())
