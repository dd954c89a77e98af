"""The host on the boards' own processors, under qemu. Whatever it counts must be what this machine counts."""

import contextlib
import re
import shutil
import subprocess
import time

import psutil
import pytest

from ldpc_rig.codes import load_code
from ldpc_rig.decoders import decoder_names, make_decoder
from ldpc_rig.links.verilator_build import build_simulation
from ldpc_rig.rig import rig_design
from ldpc_rig.rig.sizing import sized_for_board
from tests.doubles.pynq_board.overlay_files import write_overlay
from tests.support import commands, stores
from tests.support.arm import AARCH64, ARMV7
from tests.support.pynq_image import BOARD, board_environment
from tests.support.virtual_board import virtual_board

pytestmark = [pytest.mark.regress, pytest.mark.timeout(3600)]
on_both = pytest.mark.parametrize("arm", [ARMV7, AARCH64], ids=str)

TANNER = "--code tanner-155 --decoder pgdbf"
BSC, NB = "--code tanner-155 --bsc 0.05", "--code nb-144-gf64 --ebn0 3 --set iterations=4"
# Each is a build of its own. Shard 1 begins at frame 2^48.
EXACT_KERNELS = [
    f"--decoder gdbf {BSC}",
    "--decoder pgdbf --code dv3-1296 --bsc 0.04 --shard 1",
    f"--decoder pgdbf {BSC} --set momentum=true",
    "--decoder ngdbf --code tanner-155 --ebn0 3 --set bits=4",
    "--decoder minsum --code wimax-576-288 --ebn0 2 --shard 1",
    "--decoder minsum --code 5g-1024-512 --ebn0 1.5 --set schedule=flooding --set bits=8",
    "--decoder sumproduct --code wifi-648-324 --ebn0 1.5",
    f"--decoder nb-hybrid {NB}",
    f"--decoder bf {BSC}",
    f"--decoder gallager-b {BSC}",
]
FLOAT_KERNELS = [
    "--decoder ngdbf --code tanner-155 --ebn0 3",
    "--decoder wbf --code tanner-155 --ebn0 4",
    "--decoder minsum --code wimax-576-288 --ebn0 1.5 --set bits=float",
    "--decoder sumproduct --code wimax-576-288 --ebn0 1.5 --set bits=float",
    *(f"--decoder {name} {NB}" for name in decoder_names() if name.startswith("nb-") and name != "nb-hybrid"),
]
# A PYNQ-Z2 has 512 MB, of which Linux and Jupyter take some, and the DMA's pool up to 128.
MEMORY_MB = 320


def counts(done):
    """The intervals' last digits depend on SciPy's version."""
    return [
        {key: value for key, value in point.items() if key not in ("ber_low", "ber_high")}
        for point in sorted(commands.counted(commands.document(done)), key=lambda point: point["value"])
    ]


def test_every_decoder_is_listed_here():
    assert {case.split()[1] for case in EXACT_KERNELS + FLOAT_KERNELS} == set(decoder_names())


@on_both
@pytest.mark.parametrize("case", EXACT_KERNELS)
def test_a_kernel_and_its_reference_count_as_on_x86(arm, case):
    for engine in ("--frames 600", "--frames 8 --on reference"):
        run = ("run --workers 1 --json", case, engine)
        expected = counts(commands.ldpc_rig(*run))
        assert counts(arm.ldpc_rig(*run)) == expected
        assert expected[0]["frame_errors"] or "reference" in engine


@on_both
@pytest.mark.parametrize("case", FLOAT_KERNELS)
def test_a_floating_point_kernel_fails_on_the_same_frames_as_on_x86(arm, case):
    """Rounding differs where a processor fuses a product with a sum, and may tip a close frame."""
    run = ("run --workers 1 --json --frames 200", case)
    (expected,), (found,) = counts(commands.ldpc_rig(*run)), counts(arm.ldpc_rig(*run))
    theirs, ours = set(expected["failed"]), set(found["failed"])
    assert len(theirs) >= 10
    assert len(theirs ^ ours) <= len(theirs) // 10
    assert found["channel_errors"] == expected["channel_errors"]


@on_both
@pytest.mark.parametrize("case", [EXACT_KERNELS[0], EXACT_KERNELS[4], EXACT_KERNELS[7]])
def test_a_kernel_uses_neon(arm, case, tmp_path):
    environment = arm.environment() | {"LDPC_RIG_CACHE": str(tmp_path)}
    commands.document(arm.ldpc_rig("run --workers 1 --json --frames 1", case, environment=environment))
    (kernel,) = tmp_path.rglob("kernel.so")
    code = subprocess.run(
        [f"{arm.triplet}-objdump", "-d", kernel], capture_output=True, text=True, check=True, timeout=60
    ).stdout
    # An exclusive-or of 128 bits, in either instruction set.
    assert len(re.findall(r"\sveor\s+q\d|\seor\s+v\d+\.16b", code)) > 20


