"""Install conda-forge's Verilator: `python -m ldpc_rig.toolchain.fetch VERSION PREFIX`.

It runs as a process of its own, so that a stalled download can be timed out.
"""

import asyncio
import os
import sys
import tempfile
from pathlib import Path

import rattler

# Verilator also depends on conda's compiler, which is 1.3 GB and builds libraries that clash with NumPy's.
_NEEDED = {"verilator", "perl", "libxcrypt", "libstdcxx", "libgcc", "lz4-c", "zlib", "libzlib"}


async def install(version: str, prefix: Path) -> None:
    with tempfile.TemporaryDirectory(dir=prefix.parent) as downloads:
        records = await rattler.solve(
            ["conda-forge"],
            [f"verilator=={version}", "lz4-c", "zlib"],
            gateway=rattler.Gateway(cache_dir=Path(downloads, "index")),
            virtual_packages=rattler.VirtualPackage.detect(),
        )
        needed = [record for record in records if record.name.normalized in _NEEDED]
        await rattler.install(needed, prefix, cache_dir=Path(downloads, "packages"), show_progress=False)


if __name__ == "__main__":
    try:
        asyncio.run(install(sys.argv[1], Path(sys.argv[2])))
    except Exception as error:  # rattler's exceptions share no base class
        print(error, flush=True)
        os._exit(1)
    # rattler's threads can crash an interpreter that shuts down under them.
    os._exit(0)
