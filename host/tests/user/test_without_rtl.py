"""Decoders that are only a reference or a function, and what tells their revisions apart."""

import functools
import importlib
import json
import subprocess
import sys
import threading

import numpy as np
import pytest

import ldpc_rig as api
from ldpc_rig.codes import load_code
from ldpc_rig.decoders import make_decoder
from tests.support.commands import counted, document, ldpc_rig
from tests.support.own_decoders import edit, slicer

TANNER = load_code("tanner-155")
THRESHOLD = """
def decode(llrs, code, settings, seeds):
    assert llrs.dtype.kind == "f"
    return llrs < settings["threshold"]
"""
THRESHOLD_IN_C = """
#include "ldpc_rig.h"
static double threshold;
int ldpc_rig_set_up(const ldpc_rig_setup *setup) { threshold = setup->setting_reals[0]; return 0; }
void ldpc_rig_decode_float(const float *llrs, uint64_t seed, int32_t limit, uint8_t *bits,
                           ldpc_rig_ending *ending) {
  for (int i = 0; i < 155; i++) bits[i] = llrs[i] < threshold;
}
"""


def idea(folder, kind="python", source=THRESHOLD):
    folder.mkdir(exist_ok=True)
    name = "reference.py" if kind == "python" else "reference.c"
    (folder / name).write_text(source)
    (folder / "decoder.toml").write_text(
        f"[settings]\nthreshold = {{ default = 0.0, max = 2.5 }}\n"
        f'[llr]\nbits = "float"\n[reference]\n{kind} = "{name}"\n'
    )
    return folder


def test_a_manifest_without_rtl_runs_replays_and_is_sorted(tmp_path):
    options = ["--code tanner-155 --set threshold=0.25 --ebn0 9 --decoder", idea(tmp_path / "idea")]
    (point,) = document(ldpc_rig("run --frames 400 --workers 1 --json --store", tmp_path / "r.db", *options))[
        "points"
    ]
    assert 0 < point["frame_errors"] < 400
    assert document(ldpc_rig("replay --json", tmp_path / "r.db"))["bit_errors"] > 0
    assert document(ldpc_rig("floor --workers 1 --json", tmp_path / "r.db"))["points"][0]["classes"]
    for command in (
        ["check", *options[0].split()[:2], "--decoder", options[1]],
        ["run", *options, "--on verilator"],
    ):
        done = ldpc_rig(*command)
        assert (done.returncode, "idea has no [rtl]" in done.stderr) == (2, True)


@pytest.mark.filterwarnings("ignore::ldpc_rig.RigWarning")
def test_a_setting_with_a_fraction_reaches_python_and_c(tmp_path):
    llrs = np.linspace(-1, 1, 155)
    for folder in (idea(tmp_path / "p"), idea(tmp_path / "c", "c", THRESHOLD_IN_C)):
        assert (
            api.decode(TANNER, folder, {"threshold": 0.5}, llrs=[llrs, np.full(155, 3.0)]).bits[0].tolist()
            == (llrs < 0.5).tolist()
        )
    with pytest.raises(api.InputError, match=r"threshold must be a number from .* to 2.5"):
        make_decoder(tmp_path / "p", TANNER, {"threshold": 3})


def test_a_function_sees_the_frames_of_a_built_in_decoder():
    def slicing(llrs, code, settings, seeds):
        return llrs < settings["level"]

    ours = api.run(TANNER, slicing, {"level": 0.0}, ebn0=8, frames=300, workers=1)
    built_in = api.run(
        TANNER, "minsum", {"bits": "float", "iterations": 0}, ebn0=8, frames=300, workers=1, on="reference"
    )
    assert counted(ours.summary())[0] | {"curve": ""} == counted(built_in.summary())[0] | {"curve": ""}
    assert ours.curves[0].decoder == "slicing"
    quantised = api.vectors(TANNER, slicing, {"level": 0, "bits": 4, "llr_scale": 0.5}, ebn0=8, frames=3)
    assert (quantised.llrs.dtype, quantised.llrs.max()) == (np.int8, 7)


SCRIPT = """
import json, sys
import numpy as np
import ldpc_rig
{padding}
WEIGHTS = np.array([{weight}])
def helper(llrs):
    return llrs * WEIGHTS < {level} if len(llrs) not in {{-1, "a", "b"}} else helper(llrs)
def mine(llrs, code, settings, seeds):
    return helper(llrs)
point = ldpc_rig.run("tanner-155", mine, ebn0=9, frames=20, workers=1, store="r.db").summary()["points"][0]
print(json.dumps(point["curve"]))
"""


