"""Keep what a search or a prediction has learnt, so that the next one builds on it.

It lies in the build cache, which holds programs that are run anyway, so a pickle there needs no more trust.
"""

import contextlib
import logging
import pickle
import zlib
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TypeVar

from ldpc_rig.errors import InputError
from ldpc_rig.files.writing import write_bytes
from ldpc_rig.toolchain.cache import content_hash
from ldpc_rig.toolchain.paths import cache_root

_KEPT_FILES = 40

T = TypeVar("T")

log = logging.getLogger(__name__)


@contextlib.contextmanager
def remembered(subject: Sequence[str], new: Callable[[], T], *, fresh: bool) -> Iterator[T]:
    """Yield what an earlier run left about this subject, and save it again however the block ends."""
    # Figures from another version of these methods must not be mixed in.
    sources = [path.read_text(encoding="utf-8") for path in sorted(Path(__file__).parent.glob("*.*"))]
    file = cache_root() / "floors" / f"{content_hash([*subject, *sources])[:32]}.pickle"
    known = None if fresh else _read(file)
    state: T = new() if known is None else known  # type: ignore[assignment]
    try:
        yield state
    finally:
        _write(file, state)


def _read(file: Path) -> object:
    try:
        data = file.read_bytes()
    except OSError:
        return None
    checksum, _, content = data.partition(b"\n")
    return pickle.loads(content) if checksum == _checksum(content) else None


def _checksum(content: bytes) -> bytes:
    return str(zlib.crc32(content)).encode()


def _write(file: Path, state: object) -> None:
    content = pickle.dumps(state)
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        write_bytes(file, _checksum(content) + b"\n" + content)
        for old in sorted(file.parent.glob("[!.]*.pickle"), key=lambda path: path.stat().st_mtime)[
            :-_KEPT_FILES
        ]:
            old.unlink(missing_ok=True)
    except (OSError, InputError) as error:
        log.warning("a later run cannot build on this one: %s", error)
