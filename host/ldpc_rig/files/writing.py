"""Write a user's file so that a failure leaves the old one whole, and never over an input or a store."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from ldpc_rig.errors import InputError
from ldpc_rig.files.inputs import is_input

SQLITE_MAGIC = b"SQLite format 3\0"


def check_output(path: Path, suffixes: Sequence[str] | None = None) -> None:
    """Refuse, before any work is done, a path that could not or must not be written."""
    try:
        if path.is_dir():
            example = path / f"result{suffixes[-1] if suffixes else ''}"
            raise InputError(f"{path} is a folder; name a file in it, such as {example}")
        _refuse_protected(path)
        if suffixes and path.suffix.lower() not in suffixes:
            raise InputError(
                f"cannot tell what to write to {path}; end its name in one of {', '.join(suffixes)}"
            )
        if not path.parent.is_dir():
            raise InputError(f"cannot write {path}: there is no folder {path.parent}; make it first")
        if not path.exists() and not os.access(path.parent, os.W_OK | os.X_OK):
            raise InputError(
                f"cannot write {path}: no permission to write in {path.parent}; name another folder"
            )
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}; name another file") from None


def _refuse_protected(path: Path) -> None:
    if not path.is_file():
        return
    with path.open("rb") as file:
        is_store = file.read(len(SQLITE_MAGIC)) == SQLITE_MAGIC
    if is_store or is_input(path):
        what = "a result store" if is_store else "an input of this command"
        raise InputError(
            f"{path} is {what}, and was left as it is; name another file, so as not to overwrite it"
        )


def write_bytes(path: Path, content: bytes) -> None:
    with replacing(path) as draft:
        draft.write_bytes(content)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a draft, with the same suffix, that takes the place of `path` once the block has ended well."""
    try:
        if path.exists() and not path.is_file():
            yield path  # A pipe or a device must not be replaced.
            return
        _refuse_protected(path)
        target = path.resolve()
        draft = target.with_name(f".{os.urandom(8).hex()}.part{path.suffix}")
        try:
            draft.touch()
            yield draft
            if target.exists():
                draft.chmod(target.stat().st_mode)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"cannot write {path}: {error.strerror or error}; check the path and the disk"
        ) from None
