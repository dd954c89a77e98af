"""Make a failing case as short and plain as it will go."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace

from ldpc_rig.check.cases import Case

_SECONDS = 60
_TRIED_LIMITS = 64


def shrink(case: Case, fails: Callable[[Case], object], iterations: int) -> Case:
    """Find a smaller case that still fails.

    `iterations` is the limit if the RTL can be given a lower one, and otherwise 0.
    """
    deadline = time.monotonic() + _SECONDS
    while True:
        tries = (
            simpler
            for simpler in _simpler(case, iterations)
            if simpler != case and time.monotonic() < deadline
        )
        if (found := next(filter(fails, tries), None)) is None:
            return case
        case = found


def _simpler(case: Case, iterations: int) -> Iterator[Case]:
    yield from (replace(case, reset_at=None), replace(case, gap=0), replace(case, stall=0))
    yield replace(case, patient=False)
    frames = case.frames
    yield from (replace(case, frames=(frame,)) for frame in frames)
    size = len(frames) // 2
    while size:
        for start in range(0, len(frames), size):
            yield replace(case, frames=frames[:start] + frames[start + size :])
        size //= 2
    for limit in range(min(iterations if case.limit is None else case.limit, _TRIED_LIMITS)):
        yield replace(case, limit=limit)
