"""The prediction of `floor`."""

import argparse
import logging
from pathlib import Path

from ldpc_rig.campaign import quantities
from ldpc_rig.campaign.former_defaults import warn_of_former
from ldpc_rig.campaign.local_pool import available_cores
from ldpc_rig.cli import options
from ldpc_rig.decoders import Decoder
from ldpc_rig.decoders.notices import announce_settings
from ldpc_rig.engines import Placement
from ldpc_rig.engines.given_frames import decode_checked
from ldpc_rig.errors import InputError
from ldpc_rig.floor.prediction import Prediction, Predictor
from ldpc_rig.floor.stored import failed_frames
from ldpc_rig.frames import FrameSource
from ldpc_rig.frames.choice import choose_channels
from ldpc_rig.report.floor_tables import prediction_table
from ldpc_rig.report.outputs import PLOT_SUFFIXES, check_output, write_bytes
from ldpc_rig.report.rate_charts import prediction_chart
from ldpc_rig.report.table import aligned
from ldpc_rig.results import DEFAULTS_VERSION, Series
from ldpc_rig.store import Store, read_results

_DEFAULT_SECONDS = 120
_LEARNT_FAILURES = 1000

log = logging.getLogger(__name__)


def predict(args: argparse.Namespace) -> None:
    decoder, placement = options.named_decoder(args), options.placement(args)
    channels, count = choose_channels(decoder.code, vars(args)), quantities.count(args.count or "codeword")
    if args.on and not placement.is_rtl:
        raise InputError("a prediction always uses the model; --on names RTL that gets the worst patterns")
    placement.build_id(decoder)
    for path in args.out or ():
        check_output(path, PLOT_SUFFIXES)
    counted: list[Series] = []
    if args.counted:
        decoder, counted = _counted(args.counted, decoder, channels[0].kind, count)
    announce_settings({decoder: channels})
    predictor = Predictor(
        decoder,
        seed=quantities.seed(args.seed or 0),
        count=count,
        seconds=quantities.time(args.time or _DEFAULT_SECONDS),
        workers=quantities.workers(args.workers or available_cores()),
    )
    for point in (point for series in counted for point in series.points if point.fer.estimate < 1e-3):
        curve, channel = point.curve, point.curve.channel_at(point.value)
        source = FrameSource.create(decoder.code, channel, decoder.value_format, curve.seed, curve.codeword)
        predictor.learn(predictor.trials(channel), failed_frames(source, point, _LEARNT_FAILURES))
    prediction = predictor.predict(channels)

    label = f"{decoder.name} on {decoder.code.name}"
    if args.json:
        weights = [stratum.summary() for stratum in prediction.strata]
        options.print_json({"points": [point.summary() for point in prediction.points], "weights": weights})
    else:
        print(aligned(prediction_table(label, prediction)), end="", flush=True)
    for path in args.out or ():
        from ldpc_rig.report.drawing import draw_file

        write_bytes(
            path,
            draw_file(prediction_chart(label, prediction.points, counted, count), path.suffix[1:].lower()),
        )
    if placement.is_rtl:
        _send_through_rtl(decoder, placement, prediction)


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


def _send_through_rtl(decoder: Decoder, placement: Placement, prediction: Prediction) -> None:
    for point in prediction.points:
        if point.worst:
            decode_checked(decoder.at(point.channel), placement, point.worst.values, point.worst.seeds)
            log.info(
                "%s: the RTL equals the model on the %d worst patterns", point.channel, len(point.worst.seeds)
            )
