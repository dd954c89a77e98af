"""The functions that scripts and notebooks call. The command line is a thin layer on the same parts."""

import contextlib
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ldpc_rig.campaign import Campaign, PlannedSeries, StopRule, plan_series, quantities
from ldpc_rig.campaign.experiment import read_experiment
from ldpc_rig.campaign.former_defaults import continued
from ldpc_rig.campaign.local_pool import available_cores
from ldpc_rig.campaign.notices import announce, warn_of_inverted_bits
from ldpc_rig.campaign.plan import PlannedPoint, read_placement
from ldpc_rig.campaign.progress import Progress
from ldpc_rig.codes import Code
from ldpc_rig.codes.loading import CodeLike, load_code
from ldpc_rig.decoders import DecoderLike, make_decoder
from ldpc_rig.engines import Placement
from ldpc_rig.engines.given_frames import decode_llrs, llrs_of_bits
from ldpc_rig.errors import InputError, RigError
from ldpc_rig.exports.vectors import DEFAULT_FRAMES, IndicesLike, Vectors, make_vectors, read_indices
from ldpc_rig.frame_files import whole_frames
from ldpc_rig.frames import Decisions, FrameSource
from ldpc_rig.frames.choice import choose_channels, one_channel, with_plain_ranges
from ldpc_rig.frames.points import PointsLike
from ldpc_rig.results import Results
from ldpc_rig.store import Store, merge_stores, read_results
from ldpc_rig.store.merging import gathered

if TYPE_CHECKING:
    from ldpc_rig.floor.prediction import Prediction
    from ldpc_rig.thresholds.crossings import Threshold

PathLike = str | os.PathLike[str]


def run(
    code: CodeLike,
    decoder: DecoderLike,
    settings: Mapping[str, object] | None = None,
    *,
    bsc: PointsLike | None = None,
    ebn0: PointsLike | None = None,
    channel: PathLike | None = None,
    frames: float | None = None,
    errors: int | None = None,
    time: float | str | None = None,
    count: str = "codeword",
    seed: int = 0,
    codeword: str = "random",
    on: str | Sequence[str] = "model",
    source: str | None = None,
    lanes: int = 1,
    baud: int | None = None,
    label: str | None = None,
    store: PathLike | None = None,
    shard: int = 0,
    workers: int | None = None,
    cluster: str | None = None,
    progress: bool = False,
    point: PointsLike | None = None,
    code_set: Mapping[str, object] | None = None,
    esn0: PointsLike | None = None,
    bec: PointsLike | None = None,
    modulation: str | None = None,
    demapper: str | None = None,
    fading: str | None = None,
) -> Results:
    """Measure one curve. The arguments are the options of `ldpc-rig run`.

    With a `store`, an interrupted call has saved its counts, and the same call resumes.
    """
    channel_options = locals()
    series = plan_curve(
        load_code(code, code_set),
        decoder,
        settings,
        channel_options,
        StopRule.read(frames, errors, time),
        read_placement(on, source, lanes, baud),
        seed=seed,
        codeword=codeword,
        count=count,
        label=label,
    )
    return execute([series], store, shard=shard, workers=workers, cluster=cluster, progress=progress)


def run_experiment(
    file: PathLike,
    *,
    store: PathLike | None = None,
    shard: int = 0,
    workers: int | None = None,
    cluster: str | None = None,
    progress: bool = False,
) -> Results:
    """Measure the curves of an experiment file."""
    experiment = read_experiment(Path(file))
    return execute(
        experiment.plan,
        store or experiment.store,
        shard=shard,
        workers=workers,
        cluster=cluster,
        progress=progress,
    )


def threshold(
    code: CodeLike,
    decoder: DecoderLike,
    settings: Mapping[str, object] | None = None,
    *,
    fer: float,
    precision: float | None = None,
    bsc: PointsLike | None = None,
    ebn0: PointsLike | None = None,
    esn0: PointsLike | None = None,
    bec: PointsLike | None = None,
    modulation: str | None = None,
    demapper: str | None = None,
    fading: str | None = None,
    frames: float | None = None,
    errors: int | None = None,
    time: float | str | None = None,
    count: str = "codeword",
    seed: int = 0,
    codeword: str = "random",
    on: str | Sequence[str] = "model",
    source: str | None = None,
    lanes: int = 1,
    baud: int | None = None,
    label: str | None = None,
    store: PathLike | None = None,
    shard: int = 0,
    workers: int | None = None,
    cluster: str | None = None,
    code_set: Mapping[str, object] | None = None,
) -> "Threshold":
    """Find where the curve crosses `fer`. The arguments are the options of `ldpc-rig threshold`."""
    options = locals().copy()
    series = plan_curve(
        load_code(code, code_set),
        decoder,
        settings,
        with_plain_ranges(options),
        StopRule(),
        read_placement(on, source, lanes, baud),
        seed=seed,
        codeword=codeword,
        count=count,
        label=label,
    )
    return search_threshold([series], store, options)


