"""The command line."""

from collections.abc import Sequence

from ldpc_rig.errors import INTERRUPTED_STATUS


def main(argv: Sequence[str] | None = None) -> int:
    # The import is inside, so that Ctrl-C at start-up ends quietly too.
    try:
        from ldpc_rig.cli import entry

        return entry.main(argv)
    except KeyboardInterrupt:
        return INTERRUPTED_STATUS
