"""Run outside tools with a time-out."""

import contextlib
import os
import re
import signal
import subprocess
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import IO

from ldpc_rig.errors import ToolError

Command = Sequence[str | Path]

_SHOWN_LINES = 12
_LOOK_EVERY_S = 0.5


def run_tools(
    commands: Sequence[Command],
    *,
    doing: str,
    timeout_s: float,
    cwd: Path | None = None,
    environment: Mapping[str, str] | None = None,
) -> str:
    """Run the commands side by side, and return what they printed.

    `doing` names the step in a failure, as in "compiling the kernel".
    """
    deadline = time.monotonic() + timeout_s
    printed = []
    with contextlib.ExitStack() as stack:
        for process in [
            stack.enter_context(_started(command, doing, cwd, environment)) for command in commands
        ]:
            try:
                output, _ = process.communicate(timeout=max(deadline - time.monotonic(), 0))
            except subprocess.TimeoutExpired:
                raise ToolError(f"{doing} did not finish in {timeout_s:g} s and was stopped") from None
            if process.returncode:
                raise ToolError(f"{doing} failed with status {process.returncode}:\n{_telling_lines(output)}")
            printed.append(output)
    return "".join(printed)


def run_logged(
    command: Command,
    log: Path,
    *,
    doing: str,
    timeout_s: float,
    cwd: Path,
    environment: Mapping[str, str] | None = None,
    watch: Callable[[str], None] = lambda _: None,
) -> None:
    """Run a long command whose output goes to `log`. `watch` gets each line soon after it is printed."""
    deadline = time.monotonic() + timeout_s
    with (
        log.open("wb") as sink,
        log.open(encoding="utf-8", errors="replace") as source,
        _started(command, doing, cwd, environment, sink) as process,
    ):
        unfinished = ""
        while process.returncode is None:
            if time.monotonic() > deadline:
                raise ToolError(f"{doing} did not finish in {timeout_s:g} s and was stopped; see {log}")
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(_LOOK_EVERY_S)
            *lines, unfinished = (unfinished + source.read()).split("\n")
            for line in lines:
                watch(line)
        if process.returncode:
            shown = _telling_lines(log.read_text(encoding="utf-8", errors="replace"))
            raise ToolError(f"{doing} failed with status {process.returncode}; see {log}:\n{shown}")


@contextlib.contextmanager
def _started(
    command: Command,
    doing: str,
    cwd: Path | None,
    environment: Mapping[str, str] | None,
    output: IO[bytes] | int = subprocess.PIPE,
) -> Iterator["subprocess.Popen[str]"]:
    try:
        process = subprocess.Popen(
            command,
            cwd=cwd,
            env={**os.environ, **(environment or {})},
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
            start_new_session=True,
        )
    except OSError as error:
        raise ToolError(f"{doing} failed: cannot start {command[0]} ({error.strerror})") from None
    with process:
        try:
            yield process
        finally:
            if process.returncode is None:
                # The whole group, since a compiler starts children.
                with contextlib.suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)


def _telling_lines(output: str) -> str:
    lines = output.strip().splitlines()
    signs = (r"%Error(?!: Exiting)|error:|ERROR:|\(assertion failure\)|\bld: ", "%Warning")
    first_error = next((i for sign in signs for i, line in enumerate(lines) if re.search(sign, line)), None)
    shown = lines[-_SHOWN_LINES:] if first_error is None else lines[first_error:][:_SHOWN_LINES]
    return "\n".join(f"  {line[:300]}" for line in shown)
