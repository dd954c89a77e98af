import json
import os
import subprocess
import sys
import zipfile

import numpy as np

import ldpc_rig
from tests.support.commands import ROOT


def test_the_main_job_runs_from_a_wheel_outside_the_checkout(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True
    )
    site = tmp_path / "site"
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(site)
    script = (
        "import sys, ldpc_rig.cli, ldpc_rig.toolchain.paths as paths;"
        f"assert paths.rtl_root().is_relative_to({str(site)!r});"
        "sys.exit(ldpc_rig.cli.main())"
    )
    job = "run --code dv3-1296 --decoder pgdbf --bsc 0.03 --frames 5000 --on verilator --json"
    env = {**os.environ, "PYTHONPATH": str(site)}
    output = subprocess.check_output(
        [sys.executable, "-c", script, *job.split(), "--out", "p.png", "--out", "p.html"],
        cwd=tmp_path,
        env=env,
    )
    (point,) = json.loads(output)["points"]
    assert (point["checked"], point["mismatches"]) == (5000, 0)
    assert (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")


def test_help_loads_nothing_heavy():
    script = (
        "import sys, ldpc_rig.cli.entry as e; e.build_parser(); print({'numpy', 'scipy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"


def test_every_public_name_resolves():
    assert [getattr(ldpc_rig, name).__name__ for name in ldpc_rig.__all__] == ldpc_rig.__all__
    assert not hasattr(ldpc_rig, "execute")


def test_a_script_with_no_main_guard_runs_loads_and_plots(tmp_path):
    (tmp_path / "script.py").write_text(
        "import ldpc_rig, numpy\n"
        "print('once')\n"
        "ldpc_rig.run('tanner-155', 'gdbf', bsc=[0.03, 0.05], frames=1000, store='r.db', workers=2)\n"
        "results = ldpc_rig.load('r.db')\n"
        "numpy.savez('arrays.npz', **results.series[0].arrays())\n"
        "ldpc_rig.plot(results).savefig('figure.pdf')\n"
    )
    assert subprocess.check_output([sys.executable, "script.py"], cwd=tmp_path, text=True) == "once\n"
    arrays = np.load(tmp_path / "arrays.npz")
    assert arrays["value"].tolist() == [0.03, 0.05]
    assert np.array_equal(arrays["fer"], arrays["frame_errors"] / 1000)
    assert (tmp_path / "figure.pdf").read_bytes().startswith(b"%PDF")
