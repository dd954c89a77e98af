"""`run`: measure error rates, from options or from an experiment file."""

import argparse
import contextlib
import shlex
from pathlib import Path

from ldpc_rig import api
from ldpc_rig.campaign import PlannedSeries, StopRule
from ldpc_rig.campaign.experiment import read_experiment
from ldpc_rig.channel_kinds import CHANNEL_FLAGS
from ldpc_rig.cli import options
from ldpc_rig.errors import InputError
from ldpc_rig.files.writing import check_output
from ldpc_rig.report.kinds import RATE_KINDS, check_kind
from ldpc_rig.report.outputs import PLOT_SUFFIXES, SUFFIXES, write_output
from ldpc_rig.report.table import format_table
from ldpc_rig.results import Results


def run(args: argparse.Namespace) -> int:

    plan, store = _plan_from_file(args) if args.experiment else (_plan_from_options(args), args.store)
    check_kind(args.plot)
    one_axis = args.plot not in RATE_KINDS or len({series.points[0].curve.channel for series in plan}) == 1
    for path in args.out or ():
        check_output(path, SUFFIXES)
        if store and path.resolve() == store.resolve():
            raise InputError(f"--out {path} would overwrite the store; name another file")
        if path.suffix.lower() in PLOT_SUFFIXES and not one_axis:
            raise InputError(f"{path} cannot show several kinds of channel on one axis; write an .html page")

    def show_partial(results: Results) -> None:
        if results.points:
            _show(results, args.json)

    results = api.execute(
        plan,
        store,
        shard=args.shard,
        workers=args.workers,
        cluster=args.cluster,
        progress=True,
        command=shlex.join(["ldpc-rig", *args.words]),
        on_early_end=show_partial,
    )
    # Each output is tried, whichever of the others fails.
    with contextlib.ExitStack() as outputs:
        for path in args.out or ():
            outputs.callback(write_output, results, path, kind=args.plot)
        _show(results, args.json)
    return 0


def _show(results: Results, as_json: bool) -> None:

    if as_json:
        options.print_json(results.summary())
    else:
        print(format_table(results), end="", flush=True)


def _plan_from_options(args: argparse.Namespace) -> list[PlannedSeries]:

    options.require(args, ["code", "decoder"], "an experiment file")
    stop, placement = StopRule.read(args.frames, args.errors, args.time), options.placement(args)
    settings = options.parse_assignments(args.set, "--set")
    rest = options.given(args, "seed", "codeword", "count", "label")
    return [
        api.plan_curve(options.named_code(args), args.decoder, settings, vars(args), stop, placement, **rest)
    ]


def _plan_from_file(args: argparse.Namespace) -> tuple[list[PlannedSeries], Path | None]:

    if misplaced := options.given(args, "code", "code_set", "decoder", "set", "label", *CHANNEL_FLAGS):
        raise InputError(
            f"{options.flags(misplaced)} cannot go with an experiment file; put that in {args.experiment}"
        )
    overrides = options.given(
        args, "frames", "errors", "time", "count", "seed", "codeword", "on", "source", "lanes", "baud"
    )
    experiment = read_experiment(args.experiment, overrides)
    return experiment.plan, args.store or experiment.store
