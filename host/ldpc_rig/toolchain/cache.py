"""The build cache: folders named by what went into them, which appear whole or not at all."""

import hashlib
import logging
import shutil
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import filelock

from ldpc_rig.errors import ToolError
from ldpc_rig.toolchain.paths import cache_root

BUILD_TIMEOUT_S = 3600

log = logging.getLogger(__name__)


def content_hash(parts: Iterable[str | bytes]) -> str:
    digest = hashlib.sha256()
    for part in parts:
        data = part.encode() if isinstance(part, str) else part
        digest.update(len(data).to_bytes(8, "little") + data)
    return digest.hexdigest()


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Hold the right to fill `folder`, so that processes that want the same thing build it once."""
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        with filelock.FileLock(f"{folder}.lock", timeout=BUILD_TIMEOUT_S):
            yield
    except filelock.Timeout:
        raise ToolError(f"another process has been building {folder} for an hour; stop it") from None
    except OSError as error:
        raise ToolError(
            f"cannot write to the cache at {cache_root()} ({error.strerror}); "
            "make room there, or set LDPC_RIG_CACHE to another folder"
        ) from None


def cached_build(
    kind: str, inputs: Iterable[str | bytes], build: Callable[[Path], None], notice: str
) -> Path:
    """Return the folder that `build` fills from `inputs`. `notice` is logged if it has to run."""
    folder = cache_root() / kind / content_hash(inputs)[:24]
    if folder.is_dir():
        return folder
    with locked(folder):
        if not folder.is_dir():
            log.info(notice)
            scratch = Path(tempfile.mkdtemp(prefix=f"{folder.name}.partial-", dir=folder.parent))
            try:
                build(scratch)
                scratch.rename(folder)
            finally:
                shutil.rmtree(scratch, ignore_errors=True)
    return folder
