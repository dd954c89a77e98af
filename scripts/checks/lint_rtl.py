"""Lint the rig around each built-in decoder with Verilator's -Wall, and with slang. Any objection fails."""

import sys
import tempfile
from pathlib import Path

from ldpc_rig.codes import load_code
from ldpc_rig.decoders import Decoder, make_decoder
from ldpc_rig.errors import RigError, ToolError
from ldpc_rig.fpga.board import load_board
from ldpc_rig.fpga.target import Target
from ldpc_rig.rig import rig_design
from ldpc_rig.rig.design import common_files, port_checker_file
from ldpc_rig.rig.sizing import sized_for_board
from ldpc_rig.toolchain.design import Design, read_source
from ldpc_rig.toolchain.paths import rtl_root
from ldpc_rig.toolchain.verilator import VERILATOR_FLAGS, find_verilator
from scripts.checks.builds import BUILDS, SMALL, without_circulants
from scripts.checks.strict_rtl import objections

LINTED = (*SMALL, "pgdbf-dv3", "pgdbf-dv4", "minsum-wimax", "ring-wimax-576-288-3")
# Board, code, decoder, lanes and --only.
BOARD_BUILDS = (
    ("ulx3s", "dv3-1296", "gdbf", 1, None),
    ("kv260", "dv3-1296", "pgdbf", 4, "bsc"),
    ("pynq-z2", "wifi-648-324", "minsum", 2, "soft"),
    ("pynq-z2", "wifi-648-324", "minsum", 1, "bsc"),
    ("pynq-z2", "tanner-155", "pgdbf", 1, "soft"),
)
BOARDS = ("pynq-z2", "kv260", "arty-a7", "ulx3s")
# With it, a memory of the wrong shape would take over half a million registers.
LONG_CODE = "5g-8448-4224"
# Vivado has these cells, and slang needs only their names.
XILINX_CELLS = ("MMCME2_BASE", "BUFG")


def elaborate(design: Design, *, for_a_board: bool) -> None:
    if found := objections(design, for_a_board=for_a_board, cells=XILINX_CELLS):
        raise ToolError("\n".join(found))


def elaborate_for_boards(decoder: Decoder) -> None:
    for board in BOARDS:
        elaborate(Target.of(load_board(board), decoder).design, for_a_board=True)


def adapter(top: str) -> Design:
    """What a user's own core gets around it, with its default parameters."""
    files = {path.name: read_source(path) for path in sorted((rtl_root() / "adapters").glob("*.sv"))}
    return Design(top, common_files() | files)


def lint(design: Design) -> None:
    elaborate(design, for_a_board=False)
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
    for name in LINTED:
        build = BUILDS[name]
        decoder = build.make()
        try:
            lint(rig_design(decoder, lanes=build.lanes, stream_width=build.stream_width))
            elaborate_for_boards(decoder)
        except RigError as error:
            sys.exit(f"{name}: {error}")
        print(f"RTL lint passed: {name}")
    try:
        elaborate_for_boards(make_decoder("minsum", load_code(LONG_CODE)))
        for top in ("axis_adapter", "lite_setup"):
            elaborate(adapter(top), for_a_board=True)
        lint(Design("rig_port_checker", port_checker_file()))
    except RigError as error:
        sys.exit(str(error))
    print(f"RTL lint passed: minsum on {LONG_CODE}, the adapter and the contract's checker")
    try:
        # A run of 26 nodes to a plane leaves the last ones partly empty.
        scattered = make_decoder("pgdbf", without_circulants(load_code("tanner-155")), {"momentum": True})
        lint(rig_design(scattered))
        elaborate_for_boards(scattered)
    except RigError as error:
        sys.exit(str(error))
    print("RTL lint passed: pgdbf without circulants")
    for board, code, name, lanes, only in BOARD_BUILDS:
        on_board = make_decoder(name, load_code(code))
        target = Target.of(load_board(board), on_board, sizing=sized_for_board(on_board, lanes, only=only))
        try:
            # The tops of the other boards hold their makers' cells.
            lint(target.design if board == "ulx3s" else target.rig)
        except RigError as error:
            sys.exit(f"{name} on {board}: {error}")
        print(f"RTL lint passed: {name} on {board}")
