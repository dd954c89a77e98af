"""Run the steps of `check` side by side. They get processes, since a reference may hold the interpreter."""

import contextlib
import multiprocessing
import signal
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import NamedTuple

from ldpc_rig.check.regression import Regression
from ldpc_rig.errors import DecoderFault, ToolError


class Ending(NamedTuple):
    found: str | DecoderFault
    seconds: float


def timed(step: Callable[[], str]) -> Ending:
    started = time.monotonic()
    try:
        found: str | DecoderFault = step()
    except DecoderFault as fault:
        found = fault
    return Ending(found, time.monotonic() - started)


def _run_step(regression: Regression, seed: int, name: str) -> Ending:
    return timed(dict(regression.steps(seed))[name])


@contextlib.contextmanager
def step_runner(
    regression: Regression, workers: int
) -> Iterator[Callable[[int, Sequence[str]], Iterator[Ending]]]:
    """Yield a function that runs the named steps with a seed, and gives their endings in that order."""
    if workers == 1:
        yield lambda seed, names: (_run_step(regression, seed, name) for name in names)
        return
    regression.prepare()
    others = set(multiprocessing.active_children())
    # Ctrl-C is for this process, which then ends the workers.
    pool = ProcessPoolExecutor(
        workers, multiprocessing.get_context("spawn"), signal.signal, (signal.SIGINT, signal.SIG_IGN)
    )
    try:
        yield lambda seed, names: pool.map(_run_step, [regression] * len(names), [seed] * len(names), names)
    except BrokenProcessPool:
        raise ToolError("a worker of `check` died; run it with --workers 1 to see why") from None
    finally:
        for worker in set(multiprocessing.active_children()) - others:
            worker.kill()
        pool.shutdown(cancel_futures=True)
