"""`synth`."""

import argparse
from dataclasses import asdict, astuple
from typing import Any

from ldpc_rig.cli import options
from ldpc_rig.errors import InputError
from ldpc_rig.fpga.area import HEADINGS, Area
from ldpc_rig.fpga.synthesis import synthesise_decoder, synthesise_rig
from ldpc_rig.fpga.timing import SlowestPath
from ldpc_rig.fpga.tools import require_tool


def synth(args: argparse.Namespace) -> int:

    if (unused := options.given(args, "lanes", "generators", "only")) and not args.rig:
        raise InputError(f"{options.flags(unused)} sizes the rig, and the decoder is counted once; add --rig")
    decoder = options.named_decoder(args)
    # The rig goes first, since a wrong size for it is refused at once.
    rig = {"rig": synthesise_rig(decoder, args.fpga, options.sizing(args, decoder))} if args.rig else {}
    parts = {"decoder": synthesise_decoder(decoder, args.fpga), **rig}
    version = require_tool("Yosys").version
    if args.json:
        found = {
            part: asdict(result.total)
            | _timing_keys(result.slowest_path)
            | {
                "modules": [
                    {"name": m.name, "instances": m.instances, **asdict(m.area)} for m in result.modules
                ]
            }
            for part, result in parts.items()
        }
        options.print_json({"fpga": args.fpga, "yosys": version, **found.pop("decoder"), **found})
        return 0

    rows: list[tuple[str, ...]] = [("Module", "Copies", *HEADINGS)]
    for part, result in parts.items():
        rows.append(_row("decoder" if part == "decoder" else "rig around it", "", result.total))
        rows += [_row(f"  {module.name}", str(module.instances), module.area) for module in result.modules]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    print(
        f"# {decoder.name} on {decoder.code.name} for {args.fpga}, by Yosys {version}; not placed or routed"
    )
    for name, *counts in rows:
        print(name.ljust(widths[0]), *map(str.rjust, counts, widths[1:]), sep="  ")
    for part, result in parts.items():
        if path := result.slowest_path:
            print(f"# The {part}'s logic delay is {path.delay_ns:.2f} ns, without wires")
            print(f"#   from {path.start}\n#   to   {path.end}")
    return 0


def _timing_keys(path: SlowestPath | None) -> dict[str, Any]:
    if path is None:
        return {"delay_ns": None, "slowest_path": None}
    return {"delay_ns": path.delay_ns, "slowest_path": {"start": path.start, "end": path.end}}


def _row(name: str, copies: str, area: Area) -> tuple[str, ...]:
    return (name, copies, *(f"{count:,}" for count in astuple(area)))
