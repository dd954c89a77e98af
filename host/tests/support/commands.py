"""Run the command line as a user would, in a process of its own."""

import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import psutil

ROOT = Path(__file__).resolve().parents[3]
COMMAND = [sys.executable, "-m", "ldpc_rig"]

# What must not depend on the engine, the workers or restarts.
COUNTED = (
    *("curve", "value", "frames", "frame_errors", "bit_errors", "info_frame_errors", "info_bit_errors"),
    *("undetected", "channel_errors", "ber_low", "ber_high", "mean_iterations", "failed"),
)


def words(*parts):
    """Strings are split at spaces. Anything else, such as a path or a list, is kept whole."""
    return [
        str(word)
        for part in parts
        for word in (part.split() if isinstance(part, str) else part if isinstance(part, list) else [part])
    ]


def start(*parts, env=None, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, **options}
    return subprocess.Popen([*COMMAND, *words(*parts)], env={**os.environ, **(env or {})}, **options)


def finish(process, timeout=600):
    try:
        stdout, stderr = process.communicate(timeout=timeout)
    finally:
        process.kill()
    assert "Traceback" not in stderr, stderr
    return subprocess.CompletedProcess(process.args, process.returncode, stdout, stderr)


def ldpc_rig(*parts, **options):
    return finish(start(*parts, **options))


def document(done):
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def counted(summary):
    return [{key: point[key] for key in COUNTED} for point in summary["points"]]


def wait_until(condition, what, timeout=120):
    deadline = time.monotonic() + timeout
    while not (found := condition()):
        assert time.monotonic() < deadline, f"timed out waiting for {what}"
        time.sleep(0.02)
    return found


def workers_of(process):
    found = []
    for child in psutil.Process(process.pid).children():
        try:
            # A forked worker has the run's command line, and a thread that waits for the run's end.
            is_copy = child.cmdline() == child.parent().cmdline() and child.num_threads() > 1
            if is_copy or any("campaign.worker" in word for word in child.cmdline()):
                found.append(child)
        except psutil.Error:
            continue
    return found


def edited_checkout(folder, file, old, new):
    """A copy of the project with one edit. Returns the environment that makes a command use it."""
    for part in ("rtl", "host/ldpc_rig"):
        shutil.copytree(ROOT / part, folder / part, ignore=shutil.ignore_patterns("__pycache__"))
    text = (folder / file).read_text()
    assert text.count(old) == 1
    (folder / file).write_text(text.replace(old, new))
    return {"PYTHONPATH": str(folder / "host")}
