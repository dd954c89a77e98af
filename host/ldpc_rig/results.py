"""Curves and their points, as a run returns them and a store holds them."""

import functools
import json
from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass, field
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.channel_kinds import MODEM_OPTIONS, channel_kind
from ldpc_rig.codes import Mark
from ldpc_rig.codes.field import GF2, polynomial_text
from ldpc_rig.codes.loading import code_arguments
from ldpc_rig.counts import Counts
from ldpc_rig.counts.intervals import Rate, bit_error_rate, frame_error_rate
from ldpc_rig.decoders import Decoder
from ldpc_rig.decoders.settings import Settings
from ldpc_rig.engines.setup import Setup
from ldpc_rig.frames import FRAME_VERSION, Channel, ValueFormat
from ldpc_rig.frames.choice import channel_class
from ldpc_rig.toolchain.cache import content_hash

COUNT_MODES = ("codeword", "info")
LISTED_FAILURES = 100
JSON_FORMAT = 1
HARDWARE_SETTINGS = ("architecture", "parallelism", "max_")
"""The built-in decoders' settings whose names begin so shape the RTL, and never change a decision."""
DEFAULTS_VERSION = 2
"""Rises when a release changes a default that decides frames. `Decoder.former` gives the one before."""


def printable(text: str) -> str:
    """A user's text on one line, with nothing in it that a terminal would act on."""
    return "".join(character if character.isprintable() else repr(character)[1:-1] for character in text)


def curve_id(decoder: Decoder, channel: str, seed: int, codeword: str) -> str:
    """A hash of all that decides a frame's outcome, and of nothing else. Counts of one id may add."""
    identity = {
        "code": decoder.code.fingerprint,
        "channel": channel,
        "codeword": codeword,
        "decoder": decoder.name,
        "behaviour": decoder.behaviour,
        "settings": decoder.identifying_settings,
        "seed": seed,
        "frames": FRAME_VERSION,
        **({"reference": decoder.model_revision} if decoder.path else {}),
    }
    return content_hash([json.dumps(identity, sort_keys=True)])[:16]


