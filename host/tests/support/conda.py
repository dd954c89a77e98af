"""Packages from conda-forge, in the build cache. Run as a script, it fetches them into the folder given."""

import asyncio
import os
import shutil
import sys
import tempfile
from pathlib import Path

from ldpc_rig.toolchain.cache import locked
from ldpc_rig.toolchain.paths import cache_root
from ldpc_rig.toolchain.process import run_tools


def conda_prefix(name, *packages, then=lambda prefix: None):
    """`then` adds to a prefix that has just been fetched."""
    prefix = cache_root() / "tools" / name
    with locked(prefix):
        if not (prefix / "complete").exists():
            shutil.rmtree(prefix, ignore_errors=True)
            run_tools(
                [[sys.executable, __file__, prefix, *packages]], doing=f"fetching {name}", timeout_s=600
            )
            then(prefix)
            (prefix / "complete").touch()
    return prefix


async def _fetch(prefix, packages):
    import rattler

    with tempfile.TemporaryDirectory(dir=prefix.parent) as downloads:
        records = await rattler.solve(
            ["conda-forge"],
            packages,
            gateway=rattler.Gateway(cache_dir=Path(downloads, "index")),
            virtual_packages=rattler.VirtualPackage.detect(),
        )
        await rattler.install(records, prefix, cache_dir=Path(downloads, "packages"), show_progress=False)


if __name__ == "__main__":
    asyncio.run(_fetch(Path(sys.argv[1]), sys.argv[2:]))
    os._exit(0)  # rattler's threads can crash an interpreter that shuts down under them.
