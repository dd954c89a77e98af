"""The command line."""

import atexit
import gc
import os
from collections.abc import Sequence

from ldpc_rig.errors import INTERRUPTED_STATUS


def _tune_process() -> None:
    """Shorten the start and the end of a process that is all ours."""
    # NumPy's threads would spin while it loads, and workers are not forked from a process that has threads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects and no garbage, so searching for it at the usual rate, or at exit, is wasted.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)


def main(argv: Sequence[str] | None = None) -> int:
    if argv is None:
        _tune_process()
    # The import is inside, so that Ctrl-C at start-up ends quietly too.
    try:
        from ldpc_rig.cli import entry

        return entry.main(argv)
    except KeyboardInterrupt:
        return INTERRUPTED_STATUS
