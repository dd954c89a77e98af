"""`run`: measure error rates, from options or from an experiment file."""

import argparse
import shlex

from ldpc_rig import api
from ldpc_rig.cli import options, planning
from ldpc_rig.errors import InputError
from ldpc_rig.report.table import format_table
from ldpc_rig.results import Results


def run(args: argparse.Namespace) -> int:
    plan, store = planning.checked_plan(args)
    if args.fer is not None and args.plot != "loss":
        raise InputError(
            "--fer is the rate of the loss plot; to find where a curve crosses it, use `threshold`"
        )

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
    with planning.writing_outputs(args, results):
        _show(results, args.json)
    return 0


def _show(results: Results, as_json: bool) -> None:

    if as_json:
        options.print_json(results.summary())
    else:
        print(format_table(results), end="", flush=True)