def test_a_function_keeps_its_curve_until_it_or_what_it_uses_changes(tmp_path):
    def curve(padding="", weight=1, level=0):
        script = SCRIPT.format(padding=padding, weight=weight, level=level)
        return json.loads(subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, timeout=120))

    first = curve()
    assert curve(padding="\n# A comment moves every line.") == first
    assert len({first, curve(weight=2), curve(level=0.5)}) == 3
    assert "was a Python function" in ldpc_rig(f"replay r.db --curve {first}", cwd=tmp_path).stderr


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda llrs: llrs < 0, r"must define decode\(llrs, code, settings, seeds\)"),
        (lambda llrs, code, settings, seeds: llrs / 8, "are not whole numbers"),
        (
            lambda llrs, code, settings, seeds: settings["beta"],
            r"test_without_rtl.py, line \d+: KeyError: 'beta'",
        ),
        (lambda llrs, *_: (llrs < 0, np.ones(1, bool), np.ones(1)), "iterations are truths"),
        (functools.partial(lambda *_, lock: 0, lock=threading.Lock()), "cannot be sent to the workers"),
    ],
)
def test_a_mistake_in_a_function_is_named(function, message):
    with pytest.raises(api.InputError, match=message):
        api.decode(TANNER, function, llrs=np.linspace(-1, 3, 155))


def test_a_function_sees_what_was_set_in_the_users_module(tmp_path, monkeypatch):
    (tmp_path / "tuning.py").write_text("LEVEL = 0\ndef decide(llrs):\n    return llrs < LEVEL\n")
    monkeypatch.syspath_prepend(tmp_path)
    tuning, points = importlib.import_module("tuning"), []
    for tuning.LEVEL in (0, 1000):
        points += api.run(TANNER, lambda llrs, *_: tuning.decide(llrs), ebn0=20, frames=64, workers=2).points
    assert [point.errors for point in points] == [0, 64]
    assert points[0].curve.id != points[1].curve.id


IMPORTS = {
    "at the top": "import golden\ndef decode(llrs, *_):\n    return golden.decide(llrs)\n",
    "in a function": "def decode(llrs, *_):\n    from golden import decide\n    return decide(llrs)\n",
    "through a package elsewhere": "import os, sys\nsys.path.insert(0, os.path.dirname(__file__) + '/far')\n"
    "def decode(llrs, *_):\n    from models.top import decide\n    return decide(llrs)\n",
}


@pytest.mark.parametrize("how", IMPORTS)
def test_an_edit_to_a_module_that_the_reference_imports_starts_a_new_curve(tmp_path, how):
    manifest = slicer(tmp_path, reference="reference.py")
    (tmp_path / "reference.py").write_text(IMPORTS[how])
    (package := tmp_path / "far" / "models").mkdir(parents=True)
    (package / "top.py").write_text("from .golden import decide\n")
    golden = (package if "package" in how else tmp_path) / "golden.py"
    golden.write_text("def decide(llrs):\n    return llrs < 0\n")
    before = api.vectors(TANNER, manifest, bsc=0.01, frames=2), make_decoder(manifest, TANNER)
    edit(golden, "< 0", "> 0")
    after = api.vectors(TANNER, manifest, bsc=0.01, frames=2), make_decoder(manifest, TANNER)
    assert (before[0].bits != after[0].bits).all()
    assert before[1].model_revision != after[1].model_revision
    assert before[1].behaviour == after[1].behaviour


def test_so_does_an_edit_to_an_include_or_to_a_file_that_it_depends_on(tmp_path):
    folder = idea(tmp_path / "c", "c", '#include "../far/table.inc"\n' + THRESHOLD_IN_C)
    edit(folder / "decoder.toml", "[reference]", '[reference]\ndepends = ["weights.txt"]')
    (tmp_path / "far").mkdir()
    revisions = set()
    for table, weights in (("", ""), ("// edited", ""), ("", "1")):
        (tmp_path / "far" / "table.inc").write_text(table)
        (folder / "weights.txt").write_text(weights)
        revisions.add(make_decoder(folder, TANNER).model_revision)
    assert len(revisions) == 3
