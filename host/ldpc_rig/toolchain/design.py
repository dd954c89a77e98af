"""A design as tools take it: a top module and its files."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from ldpc_rig.errors import InputError
from ldpc_rig.toolchain.cache import content_hash

DATA_SUFFIX = ".mem"


def is_data(name: str) -> bool:
    """Say whether a file holds numbers for a memory.

    Such a file is not compiled. `$readmem` reads it by its bare name, from where a tool runs.
    """
    return name.endswith(DATA_SUFFIX)


@dataclass(frozen=True)
class Design:
    top: str
    files: Mapping[str, str]
    """Text by relative path, in the order of compilation. A build sees these and not the disk."""

    @property
    def fingerprint(self) -> str:
        return content_hash([self.top, *(part for file in self.files.items() for part in file)])

    def write(self, folder: Path) -> list[str]:
        """Returns the relative paths of what is compiled, in order."""
        for name, text in self.files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text(text, encoding="utf-8")
        return [name for name in self.files if not is_data(name)]


def read_source(path: Path) -> str:
    """Read a source with uniform line ends, so that a checkout on another system gives the same build id."""
    try:
        return path.read_text(encoding="utf-8-sig", errors="replace")
    except OSError as error:
        raise InputError(f"cannot read the source file {path}: {error.strerror}") from None
