"""The software of a PYNQ board's image: Python 3.10, NumPy 1.21 and the real pynq, in the build cache."""

import json
import os
import shutil
import uuid
from pathlib import Path

from ldpc_rig.toolchain.cache import cached_build, content_hash
from ldpc_rig.toolchain.process import run_tools
from tests.support.conda import conda_prefix

HOST = Path(__file__).resolve().parents[2]
BOARD = HOST / "tests/doubles/pynq_board"
VERSIONS = ("3.0", "3.1", "4.0")
# pynq needs pkg_resources and distutils, which later versions of setuptools deprecate or lack.
_FROM_CONDA = ("python=3.10", "pip", "setuptools=59.8", "wheel")


def image_python():
    requirements = BOARD / "requirements.txt"
    name = content_hash([*_FROM_CONDA, requirements.read_text()])[:12]

    def add_pynq(prefix):
        options = ["--quiet", "--no-deps", "--no-compile", "--no-build-isolation"]
        run_tools(
            [[prefix / "bin/python", "-I", "-m", "pip", "install", *options, "--requirement", requirements]],
            doing="installing pynq",
            timeout_s=450,
        )
        # One of those packages installs its own tests under the name of ours.
        shutil.rmtree(prefix / "lib/python3.10/site-packages/tests", ignore_errors=True)

    return conda_prefix(f"pynq-image-{name}", *_FROM_CONDA, then=add_pynq) / "bin/python"


def _later_pynq(version):
    """A folder with that version, to go before the image's own packages."""
    requirements = BOARD / f"pynq-{version}.txt"

    def install(folder):
        options = ["--quiet", "--no-deps", "--no-compile", "--target", folder]
        run_tools(
            [[image_python(), "-I", "-m", "pip", "install", *options, "--requirement", requirements]],
            doing=f"installing pynq {version}",
            timeout_s=450,
        )
        shutil.rmtree(folder / "tests")

    return cached_build("pynq", [requirements.read_text()], install, f"installing pynq {version}")


def fetched_python(version):
    """A bare one, with nothing of a board's."""
    return conda_prefix(f"python-{version}", f"python={version}") / "bin/python"


def board_environment(version=VERSIONS[0], **settings):
    """Of a shell on a board of its own. The settings are `board`, `user`, `pll_mhz` and `faults`."""
    later = [] if version == VERSIONS[0] else [_later_pynq(version)]
    return {
        **{name: value for name, value in os.environ.items() if not name.startswith(("PYTEST_", "PYTHON"))},
        "PYTHONPATH": os.pathsep.join(map(str, [BOARD / "boot", HOST, *later])),
        "PYTHONNOUSERSITE": "1",
        "XILINX_XRT": "/usr",
        "SIMULATED_PYNQ": json.dumps({"name": f"simulated-{uuid.uuid4().hex}", **settings}),
    }
