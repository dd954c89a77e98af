"""`ldpc-rig report`: what stores hold, as a table, JSON, CSV, plots or a page."""

import argparse

from ldpc_rig.campaign import quantities
from ldpc_rig.cli.options import print_json
from ldpc_rig.errors import InputError
from ldpc_rig.files.writing import check_output
from ldpc_rig.floor.stored import analyse_for_page
from ldpc_rig.report.kinds import make_chart
from ldpc_rig.report.outputs import PLOT_SUFFIXES, SUFFIXES, write_output
from ldpc_rig.report.overlays import read_overlays
from ldpc_rig.report.rate_charts import check_axis
from ldpc_rig.report.selection import select
from ldpc_rig.report.table import format_table
from ldpc_rig.store import read_results
from ldpc_rig.store.merging import gathered


def report(args: argparse.Namespace) -> int:

    overlays = read_overlays(args.overlay)
    _check_outputs(args)
    fer = None if args.fer is None else quantities.fer(args.fer)
    with gathered(args.stores) as store:
        results = select(read_results(store, args.count), args.curve)
        has_page = any(path.suffix.lower() == ".html" for path in args.out)
        analyses = analyse_for_page(store, results) if has_page else []
    kind = "fer" if args.plot is None else args.plot
    # A plot that would be wrong is refused before any file changes.
    if any(path.suffix.lower() in PLOT_SUFFIXES for path in args.out):
        make_chart(results, kind, overlays, fer)
    for overlay in overlays:
        check_axis(overlay, {curve.channel for curve in results.curves})
    for path in args.out:
        write_output(results, path, kind=kind, overlay=overlays, analyses=analyses, fer=fer)
    if args.json:
        print_json(results.summary())
    elif not args.out:
        print(format_table(results), end="")
    return 0


def _check_outputs(args: argparse.Namespace) -> None:

    for path in args.out:
        check_output(path, SUFFIXES)
    suffixes = {path.suffix.lower() for path in args.out}
    if args.plot is not None and suffixes.isdisjoint(PLOT_SUFFIXES):
        raise InputError("--plot chooses what an image shows; add --out with a .png, .svg or .pdf file")
    if args.fer is not None and args.plot != "loss":
        raise InputError("--fer is the rate of the loss plot; add --plot loss")
    if args.overlay and suffixes.isdisjoint((*PLOT_SUFFIXES, ".html")):
        raise InputError("--overlay shows only in a plot; add --out with a .png, .svg, .pdf or .html file")