def threshold_experiment(
    file: PathLike,
    *,
    fer: float,
    precision: float | None = None,
    frames: float | None = None,
    errors: int | None = None,
    time: float | str | None = None,
    store: PathLike | None = None,
    shard: int = 0,
    workers: int | None = None,
    cluster: str | None = None,
) -> "Threshold":
    """Rank the curves of an experiment file by where they cross `fer`."""
    options = locals().copy()
    experiment = read_experiment(Path(file), plain_ranges=True)
    return search_threshold(experiment.plan, store or experiment.store, options)


def load(*stores: PathLike | Iterable[PathLike], count: str | None = None) -> Results:
    """Read all that the stores hold, as if merged. `count` chooses the errors that the rates show."""
    with gathered([path for group in stores for path in _paths(group)]) as store:
        return read_results(store, count and quantities.count(count))


def merge(stores: Iterable[PathLike], into: PathLike) -> None:
    """Add the stores to `into`. Shards add, and a frame that several hold counts once."""
    merge_stores(_paths(stores), Path(into))


def _paths(stores: PathLike | Iterable[PathLike]) -> list[Path]:
    try:
        return [Path(stores)] if isinstance(stores, str | os.PathLike) else list(map(Path, stores))
    except TypeError:
        raise InputError(f"a store is named by its path, and not by {stores!r:.60}") from None


def decode(
    code: CodeLike,
    decoder: DecoderLike,
    settings: Mapping[str, object] | None = None,
    *,
    llrs: ArrayLike,
    on: str = "model",
    baud: int | None = None,
    seed: int = 0,
    bits: bool = False,
    code_set: Mapping[str, object] | None = None,
) -> Decisions:
    """Decode LLRs, one frame a row. A positive LLR means bit 0, and so does zero.

    With `bits`, `llrs` holds received bits instead.
    """
    try:
        frames = np.atleast_2d(np.asarray(llrs, np.float64))
    except (ValueError, TypeError) as error:
        raise InputError(f"the LLRs are not an array of numbers: {error}") from None
    if bits:
        frames = llrs_of_bits(frames)
    elif np.asarray(llrs).dtype.kind == "u" and frames.max(initial=0) > 1:
        raise InputError("the LLRs are unsigned, so none means bit 1; view two's-complement words as signed")
    configured = make_decoder(decoder, load_code(code, code_set), settings)
    return decode_llrs(
        configured,
        read_placement(on, baud=baud),
        whole_frames(configured.code, frames),
        quantities.seed(seed),
    )


def predict(
    code: CodeLike,
    decoder: DecoderLike,
    settings: Mapping[str, object] | None = None,
    *,
    bsc: PointsLike | None = None,
    ebn0: PointsLike | None = None,
    channel: PathLike | None = None,
    point: PointsLike | None = None,
    time: float | str | None = None,
    count: str = "codeword",
    seed: int = 0,
    store: PathLike | None = None,
    workers: int | None = None,
    fresh: bool = False,
    code_set: Mapping[str, object] | None = None,
    esn0: PointsLike | None = None,
    bec: PointsLike | None = None,
    modulation: str | None = None,
    demapper: str | None = None,
    fading: str | None = None,
) -> "Prediction":
    """Predict the FER below what can be counted. The arguments are the options of `ldpc-rig floor`."""
    from ldpc_rig.floor.predicting import PREDICTION_SECONDS, predict_floor

    configured = make_decoder(decoder, load_code(code, code_set), settings)
    channels = choose_channels(configured.code, locals())
    return predict_floor(
        configured,
        channels,
        None if store is None else Path(store),
        seed=quantities.seed(seed),
        count=quantities.count(count),
        seconds=quantities.time(PREDICTION_SECONDS if time is None else time),
        workers=quantities.workers(available_cores() if workers is None else workers),
        fresh=fresh,
    )[1]


