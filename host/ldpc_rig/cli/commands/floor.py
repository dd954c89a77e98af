"""`floor`: why frames fail, which small trapping sets a code has, and where its curve goes."""

import argparse
from collections.abc import Sequence
from typing import Any

from ldpc_rig.campaign import quantities
from ldpc_rig.campaign.local_pool import available_cores
from ldpc_rig.channel_kinds import CHANNEL_FLAGS, POINT_OPTIONS
from ldpc_rig.cli import options
from ldpc_rig.cli.arguments.floor import DEFAULT_SIZE
from ldpc_rig.decoders import Decoder
from ldpc_rig.errors import InputError
from ldpc_rig.files.writing import check_output, write_bytes
from ldpc_rig.floor.budget import Budget
from ldpc_rig.floor.captured import analyse_captured
from ldpc_rig.floor.failures import Analysis
from ldpc_rig.floor.predicting import (
    PREDICTION_SECONDS,
    SEARCH_SECONDS,
    predict_floor,
    search_sets,
    send_through_rtl,
)
from ldpc_rig.floor.prediction import Prediction
from ldpc_rig.floor.search import Search
from ldpc_rig.floor.stored import analyse_point
from ldpc_rig.frame_files import read_bits, read_llrs
from ldpc_rig.frames.choice import choose_channels
from ldpc_rig.frames.points import parse_points
from ldpc_rig.report.floor_tables import failure_table, prediction_table, search_table
from ldpc_rig.report.outputs import PLOT_SUFFIXES, write_output
from ldpc_rig.report.rate_charts import prediction_chart
from ldpc_rig.report.selection import select
from ldpc_rig.report.table import aligned
from ldpc_rig.results import Results, Series
from ldpc_rig.store import Store, read_results

_OPTIONS = (
    *("code", "code_set", "decoder", "set", "curve", "llrs", "sent", "layout", "frame_bits", "size"),
    *("counted", *CHANNEL_FLAGS, "seed", "count", "time", "workers", "fresh", "on", "baud", "out"),
)
_EFFORT = ("time", "workers")
_CODE, _DECODER = ("code", "code_set"), ("decoder", "set", "seed", "on", "baud", "out")


def floor(args: argparse.Namespace) -> int:
    if args.store:
        _allow(args, "a store", "decoder", "curve", *POINT_OPTIONS, "on", "baud", "out", *_EFFORT)
        _sort_stored(args)
    elif options.given(args, "llrs", "sent"):
        _allow(args, "captured frames", *_CODE, *_DECODER, "llrs", "sent", "layout", "frame_bits", *_EFFORT)
        options.require(args, ["code", "decoder", "llrs", "sent"], "a store")
        _sort_captured(args)
    elif options.given(args, "decoder", *CHANNEL_FLAGS):
        _allow(
            args,
            "a prediction",
            *_CODE,
            *_DECODER,
            *CHANNEL_FLAGS,
            "count",
            *_EFFORT,
            "fresh",
            "counted",
        )
        options.require(args, ["code", "decoder"], "a store")
        _predict(args)
    else:
        _allow(args, "a search", *_CODE, "size", *_EFFORT, "fresh")
        options.require(args, ["code"], "a store")
        _search(args)
    return 0


def _allow(args: argparse.Namespace, job: str, *names: str) -> None:
    if others := [
        name.replace("counted", "store") for name in options.given(args, *_OPTIONS) if name not in names
    ]:
        raise InputError(f"{options.flags(others)} cannot go with {job}; see `ldpc-rig floor --help`")


def _check_outputs(args: argparse.Namespace) -> None:
    for path in args.out or ():
        check_output(path, (*PLOT_SUFFIXES, ".html"))


