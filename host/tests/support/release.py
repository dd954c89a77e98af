"""The released commit itself, taken from the project's history."""

import io
import subprocess
import tarfile

import pytest

from ldpc_rig.toolchain.cache import cached_build
from tests.support.commands import ROOT

RELEASE = "828081e"


def released_environment():
    """The environment that makes a command run the release. It skips the test where there is no history."""

    def unpack(folder):
        command = ["git", "-C", ROOT, "archive", RELEASE, "host/ldpc_rig", "rtl", "boards"]
        try:
            archive = subprocess.run(command, capture_output=True, check=True, timeout=120).stdout
        except (OSError, subprocess.CalledProcessError):
            pytest.skip(f"git cannot give commit {RELEASE} here")
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder)

    return {"PYTHONPATH": str(cached_build("releases", [RELEASE], unpack, "unpacking the release") / "host")}
