"""What a command meets around it: its own inputs as outputs, odd streams, a damaged cache, and Ctrl-C."""

import os
import signal
import subprocess
import sys
import warnings

import pytest

import ldpc_rig
from ldpc_rig.cli import main
from ldpc_rig.cli.commands import merge
from ldpc_rig.toolchain.paths import cache_root
from tests.support import commands
from tests.support.commands import words

GDBF = "--decoder gdbf --bsc 0.05 --frames 20 --workers 1 --on reference"
QC = "6 3 8\n3 5 -1 1 0 -1\n6 2 7 0 0 0\n1 -1 4 1 -1 0\n"
EXPERIMENT = 'code = "tanner-155"\ndecoder = "gdbf"\non = "reference"\nbsc = 0.05\nstop = {frames = 9}\n'


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("name", "content", "command"),
    [
        ("H.txt", QC, f"run --code H.txt {GDBF} --out H.txt"),
        ("H.txt", QC, f"run --code H.txt {GDBF} --out link.txt"),
        ("H.svg", QC, "code info H.svg --out H.svg"),
        ("H.qc", QC, "code convert H.qc --out H.qc"),
        ("H.xml", QC, "check --code H.xml --decoder gdbf --out H.xml"),
        ("H.txt", QC, "doctor --on uart:none --code H.txt --decoder gdbf --out H.txt"),
        ("e.txt", EXPERIMENT, "run e.txt --out e.txt"),
        ("bits.txt", "1 " * 64, "encode bits.txt --code tanner-155 --out bits.txt"),
        ("llrs.txt", "-1 " * 155, "decode llrs.txt --code tanner-155 --decoder gdbf --out llrs.txt"),
    ],
)
def test_no_command_writes_over_an_input(tmp_path, capsys, name, content, command):
    (tmp_path / name).write_text(content)
    (tmp_path / "link.txt").symlink_to(name)
    assert (main(words(command)), (tmp_path / name).read_text()) == (2, content)
    assert "is an input of this command" in capsys.readouterr().err


def test_strings_in_a_toml_file_stay_as_typed(tmp_path):
    pasted = EXPERIMENT.replace("bsc = 0.05", "ebn0 =\u00a0\u22121")
    (tmp_path / "e.toml").write_text(f'store = "run\u20131.db"\nlabel = "\u221e"\n{pasted}', encoding="utf-8")
    (series,) = ldpc_rig.run_experiment("e.toml", workers=1).series
    assert (series.label, series.points[0].value, (tmp_path / "run\u20131.db").exists()) == (
        "\u221e",
        -1,
        True,
    )


def test_a_small_limit_is_given_in_kib(tmp_path):
    (tmp_path / "e.toml").write_text("#" * 70_000)
    with pytest.raises(ldpc_rig.InputError, match="limit of 64 KiB"):
        ldpc_rig.run_experiment("e.toml")


def test_a_latin_1_terminal():
    done = commands.ldpc_rig(
        f"run --code tanner-155 {GDBF} --label \u221e", env={"PYTHONIOENCODING": "latin-1"}
    )
    assert (done.returncode, "\\u221e" in done.stdout) == (0, True)


@pytest.mark.parametrize(("closed", "status"), [(">&-", 0), ("2>&-", 0), ("<&-", 2)])
def test_a_closed_stream(closed, status):
    line = f'"$@" encode - --code tanner-155 {closed}'
    done = subprocess.run(
        ["sh", "-c", line, "sh", *commands.COMMAND],
        input="1" * 64,
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert (done.returncode, "Traceback" in done.stderr) == (status, False)


@pytest.mark.parametrize("module", ["argparse", "numpy", "ldpc_rig.store"])
def test_ctrl_c_at_start_up(module):
    script = (
        "import os, signal, sys, ldpc_rig.cli\n"
        # A test run in the background would pass on its ignoring of the signal.
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        f"sys.addaudithook(lambda event, about: event == 'import' and about[0] == {module!r} "
        f"and os.kill(os.getpid(), {signal.SIGINT:d}))\n"
        "sys.exit(ldpc_rig.cli.main(['report', 'r.db']))"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=120)
    assert (done.returncode, "Traceback" in done.stderr) == (130, False)


def test_a_warning_is_shown_once(monkeypatch, capsys):
    def warn_again_and_again(_):
        for _ in range(3):
            with warnings.catch_warnings():
                warnings.warn("mind this", ldpc_rig.RigWarning, stacklevel=1)
        return 0

    monkeypatch.setattr(merge, "merge", warn_again_and_again)
    assert (main(words("merge a --store b")), capsys.readouterr().err) == (0, "warning: mind this\n")


@pytest.mark.parametrize("damage", [os.unlink, lambda file: os.truncate(file, 5000)], ids=["missing", "cut"])
def test_a_damaged_build_is_made_again(tmp_path, damage):
    run, own_cache = (
        "run --code tanner-155 --decoder gdbf --bsc 0.05 --frames 99 --json",
        {"LDPC_RIG_CACHE": "cache"},
    )
    before = commands.counted(commands.document(commands.ldpc_rig(run, env=own_cache)))
    damage(*tmp_path.rglob("kernel.so"))
    assert (
        "1 of its builds have cut or missing"
        in commands.ldpc_rig("doctor --on uart:none", env=own_cache).stdout
    )
    assert commands.counted(commands.document(commands.ldpc_rig(run, env=own_cache))) == before


@pytest.mark.regress
def test_a_cache_whose_path_is_not_ascii(tmp_path):
    (cache := tmp_path / "Bj\u00f6rn").mkdir()
    assert main(words("new-decoder mine")) == 0
    run = "run --code tanner-155 --decoder mine --bsc 0.05 --frames 9 --on reference --json"
    expected = commands.counted(commands.document(commands.ldpc_rig(run)))
    (cache / "tools").symlink_to(cache_root() / "tools")
    (cache_root() / "runtimes").mkdir(exist_ok=True)
    (cache / "runtimes").symlink_to(cache_root() / "runtimes")
    done = commands.ldpc_rig(run.replace("reference", "verilator"), env={"LDPC_RIG_CACHE": str(cache)})
    assert commands.counted(commands.document(done)) == expected
