"""Lint the rig around each built-in decoder with Verilator's -Wall. Any warning fails."""

import sys
import tempfile
from pathlib import Path

from ldpc_rig.codes import load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.errors import RigError
from ldpc_rig.fpga.board import load_board
from ldpc_rig.fpga.target import Target
from ldpc_rig.rig import rig_design
from ldpc_rig.rig.sizing import sized_for_board
from ldpc_rig.toolchain.design import Design
from ldpc_rig.toolchain.verilator import VERILATOR_FLAGS, find_verilator

# Code, decoder, settings, lanes and stream width.
BUILDS: tuple[tuple[str, str, dict[str, str], int, int | None], ...] = (
    ("dv3-1296", "pgdbf", {"rng": "lfsr"}, 1, None),
    ("dv4-1296", "pgdbf", {"rng": "ivrg"}, 1, 64),
    ("tanner-155", "gdbf", {}, 3, 32),
    ("tanner-155", "pgdbf", {"momentum": "true", "rewinds": "2", "p0_step": "-0.2"}, 1, None),
    ("tanner-155", "pgdbf", {"rng": "vnsa-im"}, 1, None),
    ("tanner-155", "ngdbf", {"bits": "4"}, 1, None),
    ("tanner-155", "ngdbf", {"bits": "4", "architecture": "fixed"}, 1, None),
    ("wifi-648-324", "minsum", {}, 1, None),
    ("wimax-576-288", "minsum", {"architecture": "fixed", "parallelism": "3"}, 1, None),
    ("ccsds-128-64", "minsum", {"architecture": "fixed"}, 1, None),
    ("ccsds-128-64", "sumproduct", {"schedule": "flooding", "parallelism": "10"}, 2, 32),
    ("nb-144-gf64", "nb-hybrid", {}, 1, 64),
)
# Board, code, decoder, lanes and --only.
BOARD_BUILDS = (
    ("ulx3s", "dv3-1296", "gdbf", 1, None),
    ("kv260", "dv3-1296", "pgdbf", 4, "bsc"),
    ("pynq-z2", "wifi-648-324", "minsum", 2, "soft"),
    ("pynq-z2", "wifi-648-324", "minsum", 1, "bsc"),
    ("pynq-z2", "tanner-155", "pgdbf", 1, "soft"),
)


def lint(design: Design) -> None:
    with tempfile.TemporaryDirectory() as folder:
        files = design.write(Path(folder))
        arguments = [
            "--lint-only",
            "-Wall",
            "-DRIG_ASSERTIONS",
            *VERILATOR_FLAGS,
            "--top-module",
            design.top,
            *files,
        ]
        find_verilator().run(arguments, doing="linting the RTL", cwd=Path(folder))


if __name__ == "__main__":
    for code, decoder, settings, lanes, stream_width in BUILDS:
        try:
            lint(
                rig_design(
                    make_decoder(decoder, load_code(code), settings), lanes=lanes, stream_width=stream_width
                )
            )
        except RigError as error:
            sys.exit(f"{decoder} on {code}: {error}")
        print(f"RTL lint passed: {decoder} on {code}")
    for board, code, name, lanes, only in BOARD_BUILDS:
        on_board = make_decoder(name, load_code(code))
        target = Target.of(load_board(board), on_board, sizing=sized_for_board(on_board, lanes, only=only))
        try:
            # The tops of the other boards hold their makers' cells.
            lint(target.design if board == "ulx3s" else target.rig)
        except RigError as error:
            sys.exit(f"{name} on {board}: {error}")
        print(f"RTL lint passed: {name} on {board}")
