"""Find the channel points that a user's options name, that a store holds, or that a search wants."""

import bisect
import importlib
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from ldpc_rig.channel_kinds import CHANNEL_OPTIONS, KINDS, MODEM_OPTIONS, POINT_OPTIONS, channel_kind
from ldpc_rig.codes import Code
from ldpc_rig.errors import InputError
from ldpc_rig.frames.channel import Channel


def channel_class(name: str) -> type[Channel]:
    module, _, class_name = channel_kind(name).implementation.partition(".")
    found: type[Channel] = getattr(importlib.import_module(f"ldpc_rig.frames.{module}"), class_name)
    return found


def choose_channels(code: Code, options: Mapping[str, Any]) -> list[Channel]:
    """Return the points that one of `CHANNEL_OPTIONS` names in `options`."""
    given = [kind for kind in KINDS.values() if options.get(kind.option) is not None]
    if len(given) != 1:
        wanted = f"give exactly one of {', '.join(CHANNEL_OPTIONS[:-1])} and {CHANNEL_OPTIONS[-1]}"
        raise InputError(f"{wanted}, not {given[0].option} and {given[1].option}" if given else wanted)
    (kind,) = given
    for other in KINDS.values():
        if other.picked_by and other is not kind and options.get(other.picked_by) is not None:
            raise InputError(
                f"{other.picked_by} picks among the tables of a {other.option} file; "
                f"with {kind.option}, leave it out"
            )
    if not kind.takes_modem:
        if misplaced := [option for option in MODEM_OPTIONS if options.get(option) is not None]:
            raise InputError(f"{misplaced[0]} goes with ebn0 or esn0, and not with {kind.option}")
        if code.repeats:
            raise InputError(
                f"{code.name} sends some bits several times, and their LLRs add only with ebn0 or esn0"
            )
    return channel_class(kind.name).chosen(options, code)


def first_failing(ladder: Sequence[Channel], fails: Callable[[Channel], bool]) -> int:
    """Return the place of the cleanest point of a `Channel.ladder` that fails, or else of its last."""
    return bisect.bisect_left(ladder, True, hi=len(ladder) - 1, key=fails)


def one_channel(code: Code, options: Mapping[str, object]) -> Channel:
    channel, *others = choose_channels(code, options)
    if others:
        raise InputError("a frame belongs to one point; name one, for a channel file with --point")
    return channel


def with_plain_ranges(options: Mapping[str, Any]) -> dict[str, Any]:
    """Let points such as `1:4` stand for their two ends, for a search in which only the ends matter."""

    def ends(points: str) -> str:
        return ",".join(
            part.replace(":", ",") if part.count(":") == 1 else part for part in points.split(",")
        )

    return {
        name: ends(value) if name in POINT_OPTIONS and isinstance(value, str) else value
        for name, value in options.items()
    }
