"""The kinds of channel. A new one is an entry here and a subclass of `frames.Channel`.

This module imports nothing heavy, since `--help` reads it.
"""

from dataclasses import dataclass

from ldpc_rig.errors import InputError


@dataclass(frozen=True)
class ChannelKind:
    name: str
    """What a store calls it."""
    implementation: str
    """Its module in `ldpc_rig.frames`, and its class."""
    option: str
    """The flag, the key of an experiment and the keyword of the API that choose it."""
    help: str
    column: str
    """Its heading in a table."""
    quantity: str
    """Its name in a sentence."""
    axis_title: str
    point_name: str
    logarithmic: bool = False
    """Whether points that span a decade or more call for a logarithmic axis."""
    picked_by: str | None = None
    """For a kind whose `option` names a file, the option that picks some of the file's points."""
    takes_modem: bool = False
    """Whether MODEM_OPTIONS go with it."""

    @property
    def point_option(self) -> str:
        return self.picked_by or self.option


_KINDS = (
    ChannelKind(
        name="bsc",
        implementation="bsc.Bsc",
        option="bsc",
        help="a BSC, by crossover probability",
        column="crossover",
        quantity="crossover probability",
        axis_title="Crossover probability",
        point_name="p = {}",
        logarithmic=True,
    ),
    ChannelKind(
        name="ebn0",
        implementation="awgn.Awgn",
        option="ebn0",
        help="AWGN, by Eb/N0 in dB",
        column="Eb/N0(dB)",
        quantity="Eb/N0",
        axis_title="$E_b/N_0$ (dB)",
        point_name="{} dB",
        takes_modem=True,
    ),
    ChannelKind(
        name="table",
        implementation="tabled.Tabled",
        option="channel",
        help="a channel given as tables, such as a flash read",
        column="point",
        quantity="a channel file's points",
        axis_title="Channel point",
        point_name="point {}",
        picked_by="point",
    ),
    ChannelKind(
        name="esn0",
        implementation="awgn.EsAwgn",
        option="esn0",
        help="AWGN, by Es/N0 in dB",
        column="Es/N0(dB)",
        quantity="Es/N0",
        axis_title="$E_s/N_0$ (dB)",
        point_name="{} dB",
        takes_modem=True,
    ),
    ChannelKind(
        name="bec",
        implementation="bec.Bec",
        option="bec",
        help="a BEC, by erasure probability",
        column="erasure",
        quantity="erasure probability",
        axis_title="Erasure probability",
        point_name="p = {}",
        logarithmic=True,
    ),
)

KINDS = {kind.name: kind for kind in _KINDS}
CHANNEL_OPTIONS = tuple(kind.option for kind in _KINDS)
POINT_OPTIONS = tuple(kind.point_option for kind in _KINDS)
"""The options that name points, in the order of `KINDS`."""
MODEM_OPTIONS = {
    "modulation": ("bpsk", "qpsk", "8psk", "16qam", "64qam", "256qam"),
    "demapper": ("exact", "max-log"),
    "fading": ("none", "rayleigh"),
}
"""Each with its choices, of which the first is the default."""
CHANNEL_FLAGS = tuple(dict.fromkeys((*CHANNEL_OPTIONS, *POINT_OPTIONS, *MODEM_OPTIONS)))


def channel_kind(name: str) -> ChannelKind:
    if name not in KINDS:
        raise InputError(f"this version knows no channel {name!r}; upgrade ldpc-rig")
    return KINDS[name]
