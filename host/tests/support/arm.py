"""Debian's Python for the boards' processors, under qemu, with a cross compiler in the place of g++."""

import os
import re
import shutil
import subprocess
from dataclasses import dataclass

import pytest

from ldpc_rig.toolchain.cache import cached_build
from tests.support import commands, debian
from tests.support.pynq_image import HOST, image_python

_PACKAGES = [
    f"python3-{name}"
    for name in (
        *("scipy", "matplotlib", "jinja2", "mpmath", "filelock", "platformdirs", "serial", "tomli"),
        *(
            "cffi",
            "pydantic",
            "distutils",
            "pkg-resources",
            "psutil",
            "pytest",
            "pytest-timeout",
            "hypothesis",
        ),
    )
]
# SciPy depends on a compiler and on headers that it never uses.
_UNUSED = re.compile(
    r"-dev$|^(g\+\+|gcc|cpp|binutils)(-12)?(-arm.*|-aarch64.*)?$|^lib[a-z]*san\d|^perl|^libperl"
)


@dataclass(frozen=True)
class Arm:
    board: str
    architecture: str
    triplet: str
    qemu: str
    cpu: str

    def __str__(self):
        return self.architecture

    @property
    def folder(self):
        """It has `python` and `g++`. The test is skipped on a machine that lacks what they need."""
        if not all(map(shutil.which, ("apt-get", self.qemu, f"{self.triplet}-g++"))):
            pytest.skip(f"this needs Debian 12, and its packages qemu-user and g++-{self.triplet}")
        inputs = [self.architecture, *_PACKAGES, _UNUSED.pattern, self._python_script, self._compiler_script]
        return cached_build("arm", inputs, self._install, f"fetching Python for {self}")

    def environment(self, base=None):
        """pynq and its plain Python come from the x86 image, after all that Debian has."""
        base = base or {**os.environ, "PYTHONPATH": str(HOST)}
        packages = self.folder / "root/usr/lib/python3/dist-packages"
        image = image_python().parents[1] / "lib/python3.10/site-packages"
        return base | {
            "PYTHONPATH": os.pathsep.join([base["PYTHONPATH"], str(packages), str(image)]),
            "PATH": f"{self.folder}{os.pathsep}{base['PATH']}",
            "MATPLOTLIBRC": str(self.folder / "root/etc/matplotlibrc"),
        }

    def python(self, *parts, environment=None, timeout=1800, **options):
        return subprocess.run(
            [self.folder / "python", *commands.words(*parts)],
            env=environment or self.environment(),
            capture_output=True,
            text=True,
            timeout=timeout,
            **options,
        )

    def ldpc_rig(self, *parts, **options):
        return self.python("-m ldpc_rig", *parts, **options)

    @property
    def _python_script(self):
        """With -0, Python takes this script for itself, and so starts its workers the same way."""
        libraries = [f"{top}lib/{self.triplet}" for top in ("", "usr/")]
        libraries += [f"usr/lib/{self.triplet}/{name}" for name in ("blas", "lapack")]
        path = ":".join(f"$root/{library}" for library in libraries)
        return (
            '#!/bin/sh\nroot="$(dirname "$0")/root"\n'
            f'exec {self.qemu} -cpu {self.cpu} -L "$root" -0 "$0" -E PYTHONHOME="$root/usr" '
            f'-E LD_LIBRARY_PATH="{path}" "$root/usr/bin/python3" "$@"\n'
        )

    @property
    def _compiler_script(self):
        """It finds for `native` what the board's own g++ would, and leaves the other flags to ldpc-rig."""
        return (
            "#!/bin/bash\nunset PYTHONHOME LD_LIBRARY_PATH\n"
            f'exec {self.triplet}-g++ "${{@/=native/={self.cpu}}}"\n'
        )

    def _install(self, folder):
        debian.unpack(_PACKAGES, folder / "root", unused=_UNUSED, architecture=self.architecture)
        for name, script in (("python", self._python_script), ("g++", self._compiler_script)):
            (folder / name).write_text(script)
            (folder / name).chmod(0o755)


ARMV7 = Arm("pynq-z2", "armhf", "arm-linux-gnueabihf", "qemu-arm", "cortex-a9")
AARCH64 = Arm("kv260", "arm64", "aarch64-linux-gnu", "qemu-aarch64", "cortex-a53")
