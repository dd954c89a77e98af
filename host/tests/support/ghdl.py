"""GHDL 5 for the tests. Debian 12 has only 2.0, so Debian 13's is started through its own loader."""

import platform
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from ldpc_rig.errors import ToolError
from ldpc_rig.toolchain.cache import cached_build
from ldpc_rig.toolchain.ghdl import find_ghdl
from tests.support import debian

_KEYRING = Path("/usr/share/keyrings/debian-archive-keyring.gpg")
_UNUSED = re.compile(r"-dev$|^(gcc|cpp|binutils|gnat)|^lib[a-z]*san\d")
_SCRIPT = """#!/bin/sh
root="$(dirname "$0")/root"
lib="$root/usr/lib/x86_64-linux-gnu"
export GHDL_PREFIX="$root/usr/lib/ghdl/mcode/vhdl"
exec "$lib/ld-linux-x86-64.so.2" --library-path "$lib" "$root/usr/bin/ghdl-mcode" "$@"
"""


def ghdl_program():
    """The test is skipped on a machine that has neither a recent GHDL nor Debian's apt."""
    try:
        return find_ghdl().program
    except ToolError:
        if platform.machine() != "x86_64" or not shutil.which("apt-get") or not _KEYRING.exists():
            pytest.skip("this needs GHDL 5 or later")
    return cached_build("ghdl", [_SCRIPT], _install, "fetching GHDL") / "ghdl"


def _install(folder):
    listing = ["apt-get", "indextargets", "--no-release-info", "--format", "$(REPO_URI)"]
    mirrors = subprocess.run(listing, capture_output=True, text=True, timeout=60, check=True).stdout.split()
    mirror = next(mirror for mirror in mirrors if mirror.rstrip("/").endswith("/debian"))
    sources = f"deb [signed-by={_KEYRING}] {mirror} trixie main\n"
    debian.unpack(["ghdl-mcode"], folder / "root", unused=_UNUSED, sources=sources)
    (folder / "ghdl").write_text(_SCRIPT)
    (folder / "ghdl").chmod(0o755)
