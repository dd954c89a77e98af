"""The real pynq package, in the Python of a board's image, drives the Verilator rig."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest

from ldpc_rig.codes import load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.links import pynq as pynq_link
from ldpc_rig.links.verilator_build import build_simulation
from ldpc_rig.rig import registers, rig_design
from ldpc_rig.rig.sizing import sized_for_board
from tests.doubles.pynq_board.overlay_files import write_overlay
from tests.doubles.pynq_board.processors import PROCESSORS
from tests.support import commands
from tests.support.pynq_image import BOARD, VERSIONS, board_environment, image_python

RUN = "run --code tanner-155 --decoder pgdbf --bsc 0.04,0.05 --errors 20 --json"


every_pynq = pytest.mark.parametrize("version", VERSIONS)


@pytest.fixture(scope="module")
def overlays(tmp_path_factory):
    """A bitstream for each board."""
    decoder = make_decoder("pgdbf", load_code("tanner-155"))
    design = rig_design(decoder, stream_width=64, sizing=sized_for_board(decoder, lane_beat=64))
    library = build_simulation(design, harness=BOARD / "fabric.cpp")
    return {
        board: write_overlay(
            tmp_path_factory.mktemp(board) / "rig.bit", library, design.build_id, board=board
        )
        for board in PROCESSORS
    }


@pytest.fixture
def bitstream(overlays):
    return overlays["pynq-z2"]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    """From 3.1 on, pynq leaves a file where it runs."""
    monkeypatch.chdir(tmp_path)


def on_board(*parts, cwd=None, environment=None):
    return subprocess.run(
        [image_python(), *commands.words(*parts)],
        env=environment or board_environment(),
        cwd=cwd,
        capture_output=True,
        text=True,
        timeout=600,
    )


def assert_the_models_counts(found):
    """The intervals' last digits depend on SciPy's version."""
    expected = commands.counted(commands.document(commands.ldpc_rig(RUN)))
    for point in expected:
        point.update({key: pytest.approx(point[key]) for key in ("ber_low", "ber_high")})
    assert commands.counted(found) == expected


@pytest.mark.parametrize(
    ("version", "board", "source"),
    [("3.0", "pynq-z2", "chip"), ("3.1", "kv260", "host"), ("4.0", "pynq-z2", "host")],
)
def test_it_gives_the_models_counts(overlays, version, board, source):
    run = (RUN, "--source", source, "--on", f"pynq:{overlays[board]}")
    found = commands.document(
        on_board("-m ldpc_rig", *run, environment=board_environment(version, board=board))
    )
    assert_the_models_counts(found)
    assert all(point["checked"] for point in found["points"])


@every_pynq
@pytest.mark.parametrize("board", PROCESSORS)
def test_the_faults_of_a_board(overlays, version, board):
    """Those tests need pynq in their own process."""
    checks = Path(__file__).parent / "on_board" / "checks.py"
    environment = board_environment(version, board=board) | {
        "BITSTREAM": str(overlays[board]),
        "PYNQ": version,
    }
    done = on_board("-m pytest -q --tb=short -p no:cacheprovider", checks, environment=environment)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize(
    ("settings", "variables", "remedy"),
    [({"user": 1000}, {}, "only root can load"), ({}, {"XILINX_XRT": ""}, "export XILINX_XRT=/usr")],
)
def test_a_shell_that_cannot_reach_the_fpga_gets_the_remedy(bitstream, settings, variables, remedy):
    done = on_board(
        "-m ldpc_rig", RUN, "--on", f"pynq:{bitstream}", environment=board_environment(**settings) | variables
    )
    assert (done.returncode, remedy in done.stderr, done.stdout) == (4, True, "")


def test_doctors_file_has_the_boards_side(bitstream, tmp_path):
    done = on_board("-m ldpc_rig doctor --out bug.txt --on", f"pynq:{bitstream}")
    assert done.returncode == 0, done.stderr
    for fact in (
        "pynq 3.0.1",
        "XILINX_XRT=/usr",
        '"clock_mhz": 100',
        "its clock at 100 MHz",
        "bytes at 0x168",
    ):
        assert fact in (tmp_path / "bug.txt").read_text()


def test_a_machine_without_pynq_is_pointed_to_serve(bitstream):
    done = commands.ldpc_rig(RUN, "--on", f"pynq:{bitstream}")
    assert (done.returncode, "run `ldpc-rig serve` on the board" in done.stderr) == (4, True)


def test_serve_lets_another_host_do_the_checking(bitstream):
    serve = [image_python(), "-m", "ldpc_rig", "serve", "--port", "0", "--on", f"pynq:{bitstream}"]
    with subprocess.Popen(serve, env=board_environment(), stdout=subprocess.PIPE, text=True) as server:
        try:
            found = commands.document(commands.ldpc_rig(RUN, "--source host --on", server.stdout.readline()))
        finally:
            server.kill()
    assert_the_models_counts(found)


@pytest.mark.parametrize(
    "version", [VERSIONS[0], *(pytest.param(v, marks=pytest.mark.regress) for v in VERSIONS[1:])]
)
def test_the_notebook_goes_from_the_overlay_to_a_curve(bitstream, version):
    folder = bitstream.parent
    shutil.copy(commands.ROOT / "examples" / "pynq.ipynb", folder)
    execute = (
        "import nbclient, nbformat; book = nbformat.read('pynq.ipynb', 4); "
        "nbclient.NotebookClient(book, timeout=500).execute(); nbformat.write(book, 'done.ipynb')"
    )
    environment = board_environment(version)
    environment["PATH"] = f"{image_python().parent}:{environment['PATH']}"
    done = on_board("-c", [execute], cwd=folder, environment=environment | {"IPYTHONDIR": str(folder)})
    assert done.returncode == 0, done.stderr
    cells = json.loads((folder / "done.ipynb").read_text())["cells"]
    assert any("image/png" in output.get("data", ()) for cell in cells for output in cell.get("outputs", ()))


def test_the_link_knows_the_rigs_registers():
    for name in ("BUILD_ID", "COMMAND", "STATUS", "TIMEOUT", "FRAMES"):
        assert getattr(pynq_link, name) == getattr(registers, name).address
    assert registers.COMMAND_START.put(1) == pynq_link.COMMAND_START
    assert registers.STATUS_RUNNING.put(1) == pynq_link.STATUS_RUNNING
    assert registers.STATUS_FAULT.put(3) == pynq_link.STATUS_FAULT
    assert registers.STATUS_FAILURES.put(256 - 32) == pynq_link.STATUS_MANY_FAILURES
