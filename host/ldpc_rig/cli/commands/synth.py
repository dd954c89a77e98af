"""`synth`."""

import argparse
from collections.abc import Sequence
from dataclasses import asdict, astuple
from typing import Any

from ldpc_rig.cli import options, sizing_options
from ldpc_rig.errors import InputError
from ldpc_rig.fpga import gates
from ldpc_rig.fpga.area import HEADINGS, Area
from ldpc_rig.fpga.synthesis import synthesise_decoder, synthesise_rig
from ldpc_rig.fpga.timing import SlowestPath
from ldpc_rig.fpga.tools import require_tool


def synth(args: argparse.Namespace) -> int:
    if args.gates:
        return _synth_gates(args)
    if (unused := options.given(args, "lanes", "generators", "only")) and not args.rig:
        raise InputError(f"{options.flags(unused)} sizes the rig, and the decoder is counted once; add --rig")
    decoder = options.named_decoder(args)
    # The rig goes first, since a wrong size for it is refused at once.
    rig = (
        {"rig": synthesise_rig(decoder, args.fpga, sizing_options.sizing(args, decoder))} if args.rig else {}
    )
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
    print(
        f"# {decoder.name} on {decoder.code.name} for {args.fpga}, by Yosys {version}; not placed or routed"
    )
    _print_table(rows)
    for part, result in parts.items():
        if path := result.slowest_path:
            print(f"# The {part}'s logic delay is {path.delay_ns:.2f} ns, without wires")
            print(f"#   from {path.start}\n#   to   {path.end}")
    return 0


def _synth_gates(args: argparse.Namespace) -> int:
    if for_rig := ["rig"] * args.rig + [*options.given(args, "lanes", "generators", "only")]:
        raise InputError(
            f"--gates counts the decoder alone, since a rig is for FPGAs; leave out {options.flags(for_rig)}"
        )
    decoder = options.named_decoder(args)
    count, reordering = gates.count_gates(decoder), gates.count_reordering(decoder)
    version = require_tool("Yosys").version
    if args.json:
        modules = [{"name": m.name, "instances": m.instances, **_gate_keys(m.gates)} for m in count.modules]
        spent = (
            {"gates": reordering.equivalents, "most_clocks": reordering.most_clocks} if reordering else None
        )
        options.print_json(
            {"yosys": version, **_gate_keys(count.total), "modules": modules, "reordering": spent}
        )
        return 0

    print(f"# {decoder.name} on {decoder.code.name} in CMOS gates, by Yosys {version}; no wires or buffers")
    rows = [("Module", "Copies", *gates.HEADINGS), _gate_row("decoder", "", count.total)]
    _print_table(rows + [_gate_row(f"  {m.name}", str(m.instances), m.gates) for m in count.modules])
    if reordering:
        print(
            f"# Putting the word back in order takes {reordering.equivalents:,.0f} of these gates, "
            f"which leaves {count.total.equivalents - reordering.equivalents:,.0f}"
        )
        print(f"#   and up to {reordering.most_clocks} clocks a frame: its iterations, modulo Z")
    return 0


def _gate_keys(counted: gates.Gates) -> dict[str, float]:
    return {"gates": counted.equivalents, "registers": counted.registers, "memory_bits": counted.memory_bits}


def _gate_row(name: str, copies: str, counted: gates.Gates) -> tuple[str, ...]:
    return (name, copies, *(f"{count:,.0f}" for count in _gate_keys(counted).values()))


def _print_table(rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for name, *counts in rows:
        print(name.ljust(widths[0]), *map(str.rjust, counts, widths[1:]), sep="  ")


def _timing_keys(path: SlowestPath | None) -> dict[str, Any]:
    if path is None:
        return {"delay_ns": None, "slowest_path": None}
    return {"delay_ns": path.delay_ns, "slowest_path": {"start": path.start, "end": path.end}}


def _row(name: str, copies: str, area: Area) -> tuple[str, ...]:
    return (name, copies, *(f"{count:,}" for count in astuple(area)))