def vectors(
    code: CodeLike,
    decoder: DecoderLike,
    settings: Mapping[str, object] | None = None,
    *,
    bsc: PointsLike | None = None,
    ebn0: PointsLike | None = None,
    channel: PathLike | None = None,
    point: PointsLike | None = None,
    index: IndicesLike | None = None,
    frames: float | None = None,
    seed: int = 0,
    codeword: str = "random",
    code_set: Mapping[str, object] | None = None,
    esn0: PointsLike | None = None,
    bec: PointsLike | None = None,
    modulation: str | None = None,
    demapper: str | None = None,
    fading: str | None = None,
) -> Vectors:
    """Return frames with the model's results. The arguments are the options of `ldpc-rig vectors`."""
    if index is not None and frames is not None:
        raise InputError("index and frames each choose the frames; keep one")
    if index is None:
        index = range(DEFAULT_FRAMES if frames is None else quantities.frames(frames))
    configured = make_decoder(decoder, load_code(code, code_set), settings)
    chosen = one_channel(configured.code, locals())
    source = FrameSource.create(
        configured.code, chosen, configured.value_format, quantities.seed(seed), quantities.codeword(codeword)
    )
    return make_vectors(configured.at(chosen), source, read_indices(index, source.code.n))


def plan_curve(
    code: Code,
    decoder: DecoderLike,
    settings: Mapping[str, object] | None,
    channel_options: Mapping[str, object],
    stop: StopRule,
    placement: Placement,
    *,
    seed: object = 0,
    codeword: object = "random",
    count: object = "codeword",
    label: str | None = None,
) -> PlannedSeries:
    decoders = dict.fromkeys(choose_channels(code, channel_options), make_decoder(decoder, code, settings))
    return plan_series(
        decoders,
        stop,
        placement,
        seed=seed,
        codeword=codeword,
        count=count,
        label=label,
    )


@contextlib.contextmanager
def _campaign(
    plan: Sequence[PlannedSeries],
    store: PathLike | None,
    progress: bool,
    *,
    shard: object,
    workers: object,
    cluster: str | None,
    command: str,
) -> Iterator[tuple[Sequence[PlannedSeries], Campaign]]:
    """Yield the plan as the store continues it, and its campaign."""
    if cluster and workers is not None:
        raise InputError("a cluster has workers of its own; leave out the number of workers")
    if any(series.placement.is_board for series in plan) and cluster:
        raise InputError("a cluster's workers name their own boards in LDPC_RIG_ON; leave out --on")
    checked_shard = quantities.shard(shard)
    checked_workers = None if workers is None else quantities.workers(workers)
    with Store(None if store is None else Path(store), writing=True) as opened:
        plan = continued(plan, opened)
        shown = Progress(sys.stderr if progress else None)
        yield (
            plan,
            Campaign(
                plan,
                opened,
                shown,
                shard=checked_shard,
                workers=checked_workers,
                cluster=cluster,
                command=command,
            ),
        )


def execute(
    plan: Sequence[PlannedSeries],
    store: PathLike | None,
    *,
    shard: object,
    workers: object,
    cluster: str | None,
    progress: bool,
    command: str = "Python API",
    on_early_end: Callable[[Results], None] | None = None,
) -> Results:
    """Run a plan and return its results.

    `on_early_end` gets what was counted before a failure or an interrupt, which is then raised.
    """
    opening = _campaign(plan, store, progress, shard=shard, workers=workers, cluster=cluster, command=command)
    with opening as (plan, campaign):
        announce(plan)
        try:
            campaign.run()
        except (RigError, KeyboardInterrupt):
            if on_early_end:
                on_early_end(campaign.results())
            raise
        results = campaign.results()
    warn_of_inverted_bits(results)
    return results


def search_threshold(
    plan: Sequence[PlannedSeries],
    store: PathLike | None,
    options: Mapping[str, Any],
    *,
    command: str = "Python API",
    on_early_end: Callable[["Threshold"], None] | None = None,
) -> "Threshold":
    """Search within a plan's ranges. `options` has those of `threshold` that say how, by their names."""
    from ldpc_rig.thresholds.race import DEFAULT_PRECISION, Goal, Race, check_plan

    limits = [options[name] for name in ("frames", "errors", "time")]
    goal = Goal(
        quantities.fer(options["fer"]),
        quantities.precision(DEFAULT_PRECISION if options["precision"] is None else options["precision"]),
        StopRule.read(*limits) if any(limit is not None for limit in limits) else StopRule(),
    )
    check_plan(plan)
    where = {name: options[name] for name in ("shard", "workers", "cluster")}
    with _campaign(plan, store, False, command=command, **where) as (plan, campaign):
        # The ends of a range may be far from where the decoder is meant to work, so its middle speaks.
        announce([replace(series, points=[_middle(series)]) for series in plan])
        race = Race(plan, goal, campaign)
        try:
            with campaign.started():
                race.run()
        except (RigError, KeyboardInterrupt):
            if on_early_end:
                on_early_end(race.threshold())
            raise
        return race.threshold()


def _middle(series: PlannedSeries) -> PlannedPoint:
    first, values = series.points[0], [point.channel.value for point in series.points]
    return replace(first, channel=first.channel.at((min(values) + max(values)) / 2))
