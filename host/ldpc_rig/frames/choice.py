"""The channel points that a user's options name."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ldpc_rig.codes import Code
from ldpc_rig.errors import InputError
from ldpc_rig.frames.awgn import Awgn
from ldpc_rig.frames.bsc import Bsc
from ldpc_rig.frames.channel import Channel
from ldpc_rig.frames.points import parse_points, point_text
from ldpc_rig.frames.table_file import read_tables

CHANNEL_OPTIONS = ("bsc", "ebn0", "channel")


def choose_channels(code: Code, options: Mapping[str, Any]) -> list[Channel]:
    """`options` has one of `CHANNEL_OPTIONS`. With `channel`, `point` may pick some of the file's tables."""
    given = [name for name in CHANNEL_OPTIONS if options.get(name) is not None]
    if len(given) != 1:
        raise InputError(
            f"give exactly one of bsc, ebn0 and channel{f', not {given[0]} and {given[1]}' if given else ''}"
        )
    if given != ["channel"] and options.get("point") is not None:
        raise InputError(f"point picks among the tables of a channel file; with {given[0]}, leave it out")
    if given == ["bsc"]:
        return [Bsc(value) for value in parse_points(options["bsc"])]
    if given == ["ebn0"]:
        return [Awgn(value, code.rate) for value in parse_points(options["ebn0"])]
    tables = {table.value: table for table in read_tables(Path(os.fspath(options["channel"])))}
    values = list(tables) if options.get("point") is None else parse_points(options["point"])
    for value in values:
        if value not in tables:
            raise InputError(
                f"{options['channel']} has no point {value}; it has {', '.join(map(point_text, tables))}"
            )
    return [tables[value] for value in values]
