"""Run an exported testbench as its README says, with Verilator as the other simulator."""

import os
import re
import subprocess

from ldpc_rig.toolchain.verilator import find_verilator


def build_testbench(folder, *, dpi=False):
    commands = re.findall(r"(?m)^  (verilator .*) && ", (folder / "README.txt").read_text())
    # A Verilator from conda-forge would call conda's compiler.
    tools = "CXX=g++ LINK=g++ AR=ar PYTHON3=python3 OBJCACHE= OPT_FAST=-O0 OPT_GLOBAL=-O0"
    command = f"{commands[dpi]} -j 2 -MAKEFLAGS '{tools}'"
    environment = os.environ | find_verilator().environment
    done = subprocess.run(
        ["bash", "-c", command], cwd=folder, env=environment, capture_output=True, text=True, timeout=800
    )
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-4000:]


def run_testbench(folder, *plusargs):
    return subprocess.run(
        [folder / "obj_dir/Vtestbench", *plusargs], cwd=folder, capture_output=True, text=True, timeout=300
    )
