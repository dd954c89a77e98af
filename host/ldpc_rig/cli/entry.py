"""Parse the command line, run a command, and turn failures into one message and an exit status."""

import argparse
import contextlib
import importlib
import io
import logging
import os
import re
import signal
import sys
import warnings
from collections.abc import Sequence
from typing import Any, NoReturn

from ldpc_rig.cli.arguments import (
    build,
    check,
    code,
    doctor,
    encode_decode,
    floor,
    merge,
    new_decoder,
    replay,
    report,
    run,
    serve,
    synth,
    threshold,
    vectors,
)
from ldpc_rig.errors import INTERRUPTED_STATUS, InputError, RigError, RigWarning, ToolError
from ldpc_rig.files.inputs import protecting_inputs
from ldpc_rig.version import __version__

COMMANDS = (
    run,
    threshold,
    report,
    merge,
    replay,
    check,
    vectors,
    floor,
    encode_decode,
    code,
    new_decoder,
    synth,
    build,
    serve,
    doctor,
)

_ENDINGS = (signal.SIGINT, signal.SIGTERM)


class _Parser(argparse.ArgumentParser):
    def __init__(self, **arguments: Any) -> None:
        # An abbreviation that works today would break when a later option begins the same way.
        super().__init__(allow_abbrev=False, **arguments)
        # So that a sweep such as -1:2:0.5 is a value, as a plain negative number is.
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see `{self.prog} --help`")


def build_parser(wanted: str = "") -> argparse.ArgumentParser:
    parser = _Parser(
        prog="ldpc-rig", description="Measure LDPC decoders in RTL, checked against a bit-exact model."
    )
    parser.add_argument("--version", action="version", version=f"ldpc-rig {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    # A short run ends sooner without the options of the other commands.
    for command in (run,) if wanted == "run" else COMMANDS:
        command.add_parser(commands)
    return parser


def _say(message: str) -> None:
    # On a terminal, first wipe a progress line that may be there.
    with contextlib.suppress(OSError):
        print(f"\r\x1b[K{message}" if sys.stderr.isatty() else message, file=sys.stderr)


class _Warnings:
    """Shows each warning once. Python's own filter forgets them whenever a library changes the filters."""

    def __init__(self) -> None:
        self._shown: set[str] = set()

    def __call__(self, message: Warning | str, *_: object, **__: object) -> None:
        if str(message) not in self._shown:
            self._shown.add(str(message))
            logging.getLogger("ldpc_rig").warning("%s", message)


class _Interruption:
    """Remembers the signal, since an import that it cuts short may raise another error in its place."""

    happened = False

    def __call__(self, *_: object) -> NoReturn:
        self.happened = True
        raise KeyboardInterrupt


def _prepare_streams() -> None:
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            # It was closed. Files must not get its descriptor, and with it what is printed.
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: SIM115, PTH123
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def _run_command(words: list[str]) -> int:
    args = build_parser(words[0] if words else "").parse_args(words, argparse.Namespace(words=words))
    module, _, function = args.handler.partition(":")
    handler = getattr(importlib.import_module(f"ldpc_rig.cli.commands.{module}"), function)
    with protecting_inputs():
        status: int = handler(args)
    print(end="", flush=True)
    return status


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        _say(("warning: " if record.levelno >= logging.WARNING else "") + record.getMessage())


def _fail(message: object, status: int) -> int:
    _say(f"error: {message}")
    return status


def _drop_unwritable_output() -> None:
    """Keep the flush at exit from failing again."""
    try:
        print(end="", flush=True)
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    # A shell script's background job starts with SIGINT ignored, and must still be stoppable by it.
    interruption = _Interruption()
    handlers = {ending: signal.signal(ending, interruption) for ending in _ENDINGS}
    _prepare_streams()
    log, notices = logging.getLogger("ldpc_rig"), _Notices()
    log.setLevel(logging.INFO)
    log.addHandler(notices)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", RigWarning)
            warnings.showwarning = _Warnings()
            return _run_command(words)
    except RigError as error:
        return _fail(error, error.exit_status)
    except BrokenPipeError:  # The reader has gone, as `head` does.
        _drop_unwritable_output()
        return 128 + signal.SIGPIPE
    except OSError as error:
        _drop_unwritable_output()
        return _fail(error, ToolError.exit_status)
    except (KeyboardInterrupt, Exception) as error:
        if not (interruption.happened or isinstance(error, KeyboardInterrupt)):
            raise
        _say("interrupted")
        return INTERRUPTED_STATUS
    finally:
        log.removeHandler(notices)
        for ending, handler in handlers.items():
            signal.signal(ending, handler)
