"""The folder that `build` writes and builds in."""

import contextlib
import shutil
from collections.abc import Iterator, Mapping
from pathlib import Path

import filelock

from ldpc_rig.errors import InputError
from ldpc_rig.fpga.target import Target
from ldpc_rig.toolchain.design import is_data

BITSTREAM = "rig.bit"
RECORD = "rig.json"
PENDING_RECORD = "record.json"
"""It is copied to RECORD only once timing is met, and marks a folder as a project."""
PREVIOUS = "previous"
TIMING = "timing.json"
ESTIMATE = "estimate.tcl"

_RESULTS = (BITSTREAM, RECORD, "rig.hwh")
_LOCK = ".lock"


def source_files(target: Target) -> dict[str, str]:
    """Return the project's files in the order of compilation."""
    files = target.design.files.items()
    return {
        ("src/" if not is_data(name) else "") + name: text
        for name, text in files
        if not name.endswith(".vlt")
    }


@contextlib.contextmanager
def written(folder: Path, files: Mapping[str, str]) -> Iterator[None]:
    """Write a project, and keep other builds out of it until the block ends."""
    with contextlib.ExitStack() as stack:
        try:
            check_folder(folder)
            folder.mkdir(parents=True, exist_ok=True)
            stack.enter_context(filelock.FileLock(folder / _LOCK, timeout=0))
            _set_results_aside(folder)
            (folder / ESTIMATE).unlink(missing_ok=True)
            # The marker goes first, so that a project that was cut short can be written again.
            for name in sorted(files, key=lambda name: name != PENDING_RECORD):
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                (folder / name).write_text(files[name], encoding="utf-8", newline="\n")
        except filelock.Timeout:
            raise InputError(f"another build is at work in {folder}; wait, or choose another --out") from None
        except OSError as error:
            raise InputError(
                f"cannot write the project in {folder}: {error.strerror or error}; choose another --out"
            ) from None
        yield


def check_folder(folder: Path) -> None:
    """Refuse a folder that holds anything but a project."""
    try:
        _check(folder)
    except OSError as error:
        raise InputError(
            f"cannot look into {folder}: {error.strerror or error}; choose another --out"
        ) from None


def _check(folder: Path) -> None:
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file, and a project is a folder; choose another --out")
    is_project = (folder / PENDING_RECORD).is_file() and (folder / _LOCK).exists()
    is_project |= all((folder / name).exists() for name in (PENDING_RECORD, "README.txt", "src"))
    if folder.is_dir() and not is_project and any(path.name != _LOCK for path in folder.iterdir()):
        raise InputError(f"{folder} holds other files than a project's; give --out a new or empty folder")


def _set_results_aside(folder: Path) -> None:
    """A bitstream may have taken hours, so it is kept, but not where it would pass for the new one."""
    if (folder / BITSTREAM).exists():
        (folder / PREVIOUS).mkdir(exist_ok=True)
        for name in _RESULTS:
            (folder / PREVIOUS / name).unlink(missing_ok=True)
            if (folder / name).exists():
                shutil.move(folder / name, folder / PREVIOUS / name)
