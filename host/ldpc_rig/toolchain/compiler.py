"""The system's C++ compiler."""

import functools
import os
import platform
import re
import shlex
import shutil
from dataclasses import dataclass
from pathlib import Path

from ldpc_rig.errors import ToolError
from ldpc_rig.toolchain.cache import BUILD_TIMEOUT_S, content_hash
from ldpc_rig.toolchain.process import Command, run_tools


@dataclass(frozen=True)
class Compiler:
    command: tuple[str, ...]
    flags: tuple[str, ...]
    version: str
    identity: str
    """Changes with the compiler's version and the CPU features in use, so machines can share a cache."""

    def run(self, *jobs: Command, doing: str, cwd: Path) -> None:
        """Run the compiler once for each job's arguments, side by side."""
        commands = [[*self.command, *self.flags, *job] for job in jobs]
        run_tools(commands, doing=doing, cwd=cwd, timeout_s=BUILD_TIMEOUT_S)

    def accepts(self, flag: str, cwd: Path) -> bool:
        """Whether it compiles and assembles an empty file with this flag."""
        try:
            self.run([flag, "-c", "-x", "c++", os.devnull, "-o", "empty"], doing=f"trying {flag}", cwd=cwd)
        except ToolError:
            return False
        return True


def find_compiler() -> Compiler:
    """Find `CXX` or the first compiler on PATH, tuned for this CPU unless `LDPC_RIG_CPU_FLAGS` says
    otherwise.
    """
    chosen = shlex.split(os.environ.get("CXX", ""))
    if chosen and not shutil.which(chosen[0]):
        raise ToolError(f"CXX names {chosen[0]}, which is not a program here; correct or unset CXX")
    command = chosen or [name for name in ("g++", "clang++", "c++") if shutil.which(name)][:1]
    if not command:
        raise ToolError(
            "no C++ compiler found; install one (on Debian or Ubuntu: apt install g++), "
            "or use --on reference, which needs none"
        )
    native = "-march=native" if platform.machine() in ("x86_64", "AMD64") else "-mcpu=native"
    return _probe(tuple(command), tuple(shlex.split(os.environ.get("LDPC_RIG_CPU_FLAGS", native))))


@functools.cache
def _probe(command: tuple[str, ...], cpu_flags: tuple[str, ...]) -> Compiler:
    flags = ("-std=c++17", "-fPIC", "-fvisibility=hidden", *cpu_flags)
    macros = run_tools(
        [[*command, *flags, "-dM", "-E", "-x", "c++", os.devnull]],
        doing=f"trying the compiler {command[0]} (set CXX or LDPC_RIG_CPU_FLAGS to change it)",
        timeout_s=60,
    )
    version = re.search(r'__VERSION__ "(.*)"', macros)
    described = " ".join([Path(command[-1]).name, version[1] if version else "", *cpu_flags])
    return Compiler(command, flags, described, content_hash([*flags, *sorted(macros.splitlines())]))
