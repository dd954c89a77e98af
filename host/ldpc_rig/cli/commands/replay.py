"""`replay`: one frame, iteration by iteration."""

import argparse
from typing import Any

from ldpc_rig.campaign import quantities
from ldpc_rig.cli import chosen_point, options
from ldpc_rig.engines.replay import Replay, record_waveform, replay
from ldpc_rig.errors import InputError

_SHOWN_COLUMNS = 12


def replay_command(args: argparse.Namespace) -> int:

    placement = options.placement(args)
    if args.out and (placement.on != "verilator" or args.out.suffix.lower() != ".fst"):
        raise InputError(
            "--out writes a waveform of the RTL; give a name that ends in .fst, and --on verilator"
        )
    if not args.store:
        options.require(args, ["code", "decoder", "index"], "a store")
    index = None if args.index is None else quantities.index(args.index)
    point = chosen_point.from_store(args) if args.store else chosen_point.from_options(args)
    if index is None and not point.failures:
        raise InputError(f"{args.store} has no failure at this point; choose a frame with --index")
    index = point.failures[0] if index is None else index
    curve, decoder, channel, source = point.curve, point.decoder, point.channel, point.source
    placement = placement.suited_to(decoder).suited_to_channel(channel)
    traced = decoder.traces(in_rtl=placement.is_rtl)
    result = replay(decoder, placement, source, index)
    if args.out:
        record_waveform(decoder, placement, source, index, args.out)
    if args.json:
        options.print_json(
            {
                "curve": curve.id,
                "value": float(channel.value),
                "index": str(index),
                "traced": traced,
                **_summary(result),
            }
        )
    else:
        print(f"# frame {index} of curve {curve.id} at {source.channel}, on {placement.on}")
        if decoder.code.q > 2:
            print(f"# errors, checks and columns count symbols of GF({decoder.code.q})")
        if not traced:
            print("# this decoder gives no trace by iteration here, so only its final word is shown")
        if not decoder.has_model:
            print("# it has no reference, so nothing was cross-checked")
        print(_table(result, with_model=placement.is_rtl and decoder.has_model), flush=True)
    if result.fault:
        raise result.fault
    return 0


def _summary(result: Replay) -> dict[str, Any]:
    decisions = result.decisions
    return {
        "iterations": None if decisions is None else int(decisions.iterations[0]),
        "converged": None if decisions is None else bool(decisions.converged[0]),
        "bit_errors": None if decisions is None else result.steps[-1].bit_errors,
        "trace": [
            {
                "iteration": step.iteration,
                "errors": step.wrong_columns.tolist(),
                "unsatisfied": step.unsatisfied_checks.tolist(),
                "model_agrees": step.model_agrees,
            }
            for step in result.steps
        ],
    }


def _table(result: Replay, *, with_model: bool) -> str:
    lines = [f"# iteration  errors  unsatisfied{'    model' if with_model else ''}  wrong columns"]
    for step in result.steps:
        columns = step.wrong_columns
        listed = " ".join(map(str, columns[:_SHOWN_COLUMNS])) + (
            " ..." if len(columns) > _SHOWN_COLUMNS else ""
        )
        model = f"{'agrees' if step.model_agrees else 'DIFFERS':>9}" if with_model else ""
        lines.append(
            f"{step.iteration:11}{len(columns):8}{len(step.unsatisfied_checks):13}{model}  {listed}".rstrip()
        )
    summary = _summary(result)
    if result.decisions is None:
        verdict = "the frame did not come back"
    elif not summary["bit_errors"]:
        verdict = "decoded correctly"
    else:
        verdict = "converged to a wrong codeword" if summary["converged"] else "failed"
    return "\n".join([*lines, f"# {verdict}"])
