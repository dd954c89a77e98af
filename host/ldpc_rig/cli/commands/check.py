"""`check`: the regression run for any decoder."""

import argparse
import secrets
from dataclasses import asdict

from ldpc_rig.campaign import quantities
from ldpc_rig.check.cases import Case
from ldpc_rig.check.check_run import CheckPlan, CheckResult, CheckRun, read_steps
from ldpc_rig.check.regression import FRAMES, STEPS
from ldpc_rig.check.verdicts import Verdict, junit_xml
from ldpc_rig.cli import options
from ldpc_rig.errors import DecoderFault, InputError
from ldpc_rig.files.values import reader, whole_number
from ldpc_rig.files.writing import check_output, write_bytes

_SHOWN_LINES = 8
_read_frames = reader("frames", whole_number(1, 4096))


def check_command(args: argparse.Namespace) -> int:
    decoder = options.named_decoder(args)
    if not decoder.has_model and not args.no_reference:
        raise InputError(
            f"{decoder.name} has no reference, so its decisions cannot be checked; add [reference] to "
            "its manifest, or check only the port contract with --no-reference"
        )

    def say(line: str) -> None:
        if not args.json:
            print(line, flush=True)

    def show(verdict: Verdict) -> None:
        say(f"{'ok' if verdict.ok else 'FAILED':7} {verdict.name:22} {verdict.found}")

    plan = _plan(args)
    run, title = CheckRun(decoder, plan, show), f"{decoder.name} on {decoder.code.name}"
    say(f"# {title}, seed {plan.seed}")
    if not decoder.has_model:
        say("# there is no reference, so nothing is cross-checked: the RTL is held only against itself")
    result = run.run()
    for line in _closing_lines(result):
        say(line)

    facts = {"seed": str(plan.seed), "rounds": result.rounds, "cross_checked": decoder.has_model}
    for path in args.out or ():
        if path.suffix.lower() == ".xml":
            write_bytes(
                path, junit_xml(title, result.verdicts, facts | {"coverage": result.coverage or "none"})
            )
    if args.json:
        steps = [asdict(verdict) for verdict in result.verdicts]
        coverage = result.coverage and result.coverage.summary()
        speeds = [asdict(speed) for speed in result.speeds]
        options.print_json(
            {"ok": not result.failed, **facts, "steps": steps, "coverage": coverage, "speed": speeds}
        )
    if result.failed:
        first = result.failed[0]
        replay = f"\nreplay it with: {first.replay}" if first.replay else ""
        raise DecoderFault(f'the step "{first.name}" failed: {first.found}{replay}')
    return 0


def _plan(args: argparse.Namespace) -> CheckPlan:
    if args.case and (others := options.given(args, "time", "store", "against", "frames", "steps")):
        raise InputError(f"{options.flags(others)} cannot go with --case, which runs alone")
    for path in args.out or ():
        check_output(path, (".xml", ".fst"))
    return CheckPlan(
        seed=secrets.randbits(48) if args.seed.strip().lower() == "random" else quantities.seed(args.seed),
        seconds=quantities.time(args.time) if args.time else 0,
        lanes=quantities.lanes(args.lanes),
        case=Case.read(args.case) if args.case else None,
        replayed_store=args.store,
        held_against=args.against,
        waveform={path.suffix.lower(): path for path in args.out or ()}.get(".fst"),
        with_coverage=not args.no_coverage,
        frames=FRAMES if args.frames is None else _read_frames(args.frames),
        steps=STEPS if args.steps is None else read_steps(args.steps),
        workers=quantities.workers(args.workers),
    )


def _closing_lines(result: CheckResult) -> list[str]:
    lines = [f"# {speed}" for speed in result.speeds]
    if result.rounds > 1:
        lines.append(f"# {result.rounds} rounds in all, each with the next seed")
    if coverage := result.coverage:
        missed = " ".join(coverage.missed[:_SHOWN_LINES])
        if len(coverage.missed) > _SHOWN_LINES:
            missed += " ..."
        lines.append(
            f"# coverage: {coverage}; not reached: {missed}" if missed else f"# coverage: {coverage}"
        )
    return lines
