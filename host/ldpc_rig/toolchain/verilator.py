"""Find Verilator, or fetch it without root."""

import functools
import importlib.util
import logging
import os
import re
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

from ldpc_rig.errors import ToolError
from ldpc_rig.toolchain.cache import BUILD_TIMEOUT_S, is_marked, is_whole, locked, mark_whole
from ldpc_rig.toolchain.paths import cache_root
from ldpc_rig.toolchain.process import Command, run_tools

OLDEST_VERSION = "5.052"
FETCHED_VERSION = "5.052"
_FETCH_TIMEOUT_S = 900

VERILATOR_FLAGS = (
    "-O3",
    "--timescale", "1ns/1ps",
    "--x-initial", "unique",
    "--no-timing",
    # Its look-up tables take an array of single bits for one bit, and then do not compile.
    "-fno-table",
    # Loops over a quasi-cyclic code's circulants unroll. Longer ones stay loops, and so compile quickly.
    "--unroll-count", "128",
    "--max-num-width", "4194304",
    "--replication-limit", "0",
    # A user's RTL may draw warnings, but these mean that the wrong thing would be built.
    "-Werror-USERERROR",
    "-Werror-USERFATAL",
    "-Werror-MODDUP",
)  # fmt: skip

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Verilator:
    prefix: Path
    """Holds `bin/verilator`, and in a fetched one the compression libraries that FST needs."""
    version: str

    @property
    def environment(self) -> dict[str, str]:
        # The `verilator` command is a Perl script, and a fetched one brings its own Perl.
        return {"PATH": f"{self.prefix / 'bin'}{os.pathsep}{os.environ.get('PATH', '')}"}

    def run(self, arguments: Command, *, doing: str, cwd: Path | None = None) -> str:
        return run_tools(
            [[self.prefix / "bin" / "verilator", *arguments]],
            doing=doing,
            cwd=cwd,
            environment=self.environment,
            timeout_s=BUILD_TIMEOUT_S,
        )

    @functools.cached_property
    def include(self) -> Path:
        root = self.run(["--getenv", "VERILATOR_ROOT"], doing="asking Verilator for its folder")
        # A relocated binary pads the path that was compiled into it.
        return Path(root.strip("\0 \n")) / "include"


def find_verilator() -> Verilator:
    """The one on PATH if it is recent enough, and otherwise conda-forge's, kept in the cache."""
    on_path = shutil.which("verilator")
    installed = _probe(Path(on_path).resolve()) if on_path else None
    return installed or _fetched(cache_root() / "tools" / f"verilator-{FETCHED_VERSION}")


@functools.cache
def _probe(program: Path) -> Verilator | None:
    try:
        banner = run_tools([[program, "--version"]], doing="asking Verilator for its version", timeout_s=60)
    except ToolError:
        return None
    version = re.search(r"Verilator (\d+\.\d+)", banner)
    if not version or float(version[1]) < float(OLDEST_VERSION) or program.parent.name != "bin":
        return None
    return Verilator(program.parents[1], version[1])


def _fetched(prefix: Path) -> Verilator:
    # Conda packages have their folder written into them, so they are not moved into place.
    first_releases_marker = prefix / "complete"
    if first_releases_marker.exists() and not is_marked(prefix):
        # That release may be running from this folder, so it is kept.
        with locked(prefix):
            mark_whole(prefix)
    if not is_whole(prefix):
        remedy = f"Install Verilator {OLDEST_VERSION} or later on PATH, or use --on model"
        if importlib.util.find_spec("rattler") is None:
            raise ToolError(f"Verilator cannot be fetched on this kind of machine. {remedy}.")
        with locked(prefix):
            if not is_whole(prefix):
                log.info("fetching Verilator %s from conda-forge, once", FETCHED_VERSION)
                shutil.rmtree(prefix, ignore_errors=True)
                try:
                    run_tools(
                        [[sys.executable, "-m", "ldpc_rig.toolchain.fetch", FETCHED_VERSION, prefix]],
                        doing="fetching Verilator from conda-forge",
                        timeout_s=_FETCH_TIMEOUT_S,
                    )
                except ToolError as error:
                    raise ToolError(f"{error}\nCheck the network and try again. {remedy}.") from None
                first_releases_marker.touch()
                mark_whole(prefix)
    return Verilator(prefix, FETCHED_VERSION)
