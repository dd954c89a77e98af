"""Write a user's file so that a failure leaves the old one whole."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ldpc_rig.errors import InputError


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a draft, with the same suffix, that takes the place of `path` once the block has ended well."""
    try:
        if path.exists() and not path.is_file():
            yield path  # A pipe or a device must not be replaced.
            return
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
