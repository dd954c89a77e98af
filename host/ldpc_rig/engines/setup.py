"""What a run is of, and the one place that writes a command which repeats it."""

import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from ldpc_rig.codes.loading import code_arguments
from ldpc_rig.decoders import Decoder
from ldpc_rig.engines.placement import Placement
from ldpc_rig.frames import Channel


@dataclass(frozen=True)
class Setup:
    """A code with its options, a decoder with its settings, and where it runs, as a user would name them."""

    code_arguments: Sequence[str]
    decoder: str
    settings: Mapping[str, object]
    placement: Placement = field(default_factory=Placement)

    @classmethod
    def of(cls, decoder: Decoder, placement: Placement | None = None) -> "Setup":
        name = decoder.path or decoder.name
        return cls(code_arguments(decoder.code), name, decoder.settings, placement or Placement())

    @classmethod
    def as_typed(cls, decoder: Decoder, placement: Placement | None = None) -> "Setup":
        """Leave out the settings that have their defaults, for a command that is to be used at once."""
        typed = {name: value for name, value in decoder.settings.items() if name in decoder.given}
        return replace(cls.of(decoder, placement), settings=typed)

    def arguments(self) -> list[str]:
        words = [*self.code_arguments, "--decoder", self.decoder]
        for name, value in self.settings.items():
            words += ["--set", f"{name}={value}"]
        return words

    def command(self, name: str, *more: str) -> str:
        """Return the line for a shell that runs this subcommand on the setup's code and decoder."""
        return " ".join(map(_shell_word, ["ldpc-rig", name, *self.arguments(), *more]))

    def frames_command(self, name: str, channel: Channel, seed: int, codeword: str, *more: str) -> str:
        """Return the same for the frames of one point."""
        frames = ["--seed", str(seed)]
        if codeword != "random":
            frames += ["--codeword", codeword]
        return self.command(name, *frames, *channel.arguments(), *more)

    def replay_command(self, channel: Channel, seed: int, codeword: str, index: int) -> str:
        """Return the line that replays one frame. A board's runs in simulation, which has waveforms."""
        placement = self.placement
        words = ["--index", str(index), "--on", "verilator" if placement.is_board else placement.on]
        if source := "chip" if placement.from_chip else placement.source:
            words += ["--source", source]
        if placement.lanes != 1:
            words += ["--lanes", str(placement.lanes)]
        if placement.is_rtl:
            words += ["--out", f"frame-{index}.fst"]
        return self.frames_command("replay", channel, seed, codeword, *words)


def _shell_word(word: str) -> str:
    if word.isprintable():
        return shlex.quote(word)
    # A control character must be shown as an escape, which the shell reads back only within $'...'.
    octets = word.encode(errors="surrogateescape")
    return (
        "$'" + "".join(chr(o) if 32 <= o < 127 and o not in b"'\\" else f"\\x{o:02x}" for o in octets) + "'"
    )
