"""Failures that a user can meet. Each message names the cause and the remedy."""

from collections.abc import Iterable


class RigError(Exception):
    """Base of every failure that the command line reports without a traceback."""

    exit_status = 1


class InputError(RigError):
    """A file, option or setting is wrong."""

    exit_status = 2


class DecoderFault(RigError):
    """The decoder differs from its model, hangs or breaks the port contract."""

    exit_status = 3

    def __init__(self, message: str, index: int | None = None) -> None:
        super().__init__(message)
        self.index = index
        """The frame that shows it, if one is known."""


class ToolError(RigError):
    """A tool, link or board failed."""

    exit_status = 4


class RigWarning(UserWarning):
    """The work goes on, but its result may not mean what the user expects."""


INTERRUPTED_STATUS = 130


def known_names(wrong: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown name."""
    import difflib  # Late, since this module loads before anything can catch Ctrl-C.

    names = list(known)
    guess = difflib.get_close_matches(wrong.lower(), names, n=1)
    return (f"did you mean {guess[0]}? Known" if guess else "known") + f": {', '.join(names)}"
