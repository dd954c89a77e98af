"""Predict a floor with the help of a store, and hold RTL to the worst patterns found."""

import logging
from collections.abc import Sequence
from pathlib import Path

from ldpc_rig.campaign.former_defaults import warn_of_former
from ldpc_rig.decoders import Decoder
from ldpc_rig.decoders.notices import announce_settings
from ldpc_rig.engines import Placement
from ldpc_rig.engines.given_frames import decode_checked
from ldpc_rig.errors import InputError
from ldpc_rig.floor.prediction import Prediction, Predictor
from ldpc_rig.floor.stored import failed_frames
from ldpc_rig.frames import Channel, FrameSource
from ldpc_rig.results import DEFAULTS_VERSION, Series
from ldpc_rig.store import Store, read_results

_LEARNT_FAILURES = 1000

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
) -> tuple[Decoder, Prediction, list[Series]]:
    """Return the decoder that it is for, the prediction, and the store's counted points."""
    counted: list[Series] = []
    if store:
        decoder, counted = _counted(store, decoder, channels[0].kind, count)
    announce_settings({decoder: channels})
    predictor = Predictor(decoder, seed=seed, count=count, seconds=seconds, workers=workers)
    for point in (point for series in counted for point in series.points if point.fer.estimate < 1e-3):
        curve, channel = point.curve, point.curve.channel_at(point.value)
        source = FrameSource.create(decoder.code, channel, decoder.value_format, curve.seed, curve.codeword)
        predictor.learn(predictor.trials(channel), failed_frames(source, point, _LEARNT_FAILURES))
    return decoder, predictor.predict(channels), counted


def _counted(path: Path, decoder: Decoder, channel: str, count: str) -> tuple[Decoder, list[Series]]:
    """Return the decoder that `run` would use with this store, and the store's points of it from any seed."""
    with Store(path) as store:
        stored = read_results(store, count).series

    def made_by(wanted: Decoder) -> list[Series]:
        found = (
            Series(
                s.label,
                [p for p in s.points if p.curve.channel == channel and p.curve.made_by(wanted, p.value)],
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