@dataclass(frozen=True)
class Curve:
    """One decoder with its settings, on one code, kind of channel and seed."""

    id: str
    code: str
    code_arguments: Sequence[str]
    """How the command line names the code, as in `["--code", "my.qc", "--code-set", "z=54"]`."""
    code_fingerprint: str
    n: int
    k: int
    counted_bits: int
    sent_bits: int
    decoder: str
    behaviour: int
    settings: Settings
    stops_at_first_codeword: bool
    value_bits: int | None
    """None in floating point, whose counts differ a little between engines and machines."""
    value_scale: float
    channel: str
    table: Mapping[str, Any] | None
    """Of a channel from a file. Each of its points is a curve of its own."""
    seed: int
    codeword: str
    frame_version: int
    count: str
    """Which errors the rates show. Both kinds are always counted."""
    skippable_checks: int = 0
    """In each iteration. 0 without a skip controller."""
    polynomial: int = GF2.polynomial
    """Of the code's field. `n` and `k` count bits in any field."""
    value_samples: bool = False
    attempts: int = 1
    """Each has the iterations that the settings give."""
    decoder_path: str | None = None
    """Where a user's manifest lay."""
    has_model: bool = True
    value_clip: int | None = None
    defaults_version: int = 1
    """Of the ldpc-rig that first stored it."""
    reports_iterations: bool = True
    reports_converged: bool = True
    """Without them, its counts of iterations and of undetected errors are 0, and are not measurements."""
    modem: Mapping[str, Any] | None = None
    """None for BPSK alone."""
    transmitted_bits: int | None = None
    """With repetitions and padding, if there are any. `sent_bits` counts each column once."""

    @classmethod
    def of(
        cls,
        decoder: Decoder,
        channel: Channel,
        *,
        seed: int = 0,
        codeword: str = "random",
        count: str = "codeword",
    ) -> "Curve":
        code, bits = decoder.code, decoder.code.binary
        return cls(
            id=curve_id(decoder, channel.identity, seed, codeword),
            code=code.name,
            code_arguments=code_arguments(code),
            code_fingerprint=code.fingerprint,
            n=bits.n,
            k=bits.k,
            counted_bits=int(np.count_nonzero(decoder.value_format.counted(code))),
            sent_bits=int(np.count_nonzero(bits.marks == Mark.SENT)),
            decoder=decoder.name,
            behaviour=decoder.behaviour,
            settings=dict(decoder.settings),
            stops_at_first_codeword=decoder.stops_at_first_codeword,
            value_bits=decoder.value_format.bits,
            value_scale=decoder.value_format.scale,
            channel=channel.kind,
            table=channel.table,
            modem=channel.stored_modem,
            transmitted_bits=len(bits.sent_order) if bits.usage else None,
            seed=seed,
            codeword=codeword,
            frame_version=FRAME_VERSION,
            count="info" if decoder.value_format.information_only else count,
            skippable_checks=decoder.skippable_checks,
            polynomial=code.field.polynomial,
            value_samples=decoder.value_format.samples,
            attempts=decoder.iteration_limit // max(int(decoder.settings["iterations"]), 1) or 1,
            decoder_path=decoder.path,
            has_model=decoder.has_model,
            value_clip=decoder.value_format.clip,
            defaults_version=DEFAULTS_VERSION,
            reports_iterations="iterations" in decoder.reports,
            reports_converged="converged" in decoder.reports,
        )

    @property
    def code_description(self) -> str:
        """The code's name; if it is non-binary, also its field and any convention that the user gave."""
        if self.polynomial == GF2.polynomial:
            return self.code
        q = 1 << self.polynomial.bit_length() - 1
        given = [word for word in self.code_arguments[2:] if word.lower().startswith("coefficients=")]
        return " ".join([f"{self.code} over GF({q}) polynomial={polynomial_text(self.polynomial)}", *given])

    @property
    def iteration_limit(self) -> int:
        return self.attempts * int(self.settings["iterations"])

    def channel_at(self, value: Decimal) -> Channel:
        rate = Fraction(self.k, self.transmitted_bits or self.sent_bits)
        return channel_class(self.channel).restored(value, rate, self.table or self.modem)

    @property
    def modem_options(self) -> dict[str, str]:
        """The modulation, demapper and fading, if the channel has them."""
        if not channel_kind(self.channel).takes_modem:
            return {}
        return {name: (self.modem or {}).get(name, choices[0]) for name, choices in MODEM_OPTIONS.items()}

    @property
    def modem_words(self) -> list[str]:
        """Those that differ from their defaults."""
        return [value for name, value in self.modem_options.items() if value != MODEM_OPTIONS[name][0]]

    def made_by(self, decoder: Decoder, value: Decimal) -> bool:
        """Whether this version's `decoder` still gives this curve."""
        return curve_id(decoder, self.channel_at(value).identity, self.seed, self.codeword) == self.id

    @property
    def line(self) -> str:
        """The same for curves that differ only in their table of one file."""
        if not self.table:
            return self.id
        settings = {
            name: value
            for name, value in self.settings.items()
            if self.decoder_path or not name.startswith(HARDWARE_SETTINGS)
        }
        parts = (self.code_fingerprint, self.decoder, self.behaviour, settings, self.seed, self.codeword)
        return json.dumps([*parts, self.table["file"]], sort_keys=True)

    @property
    def setup(self) -> Setup:
        return Setup(self.code_arguments, self.decoder_path or self.decoder, self.settings)


@dataclass(frozen=True)
class Check:
    """What one RTL build did at a point."""

    checked: int = 0
    mismatches: int = 0
    cycles: int = 0
    unchecked: int = 0
    """The other frames that it counted, in blocks that were checked by sample."""

    def __add__(self, other: "Check") -> "Check":
        return Check(*(mine + theirs for mine, theirs in zip(astuple(self), astuple(other), strict=True)))

    @property
    def frames(self) -> int:
        return self.checked + self.unchecked