@on_both
def test_a_stored_run_goes_on_past_two_to_the_32(arm, tmp_path):
    """The store is made to hold 2^33 frames without an error, and the run adds real ones after them."""
    store, frames = tmp_path / "arm.db", 2**33
    run = f"run {TANNER} --bsc 0.05 --json --workers 1 --frames"
    commands.document(commands.ldpc_rig(run, "1 --store", store))
    stores.edit(
        store,
        f"UPDATE blocks SET frames = {frames}, "
        f"counts = json_set(counts, '$.frames', {frames}, '$.histogram', json_array({frames}))",
    )
    copy = shutil.copy(store, tmp_path / "x86.db")
    expected = counts(commands.ldpc_rig(run, f"{frames + 3000} --store", copy))
    assert expected[0]["frames"] == frames + 3000
    assert min(map(int, expected[0]["failed"])) >= frames
    assert counts(arm.ldpc_rig(run, f"{frames + 3000} --store", store)) == expected
    assert counts(arm.ldpc_rig("report --json", store, copy)) == expected


def test_what_handles_long_blocks_passes_its_own_tests_in_32_bits():
    files = [
        commands.ROOT / "host/tests" / name for name in ("counts/test_blocks.py", "campaign/test_schedule.py")
    ]
    done = ARMV7.python("-m pytest -q -p no:cacheprovider", files)
    assert done.returncode == 0, done.stdout


@on_both
def test_doctor_and_a_stored_run_on_a_virtual_board(arm, tmp_path):
    run = f"run {TANNER} --bsc 0.05,0.04 --frames 3000 --json"
    with virtual_board(TANNER) as board:
        steps = commands.document(arm.ldpc_rig("doctor --json --on", board.on))["steps"]
        found = counts(arm.ldpc_rig(run, "--on", board.on, "--store", tmp_path / "r.db"))
    assert steps[-1]["name"] == "frames from the host"
    assert (
        found
        == counts(commands.ldpc_rig(run))
        == counts(commands.ldpc_rig("report --json", tmp_path / "r.db"))
    )


def peak_megabytes(arm, *parts, environment, cwd):
    """Of the command and all that it starts, with qemu's own memory."""
    with (cwd / "log").open("w+") as log:
        command = [arm.folder / "python", "-m", "ldpc_rig", *commands.words(*parts)]
        process = psutil.Popen(command, env=environment, cwd=cwd, stdout=log, stderr=log)
        peak, deadline = 0, time.monotonic() + 1800
        while process.poll() is None and time.monotonic() < deadline:
            with contextlib.suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_full_info().pss for member in family))
            time.sleep(0.05)
        if process.poll() is None:
            process.kill()
    assert process.wait() == 0, (cwd / "log").read_text()
    print(f"{arm} {parts[0]}: {peak / 2**20:.0f} MB")
    return peak / 2**20


@on_both
def test_the_pynq_tutorial_from_an_empty_cache(arm, tmp_path, monkeypatch):
    decoder = make_decoder("pgdbf", load_code("tanner-155"))
    design = rig_design(decoder, stream_width=64, sizing=sized_for_board(decoder, lane_beat=64))
    with monkeypatch.context() as cross:
        cross.setenv("CXX", f"{arm.triplet}-g++")
        cross.setenv("LDPC_RIG_CPU_FLAGS", f"-mcpu={arm.cpu}")
        library = build_simulation(design, harness=BOARD / "fabric.cpp")
    write_overlay(tmp_path / "rig.bit", library, design.build_id, board=arm.board)
    environment = arm.environment(board_environment(board=arm.board)) | {
        "LDPC_RIG_CACHE": str(tmp_path / "cache")
    }

    tutorial = (commands.ROOT / "docs/tutorial-pynq.md").read_text()
    doctor, run = re.findall(r"^# ldpc-rig ((?:doctor|run) .*)", tutorial, re.MULTILINE)
    # The simulated fabric is thousands of times slower than a real one, so the run is cut short.
    steps = (doctor, f"{run} --frames 2000", "report pgdbf.db --out pgdbf.png")
    peaks = [peak_megabytes(arm, step, environment=environment, cwd=tmp_path) for step in steps]
    expected = counts(commands.ldpc_rig(re.sub("--on .*", "--frames 2000 --json", run)))
    assert counts(commands.ldpc_rig("report --json", tmp_path / "pgdbf.db")) == expected
    assert arm is AARCH64 or max(peaks) < MEMORY_MB


@pytest.mark.parametrize("case", [EXACT_KERNELS[4], EXACT_KERNELS[7]])
def test_the_heaviest_kernels_compile_and_run_within_a_pynq_z2s_memory(case, tmp_path):
    environment = ARMV7.environment() | {"LDPC_RIG_CACHE": str(tmp_path / "cache")}
    run = f"run {case} --frames 2000 --workers 2 --store r.db"
    assert peak_megabytes(ARMV7, run, environment=environment, cwd=tmp_path) < MEMORY_MB
