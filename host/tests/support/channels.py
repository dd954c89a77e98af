"""Points of every kind of channel, from short names."""

from decimal import Decimal
from fractions import Fraction

from ldpc_rig.frames import Awgn, Bsc, FrameSource
from ldpc_rig.frames.tabled import Tabled


def table_of(*counts):
    """The counts are those of a sent 0, in ascending order of LLR."""
    return Tabled(Decimal(1), tuple(Fraction(count, sum(counts)) for count in counts), None, "made.toml")


def channel_for(code, name):
    """`name` is like "bsc 0.01", "ebn0 2" or "table 1 10 89"."""
    kind, *numbers = name.split()
    if kind == "table":
        return table_of(*map(int, numbers))
    return Bsc(Decimal(*numbers)) if kind == "bsc" else Awgn(Decimal(*numbers), code.rate)


def source_for(decoder, name, **options):
    return FrameSource.create(decoder.code, channel_for(decoder.code, name), decoder.value_format, **options)
