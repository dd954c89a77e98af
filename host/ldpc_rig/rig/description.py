"""What a rig says about itself. The driver goes by this, and not by what it would build today."""

import json
from dataclasses import asdict, dataclass, fields

from ldpc_rig.decoders import Decoder
from ldpc_rig.decoders.settings import Value
from ldpc_rig.frames.noise import Gaps, Noise

MAGIC = 0x4C445043
PROTOCOL_VERSION = 1
BSC, SOFT = "bsc", "soft"
SOURCES = (BSC, SOFT)
"""The on-chip sources, as `--only` names them."""


def source_name(noise: Noise) -> str:
    return BSC if isinstance(noise, Gaps) else SOFT


@dataclass(frozen=True)
class Description:
    decoder: str
    behaviour: int
    settings: dict[str, Value]
    """The build-time settings."""
    code: str | None
    """The fingerprint of a code that is built in."""
    value_bits: int
    beat_values: int
    max_frame: int
    lanes: int
    tags: int
    noise_engines: int
    stream_width: int
    groups: int = 1
    sources: tuple[str, ...] = SOURCES
    """The on-chip sources that it has."""

    def to_text(self) -> str:
        return json.dumps(asdict(self), sort_keys=True, separators=(",", ":"))

    @classmethod
    def from_text(cls, text: str) -> "Description":
        """Parse a rig's description.

        Keys that a later version adds are passed over. Those that an earlier one lacks have defaults.
        """
        found = json.loads(text)
        known = {field.name: found[field.name] for field in fields(cls) if field.name in found}
        known["sources"] = tuple(known.get("sources", SOURCES))
        return cls(**known)

    def makes(self, noise: Noise) -> bool:
        """Whether the chip has the source for this noise."""
        return source_name(noise) in self.sources

    def objection(self, decoder: Decoder) -> str | None:
        """Why this rig cannot run `decoder`, if it cannot."""
        code = decoder.code
        if self.decoder != decoder.name:
            return f"it holds the decoder {self.decoder}, not {decoder.name}"
        if self.behaviour != decoder.behaviour:
            if decoder.path:
                return f"it was built from other sources, or another manifest, than {decoder.path}"
            return (
                f"its decoder has behaviour version {self.behaviour}, and the model has {decoder.behaviour}"
            )
        if self.code not in (None, code.fingerprint):
            return f"it was built for another code than {code.name}"
        if code.binary.n > self.max_frame:
            return f"it takes frames of at most {self.max_frame} bits, and {code.name} has {code.binary.n}"
        for name, value in decoder.build_settings.items():
            if name in decoder.deciding_settings and self.settings.get(name) != value:
                return f"it was built with {name}={self.settings.get(name)}, not {name}={value}"
        if self.value_bits != decoder.value_format.bits:
            return f"it takes {self.value_bits}-bit values, not {decoder.value_format.bits}-bit ones"
        return None
