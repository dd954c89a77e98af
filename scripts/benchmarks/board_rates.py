"""Print the tables of boards and rigs in docs/measurements.md. It needs the `fpga` extra, and an hour.

Each row is one `ldpc-rig build` or `ldpc-rig synth`, which is printed on standard error. Nothing is routed.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from typing import Any

from scripts.benchmarks.timing import LDPC_RIG

PGDBF = "--code dv3-1296 --decoder pgdbf --only bsc"
NON_BINARY = "--code nb-144-gf64 --decoder nb-hybrid --only soft"
MIN_SUM = "--code wimax-576-288 --decoder minsum --only soft"
NGDBF = "--code dv3-1296 --decoder ngdbf --set bits=4 --set architecture=fixed --only soft"
HANS_LIMITS = (
    "--set max_n=16384 --set max_z=2048 --set max_blocks=128 --set max_edges=98304 --set max_degree=32 "
    "--set max_rows=2048"
)
BOARDS = ("pynq-z2", "kv260", "arty-a7", "ulx3s")
# Name, options and boards.
BUILDS = (
    ("pgdbf", f"{PGDBF} --bsc 0.01", BOARDS),
    ("nb-hybrid", f"{NON_BINARY} --ebn0 3.7", BOARDS[:3]),
    ("nb-serial", "--code nb-144-gf64 --decoder nb-serial --only soft --ebn0 4", BOARDS[:1]),
    ("minsum", f"{MIN_SUM} --ebn0 4", BOARDS),
    ("ring", f"{MIN_SUM} --set architecture=fixed --ebn0 4", BOARDS),
    ("ngdbf", f"{NGDBF} --ebn0 4.5", BOARDS[1:2]),
)
# Name, family of FPGA and options.
RIGS = (
    ("pgdbf", "xc7", PGDBF),
    ("pgdbf, both sources", "xc7", PGDBF.removesuffix(" --only bsc")),
    ("nb-hybrid", "xc7", NON_BINARY),
    ("minsum at Han's limits", "ecp5", f"--code wifi-648-324 --decoder minsum --only soft {HANS_LIMITS}"),
)
NOISE_MODULES = (
    *("threefry", "generator_core", "noise_engine", "noise_source", "error_placer", "value_buffer"),
    *("guided_search", "guide_memory", "guide_builder", "threshold_table"),
)


def document(command: str) -> Any:
    print(f"ldpc-rig {command}", file=sys.stderr, flush=True)
    done = subprocess.run([*LDPC_RIG, *command.split(), "--json"], stdout=subprocess.PIPE, timeout=4 * 3600)
    return json.loads(done.stdout) if done.returncode == 0 else None


def print_row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def board_row(name: str, options: str, board: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        built = document(f"build --board {board} {options} --lanes auto --project-only --out {folder}")
    if built is None:
        print_row(name, board, "the build failed")
        return
    speed, area, mhz = built["estimate"], built["area"], built["suggested_clock_mhz"]
    print_row(
        *(name, board, built["settings"].get("parallelism", ""), built["lanes"], built["generators"]),
        *(f"{area[resource]:,}" for resource in ("luts", "block_rams", "multipliers")),
        f"{built['decoder_delay_ns']:.1f}, {built['rig_delay_ns']:.1f}",
        *(f"{speed['clocks_per_frame']:.2f}", speed["limit"], f"{mhz:g}"),
        f"{mhz * 1e6 / speed['clocks_per_frame']:,.0f}",
        f"{speed['kernel_frames_per_second']:,.0f}",
    )


def rig_row(name: str, family: str, options: str) -> None:
    decoder = document(f"synth --fpga {family} --rig {options}")
    rig = decoder["rig"]
    noise = sum(module["luts"] for module in rig["modules"] if module["name"] in NOISE_MODULES)
    counts = (
        f"{decoder[key]:,} + {rig[key]:,}" for key in ("luts", "registers", "block_rams", "multipliers")
    )
    print_row(
        name,
        family,
        *counts,
        f"{decoder['delay_ns']:.1f}, {rig['delay_ns']:.1f}",
        f"{noise / rig['luts']:.0%}",
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help="the start of 'NAME BOARD' or 'NAME FAMILY'")
    wanted = tuple(parser.parse_args().rows or [""])
    print("Decoder, board, P, lanes, generators, LUTs, RAMs, DSPs, delays, clocks, limit, MHz, rate, core")
    for name, options, boards in BUILDS:
        for board in boards:
            if f"{name} {board}".startswith(wanted):
                board_row(name, options, board)
    print("Decoder, FPGA, LUTs, registers, block RAMs, DSPs, delays, the generators' share of the rig")
    for name, family, options in RIGS:
        if f"{name} {family}".startswith(wanted):
            rig_row(name, family, options)


if __name__ == "__main__":
    main()
