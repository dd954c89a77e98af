"""What `run` and `threshold` share: the plan that their options give, and their output files."""

import argparse
import contextlib
from collections.abc import Iterator
from pathlib import Path

from ldpc_rig import api
from ldpc_rig.campaign import PlannedSeries, StopRule, quantities
from ldpc_rig.campaign.experiment import read_experiment
from ldpc_rig.channel_kinds import CHANNEL_FLAGS
from ldpc_rig.cli import options
from ldpc_rig.cli.arguments.run import DEFAULT_PLOT
from ldpc_rig.errors import InputError
from ldpc_rig.files.writing import check_output
from ldpc_rig.frames.choice import with_plain_ranges
from ldpc_rig.results import Results


def checked_plan(
    args: argparse.Namespace, *, plain_ranges: bool = False
) -> tuple[list[PlannedSeries], Path | None]:
    """Return the plan and its store. An output that could not be written is refused now."""
    if args.experiment:
        plan, store = _plan_from_file(args, plain_ranges)
    else:
        plan, store = _plan_from_options(args, plain_ranges), args.store
    if args.fer is not None:
        quantities.fer(args.fer)
    # What draws is slow to load, so a run that only prints does without it.
    if args.out or args.plot != DEFAULT_PLOT:
        _check_outputs(args, plan, store)
    return plan, store


def _check_outputs(args: argparse.Namespace, plan: list[PlannedSeries], store: Path | None) -> None:
    from ldpc_rig.report.kinds import RATE_KINDS, check_kind
    from ldpc_rig.report.outputs import PLOT_SUFFIXES, SUFFIXES

    check_kind(args.plot)
    one_axis = args.plot not in RATE_KINDS or len({series.points[0].curve.channel for series in plan}) == 1
    for path in args.out or ():
        check_output(path, SUFFIXES)
        if store and path.resolve() == store.resolve():
            raise InputError(f"--out {path} would overwrite the store; name another file")
        if path.suffix.lower() in PLOT_SUFFIXES and not one_axis:
            raise InputError(f"{path} cannot show several kinds of channel on one axis; write an .html page")


@contextlib.contextmanager
def writing_outputs(args: argparse.Namespace, results: Results) -> Iterator[None]:
    """Each output is tried after the block, whichever of the others fails."""
    fer = None if args.fer is None else quantities.fer(args.fer)
    with contextlib.ExitStack() as outputs:
        for path in args.out or ():
            from ldpc_rig.report.outputs import write_output

            outputs.callback(write_output, results, path, kind=args.plot, fer=fer)
        yield


def _plan_from_options(args: argparse.Namespace, plain_ranges: bool) -> list[PlannedSeries]:
    options.require(args, ["code", "decoder"], "an experiment file")
    stop, placement = StopRule.read(args.frames, args.errors, args.time), options.placement(args)
    settings = options.parse_assignments(args.set, "--set")
    rest = options.given(args, "seed", "codeword", "count", "label")
    channel = with_plain_ranges(vars(args)) if plain_ranges else vars(args)
    return [
        api.plan_curve(options.named_code(args), args.decoder, settings, channel, stop, placement, **rest)
    ]


def _plan_from_file(args: argparse.Namespace, plain_ranges: bool) -> tuple[list[PlannedSeries], Path | None]:
    if misplaced := options.given(args, "code", "code_set", "decoder", "set", "label", *CHANNEL_FLAGS):
        raise InputError(
            f"{options.flags(misplaced)} cannot go with an experiment file; put that in {args.experiment}"
        )
    overrides = options.given(
        args, "frames", "errors", "time", "count", "seed", "codeword", "on", "source", "lanes", "baud"
    )
    experiment = read_experiment(args.experiment, overrides, plain_ranges=plain_ranges)
    return experiment.plan, args.store or experiment.store
