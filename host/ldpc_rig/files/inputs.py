"""Remember which files a command has read, so that it never writes over one of them."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path

_read: list[set[tuple[int, int]]] = []
"""The device and inode of each, which also finds a file under another name. It is empty between commands."""


@contextlib.contextmanager
def protecting_inputs() -> Iterator[None]:
    _read.append(set())
    try:
        yield
    finally:
        _read.pop()


def note_input(file: Path | int) -> None:
    """Protect the file with this path or descriptor."""
    if _read:
        status = os.stat(file)  # noqa: PTH116
        _read[-1].add((status.st_dev, status.st_ino))


def is_input(path: Path) -> bool:
    if not _read or not path.is_file():
        return False
    status = path.stat()
    return (status.st_dev, status.st_ino) in _read[-1]