def _sort_stored(args: argparse.Namespace) -> None:
    _check_outputs(args)
    wanted = [value for text in options.given(args, *POINT_OPTIONS).values() for value in parse_points(text)]
    with Store(args.store) as store:
        results = select(read_results(store), args.curve or [])
        chosen = [
            (series.label, point)
            for series in results.series
            for point in series.points
            if len(point.failures) and point.value in (wanted or [point.value])
        ]
        if not chosen:
            raise InputError(
                f"{args.store} lists no failure{' at those points' if wanted else ''}; run more frames"
            )
        budget, placement, workers = _budget(args), options.placement(args), _workers(args)
        analyses = [
            analyse_point(
                *(store, label, point, placement),
                path=args.decoder,
                with_causes=True,
                budget=budget.part(1 / (len(chosen) - done)),
                workers=workers,
            )
            for done, (label, point) in enumerate(chosen)
        ]
    _show(
        args,
        results,
        analyses,
        [{"curve": point.curve.id, "value": float(point.value)} for _, point in chosen],
    )


def _sort_captured(args: argparse.Namespace) -> None:
    decoder = options.named_decoder(args)
    llrs = read_llrs(args.llrs, decoder.code, args.layout, args.frame_bits)
    sent = read_bits(args.sent, decoder.code)
    _check_outputs(args)
    title, seed = f"{decoder.name} on {decoder.code.name}, {args.llrs}", quantities.seed(args.seed or 0)
    analysis = analyse_captured(
        title, decoder, options.placement(args), llrs, sent, seed, _budget(args), _workers(args)
    )
    _show(args, Results([]), [analysis], [{"curve": None, "value": None}])


def _show(
    args: argparse.Namespace,
    results: Results,
    analyses: Sequence[Analysis],
    keys: Sequence[dict[str, Any]],
) -> None:
    if args.json:
        options.print_json(
            {"points": [key | each.summary() for key, each in zip(keys, analyses, strict=True)]}
        )
    else:
        print("\n".join(aligned(failure_table(analysis)) for analysis in analyses), end="", flush=True)
    for path in args.out or ():
        if path.suffix.lower() == ".html":
            write_output(results, path, analyses=analyses)
        else:
            from ldpc_rig.report.drawing.graphs import draw_classes

            write_bytes(path, draw_classes(analyses).to_bytes(path.suffix[1:].lower()))


def _predict(args: argparse.Namespace) -> None:
    decoder, placement = options.named_decoder(args), options.placement(args)
    channels, count = choose_channels(decoder.code, vars(args)), quantities.count(args.count or "codeword")
    if args.on and not placement.is_rtl:
        raise InputError("a prediction always uses the model; --on names RTL that gets the worst patterns")
    placement.build_id(decoder)
    for path in args.out or ():
        check_output(path, PLOT_SUFFIXES)

    def show(decoder: Decoder, prediction: Prediction, counted: Sequence[Series]) -> None:
        label = f"{decoder.name} on {decoder.code.name}"
        if args.json:
            options.print_json(prediction.summary())
        else:
            print(aligned(prediction_table(label, prediction)), end="", flush=True)
        for path in args.out or ():
            from ldpc_rig.report.drawing import draw_file

            chart = prediction_chart(label, prediction.points, counted, count)
            write_bytes(path, draw_file(chart, path.suffix[1:].lower()))

    decoder, prediction, counted = predict_floor(
        decoder,
        channels,
        args.counted,
        seed=quantities.seed(args.seed or 0),
        count=count,
        seconds=quantities.time(args.time or PREDICTION_SECONDS),
        workers=_workers(args),
        fresh=bool(args.fresh),
        on_interrupt=show,
    )
    show(decoder, prediction, counted)
    if placement.is_rtl:
        send_through_rtl(decoder, placement, prediction)


def _budget(args: argparse.Namespace) -> Budget:
    return Budget(quantities.time(args.time)) if args.time else Budget()


def _workers(args: argparse.Namespace) -> int:
    return quantities.workers(args.workers or available_cores())


def _search(args: argparse.Namespace) -> None:
    code = options.named_code(args)

    def show(search: Search) -> None:
        if args.json:
            options.print_json(search.summary())
        else:
            print(aligned(search_table(code, search)), end="", flush=True)

    size, seconds = (
        quantities.set_size(args.size or DEFAULT_SIZE),
        quantities.time(args.time or SEARCH_SECONDS),
    )
    show(
        search_sets(
            code, size, seconds=seconds, workers=_workers(args), fresh=bool(args.fresh), on_interrupt=show
        )
    )
