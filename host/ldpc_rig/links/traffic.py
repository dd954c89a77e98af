"""A record of what crosses a link, for `doctor --out`. Nothing is written unless a handler asks for it."""

import logging
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.links.link import Access, Link

_SHOWN_BYTES, _SHOWN_ACCESSES = 96, 48

traffic = logging.getLogger("ldpc_rig.traffic")
traffic.propagate = False


def note_bytes(what: str, data: bytes) -> None:
    if data and traffic.handlers:
        more = " ..." if len(data) > _SHOWN_BYTES else ""
        traffic.info("%s %d bytes: %s%s", what, len(data), data[:_SHOWN_BYTES].hex(" "), more)


def _note_words(what: str, words: Sequence[str]) -> None:
    more = f" ... ({len(words)} in all)" if len(words) > _SHOWN_ACCESSES else ""
    traffic.info("%s %s%s", what, " ".join(words[:_SHOWN_ACCESSES]), more)


class NotedLink:
    """A link that logs each access before making it, since one that nothing answers hangs a PYNQ board for
    good.
    """

    def __init__(self, link: Link) -> None:
        self._link, self.name, self.receive_limit = link, link.name, link.receive_limit

    def access(self, accesses: Sequence[Access]) -> list[int]:
        _note_words(
            "registers",
            [f"{address:02X}" + ("?" if word is None else f"={word:X}") for address, word in accesses],
        )
        if read := self._link.access(accesses):
            _note_words("they read", [f"{word:X}" for word in read])
        return read

    def begin_streams(self, send: NDArray[np.uint8], receive_bytes: int) -> None:
        note_bytes("stream in,", send.tobytes())
        traffic.info("streams begin, with room for %d bytes", receive_bytes)
        self._link.begin_streams(send, receive_bytes)

    def wait(self) -> None:
        self._link.wait()

    def end_streams(self) -> NDArray[np.uint8]:
        received = self._link.end_streams()
        note_bytes("stream out,", received.tobytes())
        return received

    def close(self) -> None:
        self._link.close()
