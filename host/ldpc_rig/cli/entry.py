"""Parse the command line, run a command, and turn failures into one message and an exit status."""

import argparse
import os
import signal
import sys
import warnings
from collections.abc import Sequence
from typing import NoReturn

from ldpc_rig.cli import code, report
from ldpc_rig.errors import INTERRUPTED_STATUS, InputError, RigError, RigWarning, ToolError
from ldpc_rig.version import __version__

COMMANDS = (code, report)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see `{self.prog} --help`")


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="ldpc-rig", description="Measure LDPC decoders in RTL, checked against a bit-exact model."
    )
    parser.add_argument("--version", action="version", version=f"ldpc-rig {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for command in COMMANDS:
        command.add_parser(commands)
    return parser


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    print(f"warning: {message}", file=sys.stderr)


def _fail(message: object, status: int) -> int:
    print(f"error: {message}", file=sys.stderr)
    return status


def main(argv: Sequence[str] | None = None) -> int:
    previous_handler = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", RigWarning)
            warnings.showwarning = _show_warning
            args = build_parser().parse_args(argv)
            status: int = args.handler(args)
            sys.stdout.flush()
            return status
    except RigError as error:
        return _fail(error, error.exit_status)
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return INTERRUPTED_STATUS
    except BrokenPipeError:
        # The reader has gone, as `head` does. Keep the flush at exit from failing again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 128 + signal.SIGPIPE
    except OSError as error:
        return _fail(error, ToolError.exit_status)
    finally:
        signal.signal(signal.SIGTERM, previous_handler)
