"""Turn an experiment file into a plan. `docs/experiments.md` gives the format."""

import itertools
import logging
import math
import os
import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path
from typing import TypeVar

from ldpc_rig.campaign import quantities
from ldpc_rig.campaign.plan import PlannedSeries, plan_series, read_placement
from ldpc_rig.campaign.stop import StopRule
from ldpc_rig.channel_kinds import CHANNEL_OPTIONS, KINDS, MODEM_OPTIONS
from ldpc_rig.codes import Code, is_builtin, load_code
from ldpc_rig.decoders import Decoder, decoder_names, make_decoder
from ldpc_rig.decoders.settings import SettingError
from ldpc_rig.engines import Placement
from ldpc_rig.files.toml import Entry
from ldpc_rig.frames import Channel
from ldpc_rig.frames.choice import choose_channels, with_plain_ranges
from ldpc_rig.frames.points import parse_points

FORMAT_VERSION = 1
MAX_SERIES = 1000

_CURVES_A_NOTE = 200
_TABLE_KEYS = ("code_set", "set", "sweep", "at", "stop")
_CURVE_KEYS = (
    "label",
    "code",
    "decoder",
    *CHANNEL_OPTIONS,
    *MODEM_OPTIONS,
    "seed",
    "codeword",
    "count",
    "on",
    "source",
    "lanes",
    "baud",
    *_TABLE_KEYS,
)
_DESCRIBED_KEYS = (*MODEM_OPTIONS, "seed", "codeword", "count", "source", "lanes")
_STOP_KEYS = ("frames", "errors", "time", "below")

T = TypeVar("T")

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Experiment:
    plan: list[PlannedSeries]
    store: Path | None


def read_experiment(
    file: Path, overrides: Mapping[str, object] | None = None, *, plain_ranges: bool = False
) -> Experiment:
    """Read an experiment file into a plan.

    `overrides` replace keys, those of `stop` too, in every curve. With `plain_ranges`, a sweep needs no step.
    """
    root = Entry.read(file, holding="an experiment")
    root.require_format(FORMAT_VERSION)
    top = root.table(["format", "store", "curve", *_CURVE_KEYS])
    codes: dict[tuple[str, ...], Code] = {}
    plan: list[PlannedSeries] = []
    descriptions: list[str] = []
    for entry in top["curve"].items() if "curve" in top else [root]:
        own = entry.table(_CURVE_KEYS) if entry is not root else {}
        for series, description in _CurveTable(entry, top, own, overrides or {}, codes).series(plain_ranges):
            if series.label and any(series.label == other.label for other in plan):
                raise (own.get("label") or top["label"]).error(
                    f"two curves get the label {series.label!r}; put what differs in it, as in {{p0}}"
                )
            if len(plan) == MAX_SERIES:
                raise entry.error(f"an experiment has at most {MAX_SERIES} curves; split it")
            plan.append(series)
            descriptions.append(description)
            if len(plan) % _CURVES_A_NOTE == 0:
                log.info("planned %d curves of %s", len(plan), file)
    store = _beside(file, top["store"].scalar()) if "store" in top else None
    return Experiment(_with_needed_labels(plan, descriptions), store)


def _with_needed_labels(plan: list[PlannedSeries], descriptions: list[str]) -> list[PlannedSeries]:
    """Give a label to each series that needs one.

    Without a label, points are grouped by curve. That fails a series that spans curves or shares one.
    """
    users = Counter(line for series in plan for line in {point.curve.line for point in series.points})
    taken = {series.label for series in plan}
    labelled = []
    for number, (series, description) in enumerate(zip(plan, descriptions, strict=True), 1):
        lines = {point.curve.line for point in series.points}
        if not series.label and sum(users[line] for line in lines) > 1:
            ambiguous = description in taken or descriptions.count(description) > 1
            series = replace(series, label=f"{description} (curve {number})" if ambiguous else description)
        labelled.append(series)
    return labelled


def _beside(file: Path, name: str) -> Path:
    # Unlike pathlib's, this one leaves an unknown ~user as it is.
    return file.parent / os.path.expanduser(name)  # noqa: PTH111


