"""Run a prediction or a search within its time, on top of earlier runs and a store's failures."""

import contextlib
import logging
import time
from collections.abc import Callable, Sequence
from pathlib import Path

from ldpc_rig.campaign.former_defaults import warn_of_former
from ldpc_rig.codes import Code
from ldpc_rig.decoders import Decoder
from ldpc_rig.decoders.notices import announce_settings
from ldpc_rig.engines import Placement
from ldpc_rig.engines.given_frames import decode_checked
from ldpc_rig.errors import InputError
from ldpc_rig.floor import native
from ldpc_rig.floor.budget import Budget, TimeIsUp
from ldpc_rig.floor.memory import remembered
from ldpc_rig.floor.prediction import Knowledge, Prediction, Predictor
from ldpc_rig.floor.search import Passes, Search
from ldpc_rig.floor.stored import failed_frames
from ldpc_rig.frames import Channel, FrameSource
from ldpc_rig.frames.noise import Laplace
from ldpc_rig.results import DEFAULTS_VERSION, Curve, Series
from ldpc_rig.store import Store, read_results

PREDICTION_SECONDS, SEARCH_SECONDS = 120, 30
_LEARNT_FAILURES, _STORE_SHARE = 1000, 0.15
_PROGRESS_S = 10

log = logging.getLogger(__name__)


def predict_floor(
    decoder: Decoder,
    channels: Sequence[Channel],
    store: Path | None,
    *,
    seed: int,
    count: str,
    seconds: float,
    workers: int,
    fresh: bool = False,
    on_interrupt: Callable[[Decoder, Prediction, list[Series]], None] | None = None,
) -> tuple[Decoder, Prediction, list[Series]]:
    """Return the decoder that it is for, the prediction, and the store's counted points.

    After Ctrl-C, `on_interrupt` gets those as they stand.
    """
    if not decoder.has_model:
        raise InputError(f"a prediction runs the model, and {decoder.name} has no reference; give it one")
    if not channels[0].is_one_table or isinstance(channels[0].noise(decoder.value_format), Laplace):
        raise InputError(
            "a prediction needs bits that are drawn alone, so it takes neither symbols of more than two "
            "bits, nor "
            "repetition, nor fading in floating point; count those with `run`"
        )
    counted: list[Series] = []
    if store:
        decoder, counted = _counted(store, decoder, channels[0], count)
    announce_settings({decoder: channels})
    # Compiling is not part of the time.
    native.library()
    Placement().build(decoder)
    budget = Budget(seconds)
    subject = ["prediction", Curve.of(decoder, channels[0], seed=seed).line, count]
    with (
        remembered(subject, Knowledge, fresh=fresh) as knowledge,
        _remembered_passes(decoder.code.binary, fresh) as passes,
    ):
        if knowledge.runs:
            log.info("building on %d earlier run(s); --fresh starts anew", knowledge.runs)
        predictor = Predictor(
            decoder, channels, seed=seed, count=count, budget=budget, knowledge=knowledge, passes=passes
        )
        try:
            _learn_from_store(predictor, decoder, counted, budget.part(_STORE_SHARE))
            with contextlib.suppress(TimeIsUp):
                predictor.run(workers)
        except KeyboardInterrupt:
            if on_interrupt:
                on_interrupt(decoder, predictor.prediction(), counted)
            raise
    return decoder, predictor.prediction(), counted


def _learn_from_store(
    predictor: Predictor, decoder: Decoder, counted: Sequence[Series], budget: Budget
) -> None:
    rare = [point for series in counted for point in series.points if point.fer.estimate < 1e-3]
    with contextlib.suppress(TimeIsUp):
        for point in sorted(rare, key=lambda point: point.fer.estimate):
            curve, channel = point.curve, point.curve.channel_at(point.value)
            source = FrameSource.create(
                decoder.code, channel, decoder.value_format, curve.seed, curve.codeword
            )
            for frames in failed_frames(source, point, _LEARNT_FAILURES):
                budget.check()
                predictor.learn(channel, frames)


def _remembered_passes(code: Code, fresh: bool) -> contextlib.AbstractContextManager[Passes]:
    return remembered(["search", code.fingerprint], dict, fresh=fresh)


def search_sets(
    code: Code,
    largest: int,
    *,
    seconds: float,
    workers: int,
    fresh: bool = False,
    on_interrupt: Callable[[Search], None] | None = None,
) -> Search:
    """Count the code's sets for as long as the time lasts."""
    native.library()
    budget, next_note = Budget(seconds), time.monotonic() + _PROGRESS_S

    def work() -> bool:
        nonlocal next_note
        if time.monotonic() > next_note:
            next_note = time.monotonic() + _PROGRESS_S
            finished = sum(each.is_finished for each in search.passes)
            log.info(
                "%d of %d passes are finished; %.0f s are left", finished, len(search.passes), budget.left
            )
        return search.advance()

    with _remembered_passes(code, fresh) as passes:
        search = Search(code, largest, earlier=passes)
        try:
            budget.spend(workers, work)
        except KeyboardInterrupt:
            if on_interrupt:
                on_interrupt(search)
            raise
    return search


def _counted(path: Path, decoder: Decoder, channel: Channel, count: str) -> tuple[Decoder, list[Series]]:
    """Return the decoder that `run` would use with this store, and the store's points of it from any seed."""
    with Store(path) as store:
        stored = read_results(store, count).series

    def made_by(wanted: Decoder) -> list[Series]:
        found = (
            Series(
                s.label,
                [
                    p
                    for p in s.points
                    if (p.curve.channel, p.curve.modem) == (channel.kind, channel.stored_modem)
                    and p.curve.made_by(wanted, p.value)
                ],
            )
            for s in stored
        )
        return [series for series in found if series.points]

    if former := decoder.former():
        found = made_by(former)
        if any(
            point.curve.defaults_version < DEFAULTS_VERSION for series in found for point in series.points
        ):
            warn_of_former(str(path), decoder, former)
            return former, found
    if not (found := made_by(decoder)):
        raise InputError(
            f"{path} has no curve of this code, decoder, settings and channel; see `ldpc-rig report`"
        )
    return decoder, found


def send_through_rtl(decoder: Decoder, placement: Placement, prediction: Prediction) -> None:
    for point in prediction.points:
        if point.worst:
            decode_checked(decoder.at(point.channel), placement, point.worst.values, point.worst.seeds)
            log.info(
                "%s: the RTL equals the model on the %d worst patterns", point.channel, len(point.worst.seeds)
            )
