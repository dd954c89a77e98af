"""`doctor`: check the tools, and a board."""

import argparse
import contextlib
import itertools
from collections.abc import Iterable

from ldpc_rig.check.bug_report import bug_report
from ldpc_rig.check.doctor import BoardDoctor, Finding, tool_steps
from ldpc_rig.cli import options
from ldpc_rig.errors import InputError
from ldpc_rig.links.traffic import traffic


def doctor(args: argparse.Namespace) -> int:

    placement = options.placement(args)
    if args.on and not placement.is_board:
        raise InputError(f"doctor's --on names a board, not {placement.on}; leave it out to check the tools")
    decoder = None
    if options.given(args, "code", "code_set", "decoder", "set"):
        options.require(args, ["on", "code", "decoder"], "none of the code and decoder")
        decoder = options.named_decoder(args)
    boards = (BoardDoctor(board, decoder).steps() for board in placement.boards)
    with contextlib.ExitStack() as stack:
        if args.out:
            bitstreams = [board.bitstream for board in placement.boards if board.bitstream]
            stack.enter_context(bug_report(args.out, args.words, bitstreams))
        return _take(itertools.chain(tool_steps(simulating=not args.on), *boards), as_json=args.json)


def _take(coming: Iterable[Finding], *, as_json: bool) -> int:

    steps = []
    for step in coming:
        steps.append(step)
        mark = "ok" if not step.error else "FAILED" if step.needed else "absent"
        traffic.info("%s", line := f"{mark:7} {step.name:21} {step.found}")
        if not as_json:
            print(line, flush=True)
    if as_json:
        listed = [{"name": s.name, "ok": not s.error, "needed": s.needed, "found": s.found} for s in steps]
        options.print_json({"steps": listed})
    for step in steps:
        if step.error and step.needed:
            raise type(step.error)(f'the step "{step.name}" failed: {step.error}')
    return 0