class _CurveTable:
    """One `[[curve]]` over the file's defaults. Its lists of codes, decoders and settings multiply."""

    def __init__(
        self,
        entry: Entry,
        defaults: Mapping[str, Entry],
        own: Mapping[str, Entry],
        overrides: Mapping[str, object],
        codes: dict[tuple[str, ...], Code],
    ) -> None:
        self._entry = entry
        self._keys = {**defaults, **own}
        self._own = own
        self._overrides = overrides
        self._codes = codes
        self._tables: dict[str, dict[str, Entry]] = {name: {} for name in _TABLE_KEYS}
        for layer in (defaults, own):
            found = {
                name: layer[name].table(_STOP_KEYS if name == "stop" else None)
                for name in self._tables
                if name in layer
            }
            for name in found.get("set", {}).keys() & found.get("sweep", {}).keys():
                raise found["sweep"][name].error(f"{name} is under both `set` and `sweep`; keep one")
            for name in found.get("set", ()):
                self._tables["sweep"].pop(name, None)
            for name, table in found.items():
                self._tables[name].update(table)
        # A curve's own channel replaces the default one, whatever its kind.
        channels = [layer[name] for layer in (own, defaults) for name in CHANNEL_OPTIONS if name in layer]
        for layer in (defaults, own):
            given = [layer[name] for name in CHANNEL_OPTIONS if name in layer]
            if len(given) > 1:
                raise given[1].error(
                    f"a curve has one channel; keep one of {given[0].name} and {given[1].name}"
                )
        if not channels:
            raise entry.error(
                "this curve has no `bsc`, `ebn0` or `channel`, or other points; give one here or at the top "
                "of the file"
            )
        self._channel = channels[0]
        for required in ("code", "decoder"):
            if required not in self._keys:
                raise entry.error(f"this curve has no `{required}`; give it here or at the top of the file")

    def series(self, plain_ranges: bool) -> Iterator[tuple[PlannedSeries, str]]:
        """Yield each series with a description, which can stand in for a label."""
        codes = [self._code(entry) for entry in self._keys["code"].items()]
        stop = StopRule.read(
            *(self._read(key, getattr(quantities, key), self._tables["stop"]) for key in _STOP_KEYS)
        )
        placement = self._placement()
        options = {
            key: self._read(key, getattr(quantities, key), self._keys)
            for key in ("seed", "codeword", "count")
        }
        sweep = {name: entry.items() for name, entry in self._tables["sweep"].items()}
        lists = [self._keys["code"].items(), self._keys["decoder"].items(), *sweep.values()]
        if math.prod(map(len, lists)) > MAX_SERIES:
            raise self._entry.error(f"these lists make more than {MAX_SERIES} curves; shorten them")

        channels_of = {id(code): self._channels(code, plain_ranges) for code in codes}
        for code_entry, decoder_entry, *swept in itertools.product(*lists):
            code = self._code(code_entry)
            settings = {**self._tables["set"], **dict(zip(sweep, swept, strict=True))}
            channels = channels_of[id(code)]
            settings_at = self._settings_by_point([channel.value for channel in channels])
            usual = _decoder(decoder_entry, code, settings, codes)
            tuned = {
                value: _decoder(decoder_entry, code, settings | at, codes)
                for value, at in settings_at.items()
            }
            decoders = {channel: tuned.get(channel.value, usual) for channel in channels}
            with self._entry.blamed():
                series = plan_series(
                    decoders,
                    stop,
                    placement,
                    label=self._label(usual),
                    **{key: value for key, value in options.items() if value is not None},
                )
            parts = [f"{usual.name} on {code.name}"]
            parts += [f"{name}={usual.settings[name]}" for name in settings]
            parts += [f"{name} {self._own[name].scalar()}" for name in _DESCRIBED_KEYS if name in self._own]
            if "on" in self._own:
                parts.append(f"on {placement.on}")
            yield series, ", ".join(parts + (["tuned by point"] if settings_at else []))

    def _read(self, key: str, read: Callable[[object], T], table: Mapping[str, Entry]) -> T | None:
        """A wrong value in the file is refused even if it is overridden."""
        value = None
        if key in table:
            with table[key].blamed():
                value = read(table[key].scalar())
        return read(self._overrides[key]) if key in self._overrides else value

    def _placement(self) -> Placement:
        on = ["model"]
        if "on" in self._keys:
            with self._keys["on"].blamed():
                read_placement(on := [item.scalar() for item in self._keys["on"].items()])
        engine = read_placement(self._overrides.get("on", on))
        # A source and lanes in the file go with the file's engine, and not with one that replaces it.
        keys = self._keys if "on" not in self._overrides or engine.is_rtl else {}
        lanes = self._read("lanes", quantities.lanes, keys) or 1
        baud = self._read(
            "baud", quantities.baud, keys if engine.is_board or "on" not in self._overrides else {}
        )
        with (keys.get("source") or keys.get("lanes") or keys.get("baud") or self._entry).blamed():
            return replace(engine, source=self._read("source", str, keys), lanes=lanes, baud=baud)

    def _channels(self, code: Code, plain_ranges: bool) -> list[Channel]:
        entry = self._channel
        with entry.blamed():
            # The file's modem is for those of its curves that have a channel for one.
            takes_modem = any(kind.takes_modem for kind in KINDS.values() if kind.option == entry.name)
            keys = self._keys if takes_modem else self._own
            modem: dict[str, object] = {
                name: keys[name].scalar("give each a [[curve]]") for name in MODEM_OPTIONS if name in keys
            }
            if entry.name == "channel":
                return choose_channels(code, modem | {"channel": _beside(entry.file, entry.scalar())})
            options = modem | {entry.name: ",".join(item.scalar() for item in entry.items())}
            return choose_channels(code, with_plain_ranges(options) if plain_ranges else options)

    def _settings_by_point(self, points: list[Decimal]) -> dict[Decimal, dict[str, Entry]]:
        settings: dict[Decimal, dict[str, Entry]] = {}
        for key, entry in self._tables["at"].items():
            if isinstance(entry.value, dict) and any(name.isdigit() for name in entry.value):
                raise entry.error('a point as a key needs quotes, as in [curve.at."0.01"]')
            with entry.blamed():
                chosen = parse_points(key)
            for point in chosen:
                if point not in points:
                    raise entry.error(f"{point} is not one of this curve's points; add it or correct it")
                settings.setdefault(point, {}).update(entry.table())
        return settings

    def _code(self, entry: Entry) -> Code:
        name = entry.scalar()
        options = {
            key: ",".join(item.scalar() for item in option.items()) if key == "rv" else option.scalar()
            for key, option in self._tables["code_set"].items()
        }
        key = (name, *itertools.chain(*options.items()))
        if key not in self._codes:
            with entry.blamed():
                self._codes[key] = load_code(name if is_builtin(name) else _beside(entry.file, name), options)
        return self._codes[key]

    def _label(self, decoder: Decoder) -> str | None:
        if "label" not in self._keys:
            return None
        values = {"code": decoder.code.name, "decoder": decoder.name, **decoder.settings}
        values |= {
            name: self._keys[name].scalar() if name in self._keys else choices[0]
            for name, choices in MODEM_OPTIONS.items()
        }
        # Any other braces are the user's own text.
        return re.sub(
            r"\{(\w+)\}", lambda name: str(values.get(name[1], name[0])), self._keys["label"].scalar()
        )


def _decoder(name: Entry, code: Code, settings: Mapping[str, Entry], among: list[Code]) -> Decoder:
    given = {
        key: entry.scalar("several values of a setting go under `sweep`") for key, entry in settings.items()
    }
    with name.blamed():
        try:
            own = name.scalar() not in decoder_names() and _beside(name.file, name.scalar())
            is_path = own and (own.exists() or "/" in name.scalar())
            return make_decoder(own if own and is_path else name.scalar(), code, given, among)
        except SettingError as error:
            raise settings.get(error.setting, name).error(str(error)) from None
