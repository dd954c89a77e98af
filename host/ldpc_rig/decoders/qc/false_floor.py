"""Find out whether a fixed-point format makes an error floor of its own, and what would cure it.

A check can only mend a wrong bit if its messages can outweigh that bit's LLR. See `docs/qc-decoders.md`.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.codes import Code, Mark
from ldpc_rig.decoders.qc import formats
from ldpc_rig.decoders.qc.arithmetic import Arithmetic


def floor_caveats(name: str, code: Code, arithmetic: Arithmetic, largest_error: int) -> list[str]:
    """Say whether this format makes a floor of its own.

    `largest_error` is the size of the largest wrong LLR that the decoder can get.
    """
    pattern = _unmendable_pattern(code, arithmetic, largest_error)
    if pattern is None:
        return []
    return [
        f"this format gives {name} an error floor of its own on {code.name}: a wrong LLR can reach "
        f"{largest_error} steps and a message reaches {formats.steady_message(code, arithmetic)}, so "
        f"{pattern} can never be mended. {_cure(code, arithmetic, largest_error)}"
    ]


def _cure(code: Code, arithmetic: Arithmetic, largest_error: int) -> str:
    """Name the settings that leave the messages room, with the word lengths as they are if possible."""
    bits, settings = arithmetic.bits or 0, []
    if arithmetic.sum_bits <= bits:
        arithmetic = replace(arithmetic, sum_bits=bits + 2)
        settings.append(f"sum_bits={arithmetic.sum_bits}")
    if _unmendable_pattern(code, arithmetic, largest_error):
        if bits == formats.DEFAULT_BITS and arithmetic.llr_scale == formats.plain_llr_scale(bits):
            llr_scale = formats.default_llr_scale(code, arithmetic)
            settings += [f"llr_scale={llr_scale:g}"] if llr_scale != arithmetic.llr_scale else []
            arithmetic = replace(arithmetic, llr_scale=llr_scale)
        if _unmendable_pattern(code, arithmetic, formats.safe_clip_steps(code, arithmetic)):
            return "No clip cures it: give the messages more bits, a larger scale or a smaller offset"
        settings.append(f"llr_clip={formats.safe_clip(code, arithmetic):g}")
    return f"To cure it, set {' '.join(settings)}"


def _unmendable_pattern(code: Code, arithmetic: Arithmetic, largest_error: int) -> str | None:
    """Describe one or two wrong bits that stay wrong for ever among right ones, if there are any."""
    message, check_degree = formats.steady_message(code, arithmetic), int(code.row_degrees.max())
    degrees = np.where(code.marks == Mark.SENT, code.column_degrees, 0)
    if not degrees.any() or not largest_error:
        return None
    lowest = int(degrees[degrees > 0].min())
    if lowest * message <= largest_error:
        return f"one wrong bit of degree {lowest}"
    for first, second in _neighbours(code, degrees):
        # Each gets full messages from its other checks, and what the other bit has left from the shared one.
        left = (second - 1) * message - largest_error
        shared = int(np.sign(left)) * arithmetic.answer(abs(left), check_degree)
        if (first - 1) * message + shared <= largest_error:
            return f"two wrong bits of degrees {first} and {second} in one check"
    return None


def _neighbours(code: Code, degrees: NDArray[np.int32]) -> list[tuple[int, int]]:
    """List the two lowest degrees of sent bits in each check, but for degree 1, which is tried alone."""
    pairs = set()
    for row in range(0, code.m, code.z):
        met = degrees[code.row_columns[code.row_starts[row] : code.row_starts[row + 1]]]
        if len(lowest := sorted(met[met > 1].tolist())) >= 2:
            pairs.add((lowest[0], lowest[1]))
    return sorted(pairs)
