"""What goes to a worker and comes back, and what the worker does with it."""

import contextlib
import functools
import hashlib
import pickle
import time
import traceback
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal

from ldpc_rig.campaign.plan import PlannedPoint
from ldpc_rig.decoders import Decoder
from ldpc_rig.engines import Engine, Measurement, Placement
from ldpc_rig.engines.engine import Dropped
from ldpc_rig.errors import DecoderFault, InputError, RigError, ToolError
from ldpc_rig.frames import Bsc, Channel, FrameSource
from ldpc_rig.toolchain.cache import content_hash
from ldpc_rig.version import __version__

# Stores hold samples made from these, so they never change.
_SAMPLE_POINTS = ("0.003", "0.02", "0.06")
_SAMPLE_FRAMES = range(16)
_SAMPLE_TOTALS = ("channel_errors", "iterations", "bit_errors", "info_bit_errors", "undetected")


@dataclass(frozen=True, eq=False)
class Job:
    """One point, with all that a worker needs to count any of its frames."""

    point: PlannedPoint
    placement: Placement
    source: FrameSource

    @functools.cached_property
    def packed(self) -> bytes:
        """Return the work as bytes.

        It names the version in the clear, so that a worker of another one can refuse before reading it.
        """
        _ = self.source.noise  # Made here, once, the tables travel with it.
        return (
            __version__.encode() + b"\n" + pickle.dumps((self.point, self.placement, self.source), protocol=4)
        )

    @functools.cached_property
    def token(self) -> str:
        return hashlib.sha256(self.packed).hexdigest()[:24]

    def replay_command(self, index: int, channel: Channel) -> str:
        curve = self.point.curve
        setup = replace(curve.setup, placement=self.placement)
        return setup.replay_command(channel, curve.seed, curve.codeword, index)


@dataclass(frozen=True)
class Ready:
    sample: str
    is_board: bool = False


@dataclass(frozen=True)
class Measured:
    measurement: Measurement
    seconds: float


@dataclass(frozen=True)
class Mismatched:
    fault: DecoderFault
    build: str


@dataclass(frozen=True)
class Refused:
    """This worker cannot do the job. Another may."""

    error: RigError


@dataclass(frozen=True)
class Gone:
    """The worker and all that it was given are lost."""

    how: str


@dataclass(frozen=True)
class CutShort:
    """The request was given up, as the dispatcher had asked."""


Reply = Ready | Measured | Mismatched | Refused | Gone | CutShort


class Runner:
    """Keeps its engine from one block and one point to the next."""

    def __init__(
        self, own_placement: Placement | None = None, on_poll: Callable[[], None] = lambda: None
    ) -> None:
        """A worker that owns a rig uses it, whatever the job says, unless the job is for one RTL build.

        `on_poll` is called while a rig runs, and may raise `Dropped`.
        """
        self._on_poll = on_poll
        self._own_placement = own_placement
        self._opened_for: object = None
        self._engine: Engine | None = None
        self._source: FrameSource | None = None
        self._sample, self._is_board = "", False
        self._refused = Refused(ToolError("it was given frames before a job"))

    def prepare(self, packed_job: bytes) -> Ready | Refused:
        self._source = None
        try:
            version, _, pickled = packed_job.partition(b"\n")
            if version.decode() != __version__:
                raise InputError(
                    f"it has ldpc-rig {__version__}, not {version.decode()}; install the same one"
                )
            job = Job(*pickle.loads(pickled))
            # Loading a rig's tables may be slow, and must not count against the first block's time-out.
            self._open(job).load(job.source)
        except Dropped:
            raise
        except Exception as error:
            return self._give_up(error)
        self._source = job.source
        return Ready(self._sample, self._is_board)

    def count(self, span: range) -> Measured | Mismatched | Refused:
        if self._engine is None or self._source is None:
            return self._refused
        started = time.perf_counter()
        try:
            return Measured(self._engine.count(self._source, span), time.perf_counter() - started)
        except DecoderFault as fault:
            return Mismatched(fault, self._engine.build)
        except Dropped:
            raise
        except Exception as error:
            return self._give_up(error)

    def close(self) -> None:
        """The next job opens the engine afresh, which is how a board comes back."""
        engine, self._engine, self._opened_for = self._engine, None, None
        if engine:
            with contextlib.suppress(RigError):
                engine.close()

    def _give_up(self, error: Exception) -> Refused:
        """Close the engine and remember why.

        Blocks that are already on their way get the same answer, so that the cause is not lost.
        """
        self.close()
        self._refused = _refusal(error)
        return self._refused

    def _open(self, job: Job) -> Engine:
        curve, decoder = job.point.curve, job.point.decoder
        placement = job.placement if job.point.build else self._own_placement or job.placement
        placement = placement.suited_to_channel(job.point.channel)
        tuned = decoder.at(job.point.channel)
        wanted = (curve.id, decoder.settings, tuned.sigma, placement, job.point.build)
        if self._engine and wanted == self._opened_for:
            return self._engine
        self.close()
        build = placement.build_id(decoder)
        if not curve.made_by(decoder, job.point.channel.value):
            raise InputError(f"its {curve.decoder} has another behaviour version; install the same ldpc-rig")
        if job.point.build not in ("", build):
            raise InputError(f"its RTL gives build {build}, not {job.point.build}; use the same sources")
        self._engine = placement.open(tuned, self._on_poll)
        self._sample, self._is_board = "inexact", placement.is_board
        if decoder.exact and decoder.has_model:
            model = self._engine if tuned is decoder and not placement.is_rtl else _model(decoder, placement)
            self._sample = behaviour_sample(model, decoder, job.source)
        self._opened_for = wanted
        return self._engine


def _model(decoder: Decoder, placement: Placement) -> Engine:
    return (Placement("model") if placement.is_rtl else placement).open(decoder)


def behaviour_sample(model: Engine, decoder: Decoder, source: FrameSource) -> str:
    """A hash of the counts of a few frames, from easy to hopeless.

    It shows a decoder that was edited without a new behaviour version, before its counts can mix with others.
    """
    parts = []
    for value in _SAMPLE_POINTS:
        noisy = FrameSource(source.code, Bsc(Decimal(value)), source.seed, source.pool, source.value_format)
        counts = model.count(noisy, _SAMPLE_FRAMES).counts
        parts += [str(getattr(counts, name)) for name in _SAMPLE_TOTALS]
    return content_hash(parts)[:16]


def edited_decoder(job: Job) -> InputError:
    return InputError(
        f"this {job.point.curve.decoder} decides differently from the one that made the curve's counts so "
        "far; undo the edit to it, or use a new store"
    )


def _refusal(error: Exception) -> Refused:
    if isinstance(error, RigError):
        return Refused(error)
    place = traceback.extract_tb(error.__traceback__)[-1]
    return Refused(ToolError(f"{type(error).__name__}: {error} (in {place.filename}, line {place.lineno})"))
