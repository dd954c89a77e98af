"""What a run needs to know about a bitstream. `build` leaves it beside NAME.bit, as NAME.json."""

import json
from collections.abc import Callable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from ldpc_rig.errors import InputError
from ldpc_rig.files.reading import read_source_text

RECORD_FORMAT = 1
LINKS = ("uart", "pynq")
DMA_LENGTH_BITS = range(8, 27)
"""The widths that AXI DMA's length register can be built with."""

_MAX_RECORD_BYTES = 1 << 20
_REMEDY = "copy it again from the folder that `ldpc-rig build` wrote"


def _is_build_id(value: Any) -> bool:
    return isinstance(value, str) and len(value) == 16 and set(value) <= set("0123456789abcdef")


_KEYS: dict[str, tuple[str, Callable[[Any], bool]]] = {
    "board": ("a name", lambda value: isinstance(value, str)),
    "link": (" or ".join(LINKS), lambda value: value in LINKS),
    "build_id": ("16 hexadecimal digits", _is_build_id),
    "description": ("a table", lambda value: isinstance(value, dict)),
    "clock_mhz": ("a positive number", lambda value: type(value) in (int, float) and 0 < value < 1e6),
    "baud": ("a positive integer or null", lambda value: value is None or (type(value) is int and value > 0)),
    "dma_length_bits": (
        f"an integer from {DMA_LENGTH_BITS[0]} to {DMA_LENGTH_BITS[-1]} or null",
        lambda value: value is None or (type(value) is int and value in DMA_LENGTH_BITS),
    ),
    "arguments": (
        "a list of words",
        lambda value: isinstance(value, list) and all(isinstance(word, str) for word in value),
    ),
}


@dataclass(frozen=True)
class BitstreamRecord:
    board: str
    link: str
    """One of LINKS."""
    build_id: str
    description: dict[str, Any]
    """The rig's own."""
    clock_mhz: float
    """The clock that was timed."""
    baud: int | None = None
    dma_length_bits: int | None = None
    arguments: tuple[str, ...] = ()
    """The words that give `run` this rig's code, decoder, settings and lanes."""
    format: int = RECORD_FORMAT

    def to_text(self) -> str:
        return json.dumps(asdict(self), indent=2, sort_keys=True) + "\n"

    @classmethod
    def beside(cls, bitstream: Path) -> "BitstreamRecord":
        """Read the record beside a bitstream. Keys that a later version adds are passed over."""
        if not bitstream.is_file():
            raise InputError(f"there is no bitstream {bitstream}; give the .bit file that `build` made")
        file = bitstream.with_suffix(".json")
        if not file.exists():
            raise InputError(f"{file} is missing, and says what {bitstream.name} holds; {_REMEDY}")
        try:
            found = json.loads(read_source_text(file, _MAX_RECORD_BYTES, _REMEDY))
        except (ValueError, RecursionError) as error:
            raise InputError(f"{file} is not valid JSON ({error}); {_REMEDY}") from None
        if not isinstance(found, dict) or type(found.get("format")) is not int:
            raise InputError(f"{file} is not the record of a bitstream, as it has no format; {_REMEDY}")
        if found["format"] != RECORD_FORMAT:
            raise InputError(
                f"{file} has format {found['format']}, and this version reads {RECORD_FORMAT}; "
                "upgrade ldpc-rig"
            )
        for key, (expected, is_right) in _KEYS.items():
            if not is_right(found.get(key)):
                fault = f"{key} must be {expected}" if key in found else f"{key} is missing"
                raise InputError(f"{file}: {fault}; {_REMEDY}")
        values = {key: found.get(key) for key in _KEYS} | {"arguments": tuple(found["arguments"])}
        return cls(**values)  # type: ignore[arg-type]
