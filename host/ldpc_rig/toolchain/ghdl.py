"""Find a GHDL whose synthesis can be trusted."""

import functools
import os
import re
import shutil
from dataclasses import dataclass
from pathlib import Path

from ldpc_rig.errors import ToolError
from ldpc_rig.toolchain.cache import BUILD_TIMEOUT_S
from ldpc_rig.toolchain.process import Command, run_tools

OLDEST_VERSION = 5
_REMEDY = f"install GHDL {OLDEST_VERSION}.0 or later (Debian 13 has it as ghdl), or set GHDL to its program"


@dataclass(frozen=True)
class Ghdl:
    program: Path
    version: str

    def run(self, arguments: Command, *, doing: str, cwd: Path) -> str:
        return run_tools([[self.program, *arguments]], doing=doing, cwd=cwd, timeout_s=BUILD_TIMEOUT_S)

    def run_into(self, file: Path, arguments: Command, *, doing: str) -> str:
        """Run it in the folder of `file`, which gets its standard output. Return its messages."""
        command: Command = ["sh", "-c", 'exec "$@" > "$0"', file.name, self.program, *arguments]
        return run_tools([command], doing=doing, cwd=file.parent, timeout_s=BUILD_TIMEOUT_S)


def find_ghdl() -> Ghdl:
    """Find the program that `GHDL` names, or else the one on PATH."""
    name = os.environ.get("GHDL") or "ghdl"
    if not (program := shutil.which(os.path.expanduser(name))):  # noqa: PTH111
        raise ToolError(f"VHDL needs GHDL, and there is no program {name} here; {_REMEDY}")
    return _probe(Path(program).absolute())


@functools.cache
def _probe(program: Path) -> Ghdl:
    banner = run_tools([[program, "--version"]], doing="asking GHDL for its version", timeout_s=60)
    if not (version := re.search(r"GHDL ((\d+)\.\S+)", banner)):
        raise ToolError(f"{program} does not say that it is GHDL; {_REMEDY}")
    if int(version[2]) < OLDEST_VERSION:
        raise ToolError(
            f"{program} is GHDL {version[1]}, and early versions silently turn signed shifts and divisions "
            f"into unsigned ones; {_REMEDY}"
        )
    return Ghdl(program, version[1])
