"""A user's reference, in Python or in C. It gets the core's LLRs, and gives the core's bits."""

import contextlib
import os
import sys
import threading
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.decoders.user import c_reference, python_reference
from ldpc_rig.decoders.user.file_lists import listed, paths_of, read_text
from ldpc_rig.decoders.user.task import Task
from ldpc_rig.files.inputs import note_input
from ldpc_rig.files.reading import tidied
from ldpc_rig.files.toml import Entry
from ldpc_rig.frames import Values
from ldpc_rig.toolchain.cache import content_hash

_KINDS = ("python", "c", "library")

# A reference may keep its state in globals.
_ONE_AT_A_TIME = threading.RLock()


@dataclass(frozen=True)
class Reference:
    kind: str
    files: tuple[Path, ...]
    revision: str
    """A hash of its files, and of those that it imports or includes."""
    first_revision: str
    """The hash that the first release gave it, of its own files alone."""
    trace: bool
    content: str | bytes = ""
    """A Python one's text, or a function as a pickle, so that a worker on another machine needs no copy."""

    def decode(self, task: Task, llrs: Values, seeds: NDArray[np.uint64], limit: int) -> Sequence[Any]:
        """The bits, and then the iterations and converged flags if it gives them."""
        with _ONE_AT_A_TIME, _printing_to_stderr():
            if self.kind == "python":
                return python_reference.decode(
                    self.files[0], self.content, self.revision, task, llrs, seeds, limit
                )
            return c_reference.decode(
                self.files, self.revision, task, llrs, seeds, limit, is_built=self.kind == "library"
            )


def read_reference(entry: Entry, folder: Path) -> Reference:
    keys = entry.table()
    kinds = [kind for kind in _KINDS if kind in keys]
    if len(kinds) != 1:
        raise entry.error("[reference] names one of python, c and library; with none, leave the table out")
    (kind,) = kinds
    files = tuple(path.absolute() for item in keys[kind].items() for path in paths_of(item, folder))
    if not all(map(Path.is_file, files)) or (kind != "c" and len(files) > 1):
        raise keys[kind].error(f"{kind} names {'files' if kind == 'c' else 'one file'}")
    if "trace" in keys and not isinstance(keys["trace"].value, bool):
        raise keys["trace"].error("trace is true or false")

    text, own, used = "", list(files), []
    if kind == "python":
        text = read_text(files[0])
        with _ONE_AT_A_TIME, _printing_to_stderr():
            used = python_reference.imported_files(files[0], text)
    elif kind == "c":
        own += sorted(
            {h for file in files for pattern in ("*.h", "*.hpp") for h in file.parent.glob(pattern)}
        )
        used = [file for file in c_reference.included_files(files) if file not in own]
    used += [
        path for item in listed(keys.get("depends")) for path in paths_of(item, folder) if path.is_file()
    ]
    for file in (*own, *used):
        note_input(file)
    # Stores hold revisions that were taken of the tidied text.
    first = content_hash([tidied(text)] if kind == "python" else map(Path.read_bytes, own))[:16]
    contents = [file.read_bytes().replace(b"\r\n", b"\n") for file in used]
    revision = content_hash([first, *contents])[:16] if used else first
    return Reference(kind, files, revision, first, "trace" in keys and keys["trace"].value, text)


@contextlib.contextmanager
def _printing_to_stderr() -> Iterator[None]:
    """What a reference prints must stay out of the results."""
    sys.stdout.flush()
    kept = os.dup(1)
    try:
        os.dup2(2, 1)
        with contextlib.redirect_stdout(sys.stderr):
            yield
    finally:
        os.dup2(kept, 1)
        os.close(kept)
