"""Files for `$readmemh`: one word a line, in hexadecimal."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.decoders.packing import Wires

_DIGITS = np.frombuffer(b"0123456789abcdef", np.uint8)


def memory_text(wires: Wires, titles: Sequence[str]) -> str:
    """Write each frame's words under a comment with its title."""
    frames, words, width = wires.shape
    nibbles = np.packbits(
        np.pad(wires, ((0, 0), (0, 0), (0, -width % 4))).reshape(frames, words, -1, 4),
        axis=3,
        bitorder="little",
    )
    lines = np.pad(_DIGITS[nibbles[:, :, ::-1, 0]], ((0, 0), (0, 0), (0, 1)), constant_values=ord("\n"))
    return "".join(
        f"// {title}\n{frame.tobytes().decode()}" for title, frame in zip(titles, lines, strict=True)
    )


def number_wires(numbers: Sequence[int], width: int) -> NDArray[np.uint8]:
    """Return a row of wires for each number."""
    octets = b"".join(number.to_bytes(-(-width // 8), "little") for number in numbers)
    rows = np.frombuffer(octets, np.uint8).reshape(len(numbers), -(-width // 8))
    return np.unpackbits(rows, axis=1, count=width, bitorder="little")


def numbers_text(numbers: Sequence[int], title: str) -> str:
    return f"// {title}\n" + "".join(f"{number:x}\n" for number in numbers)
