"""The build cache: folders named by what went into them, which appear whole or not at all."""

import contextlib
import hashlib
import json
import logging
import os
import re
import shutil
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from ldpc_rig.errors import InputError, ToolError
from ldpc_rig.toolchain.paths import cache_root

BUILD_TIMEOUT_S = 3600
LIMIT_VARIABLE = "LDPC_RIG_CACHE_GB"
DEFAULT_LIMIT_GB = 5

_IN_USE_S = 900
"""A build that was asked for so lately may be about to be loaded or linked, and stays."""
_CONTENTS = ".contents"
_ABANDONED_S = 86400
_BUILD_NAME = re.compile(r"[0-9a-f]{24}(\.partial-\w+)?")

log = logging.getLogger(__name__)


def content_hash(parts: Iterable[str | bytes]) -> str:
    digest = hashlib.sha256()
    for part in parts:
        data = part.encode() if isinstance(part, str) else part
        digest.update(len(data).to_bytes(8, "little") + data)
    return digest.hexdigest()


@contextlib.contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Hold the right to fill `folder`, so that processes that want the same thing build it once."""
    import filelock  # It is slow to load, and most runs build nothing.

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
    kind: str, inputs: Iterable[str | bytes], build: Callable[[Path], object], notice: str
) -> Path:
    """Return the folder that `build` fills from `inputs`. `notice` is logged if it has to run."""
    folder = cache_root() / kind / content_hash(inputs)[:24]
    if is_whole(folder):
        with contextlib.suppress(OSError):
            os.utime(folder)
        return folder
    limit = cache_limit()
    with locked(folder):
        if not is_whole(folder):
            if folder.exists():
                _discard(folder)
            log.info(notice)
            scratch = Path(tempfile.mkdtemp(prefix=f"{folder.name}.partial-", dir=folder.parent))
            try:
                build(scratch)
                mark_whole(scratch)
                scratch.rename(folder)
            finally:
                shutil.rmtree(scratch, ignore_errors=True)
    _trim(limit)
    return folder


def mark_whole(folder: Path) -> None:
    """Note the size of each file in a folder that has just been filled."""
    files = (Path(parent, name) for parent, _, names in os.walk(folder) for name in names)
    # Python writes its own compiled files anew when it likes.
    sizes = {str(file.relative_to(folder)): file.lstat().st_size for file in files if file.suffix != ".pyc"}
    (folder / _CONTENTS).write_text(json.dumps(sizes), encoding="ascii")


def is_marked(folder: Path) -> bool:
    return (folder / _CONTENTS).exists()


def is_whole(folder: Path) -> bool:
    """Whether no file has gone or been cut since, as a full disk, a crash or a cleaner may leave it."""
    try:
        sizes = json.loads((folder / _CONTENTS).read_bytes())
        return all((folder / name).lstat().st_size == size for name, size in sizes.items())
    except (OSError, ValueError):
        return False


def damaged_builds() -> list[Path]:
    """Return those that will be built again when they are next needed."""
    return [file.parent for file in cache_root().glob(f"*/*/{_CONTENTS}") if not is_whole(file.parent)]


def _discard(folder: Path) -> None:
    # Renamed first, so that nobody sees half of it.
    shutil.rmtree(folder.rename(folder.with_name(f"{folder.stem}.partial-{os.urandom(4).hex()}")))


def cache_limit() -> float:
    """Return the cache's limit in bytes."""
    text = os.environ.get(LIMIT_VARIABLE, "").strip() or str(DEFAULT_LIMIT_GB)
    if not re.fullmatch(r"\d{1,9}(\.\d*)?|\.\d+", text):
        raise InputError(f"{LIMIT_VARIABLE} must be a number of gigabytes, such as 2 or 0.5, not {text}")
    return float(text) * 1e9


def _trim(limit: float) -> None:
    """Delete the builds that were used longest ago, and nothing that `cached_build` did not make."""
    builds = []
    for folder in cache_root().glob("*/*"):
        with contextlib.suppress(OSError):  # Another process may be trimming too.
            if _BUILD_NAME.fullmatch(folder.name):
                size = sum(file.lstat().st_size for file in folder.rglob("*"))
                builds.append((folder.stat().st_mtime, size, folder))
    total = sum(size for _, size, _ in builds)
    for _, size, folder in sorted(builds):
        with contextlib.suppress(OSError):
            idle = time.time() - folder.stat().st_mtime
            is_abandoned = "." in folder.name and idle > _ABANDONED_S
            if is_abandoned or (total > limit and "." not in folder.name and idle > _IN_USE_S):
                _discard(folder)
                total -= size