@dataclass(frozen=True)
class Point:
    curve: Curve
    value: Decimal
    counts: Counts
    shards: Mapping[int, int]
    """The frames of each shard."""
    seconds: float = 0.0
    checked: int = 0
    """Frames on which RTL was compared with the model. After a run on RTL, only its own build's."""
    builds: Mapping[str, Check] = field(default_factory=dict)
    """By build id."""
    cycles: int | None = None
    """The clocks that `rtl_frames` took. None without RTL."""
    rtl_frames: int = 0
    """The checked frames, and those of a board's that the model could not follow."""

    @property
    def key(self) -> tuple[object, ...]:
        """What tells this point from others.

        Two series may show one point of one curve, but count other errors or run other builds.
        """
        return self.curve.id, self.value, self.curve.count, self.cycles, *self.builds

    @property
    def errors(self) -> int:
        """The frame errors of the kind that the curve counts."""
        return self.counts.info_frame_errors if self.curve.count == "info" else self.counts.frame_errors

    @functools.cached_property
    def fer(self) -> Rate:
        return frame_error_rate(self.errors, self.counts.frames)

    @functools.cached_property
    def ber(self) -> Rate:
        counts, curve = self.counts, self.curve
        if curve.count == "info":
            return bit_error_rate(
                counts.info_bit_errors, counts.squared_info_bit_errors, counts.frames, curve.k
            )
        return bit_error_rate(counts.bit_errors, counts.squared_bit_errors, counts.frames, curve.counted_bits)

    @property
    def failures(self) -> NDArray[np.void]:
        """The listed failures of the kind that the curve counts, lowest indices first."""
        failures = self.counts.failures
        return failures[failures["info_bit_errors"] > 0] if self.curve.count == "info" else failures

    @functools.cached_property
    def quantiser_shares(self) -> dict[str, float | None]:
        """The shares of the samples that saturate and that round to zero. None if there is no quantiser."""
        curve = self.curve
        if curve.value_bits in (None, 1) or not channel_class(curve.channel).quantises:
            return {"saturated": None, "zeroed": None}
        if (channel := curve.channel_at(self.value)).theory_error is None:
            return {"saturated": None, "zeroed": None}
        shares = channel.shares(
            ValueFormat(curve.value_bits, curve.value_scale, curve.value_samples, clip=curve.value_clip)
        )
        return {"saturated": shares.saturated, "zeroed": shares.zero}

    @property
    def skipped_share(self) -> float | None:
        """The share of check-node updates that were skipped.

        None without a skip controller, or without updates.
        """
        due = self.counts.iterations * self.curve.skippable_checks
        return self.counts.skipped_checks / due if due else None

    def summary(self) -> dict[str, Any]:
        """The point as `--json` gives it."""
        counts = self.counts
        return {
            "curve": self.curve.id,
            "value": float(self.value),
            "count": self.curve.count,
            "frames": counts.frames,
            "frame_errors": counts.frame_errors,
            "bit_errors": counts.bit_errors,
            "info_frame_errors": counts.info_frame_errors,
            "info_bit_errors": counts.info_bit_errors,
            "undetected": counts.undetected,
            "channel_errors": counts.channel_errors,
            **self.quantiser_shares,
            **dict(zip(("fer", "fer_low", "fer_high"), self.fer, strict=True)),
            **dict(zip(("ber", "ber_low", "ber_high"), self.ber, strict=True)),
            "mean_iterations": counts.iterations / counts.frames if counts.frames else 0.0,
            "skipped": self.skipped_share,
            "checked": self.checked,
            "mismatches": sum(check.mismatches for check in self.builds.values()),
            "cycles": self.cycles,
            "seconds": round(self.seconds, 3),
            "failed": [str(index) for index in self.failures["index"][:LISTED_FAILURES].tolist()],
            "builds": {build: vars(check) for build, check in self.builds.items()},
        }


