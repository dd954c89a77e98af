"""Points of every kind of channel, from short names."""

from decimal import Decimal
from fractions import Fraction

from ldpc_rig.channel_kinds import MODEM_OPTIONS
from ldpc_rig.frames import FrameSource
from ldpc_rig.frames.choice import one_channel
from ldpc_rig.frames.tabled import Tabled


def table_of(*counts):
    """The counts are those of a sent 0, in ascending order of LLR."""
    return Tabled(Decimal(1), tuple(Fraction(count, sum(counts)) for count in counts), None, "made.toml")


def channel_for(code, name):
    """`name` is like "bsc 0.01", "ebn0 2", "esn0 9 16qam rayleigh" or "table 1 10 89"."""
    kind, *words = name.split()
    if kind == "table":
        return table_of(*map(int, words))
    modem = {option: word for option, choices in MODEM_OPTIONS.items() for word in words if word in choices}
    return one_channel(code, {kind: words[0], **modem})


def source_for(decoder, name, **options):
    return FrameSource.create(decoder.code, channel_for(decoder.code, name), decoder.value_format, **options)