@dataclass(frozen=True)
class Series:
    """One line of a plot. Settings that vary by point make it span several curves."""

    label: str
    points: Sequence[Point]

    def arrays(self) -> dict[str, NDArray[Any]]:
        """A NumPy array for each number that `--json` gives of a point. Null becomes 0."""
        rows = [point.summary() for point in self.points]
        names = [name for name in rows[0] if name not in ("curve", "count", "failed", "builds")]
        return {name: np.array([0 if row[name] is None else row[name] for row in rows]) for name in names}


@dataclass(frozen=True)
class Provenance:
    """One command that added to a store."""

    started: str
    command: str
    versions: Mapping[str, str]


@dataclass(frozen=True)
class Results:
    series: Sequence[Series]
    provenance: Sequence[Provenance] = ()

    @property
    def points(self) -> list[Point]:
        """The points, each once, even if two series share it."""
        return list({p.key: p for series in self.series for p in series.points}.values())

    @property
    def curves(self) -> list[Curve]:
        return list({point.curve.id: point.curve for point in self.points}.values())

    def summary(self) -> dict[str, Any]:
        """What `--json` prints."""
        keys = (
            "id",
            "code",
            "decoder",
            "settings",
            "channel",
            "seed",
            "codeword",
            "count",
            "reports_iterations",
            "reports_converged",
        )
        position = {point.key: i for i, point in enumerate(self.points)}
        return {
            "curves": [
                {key: getattr(curve, key) for key in keys}
                | dict.fromkeys(MODEM_OPTIONS)
                | curve.modem_options
                for curve in self.curves
            ],
            "points": [point.summary() for point in self.points],
            "series": [
                {"label": series.label, "points": [position[p.key] for p in series.points]}
                for series in self.series
            ],
        }


def gather_series(labelled: Sequence[tuple[str | None, Point]]) -> list[Series]:
    """Group points into series.

    Points with one label form a series. The rest go by curve, named by what tells the curves apart.
    """
    unlabelled = list({point.curve.id: point.curve for label, point in labelled if not label}.values())
    names = {curve.line: distinguishing_label(curve, unlabelled) for curve in unlabelled}
    groups: dict[tuple[str, str], dict[tuple[str, Decimal], Point]] = {}
    for label, point in labelled:
        curve = point.curve
        line = (label, "") if label else (names[curve.line], curve.line)
        if not label and any(
            value == point.value and other != curve.id for other, value in groups.get(line, ())
        ):
            line = (f"{line[0]} ({curve.id[:6]})", curve.id)  # A table that was edited since.
        groups.setdefault(line, {})[curve.id, point.value] = point
    return [Series(name, list(points.values())) for (name, _), points in groups.items()]


def distinguishing_label(curve: Curve, among: Sequence[Curve]) -> str:
    peers = [other for other in among if other.decoder == curve.decoder]
    # Many defaults follow the code, and so tell nothing between two forms of it.
    on_its_code = [
        o for o in peers if (o.code, o.code_arguments[2:]) == (curve.code, curve.code_arguments[2:])
    ]
    parts = [
        f"{name}={value}"
        for name, value in curve.settings.items()
        if any(other.settings.get(name, value) != value for other in on_its_code)
    ]
    parts += [
        f"{name} {getattr(curve, name)}"
        for name in ("channel", "seed", "codeword", "behaviour")
        if any(getattr(other, name) != getattr(curve, name) for other in peers)
    ]
    parts += curve.modem_words
    parts += [Path(curve.table["file"]).name] if curve.table else []
    namesakes = any(o.code == curve.code and o.code_fingerprint != curve.code_fingerprint for o in among)
    options = " ".join(curve.code_arguments[3::2])
    # Two forms of one code are told apart by their options, unless those are the same.
    twins = any(
        (o.code, o.code_arguments[2:]) == (curve.code, curve.code_arguments[2:])
        and o.code_fingerprint != curve.code_fingerprint
        for o in among
    )
    code = curve.code
    if twins or (namesakes and options):
        code += f" ({curve.code_fingerprint[:6] if twins else options})"
    return ", ".join([f"{curve.decoder} on {code}", *parts])
