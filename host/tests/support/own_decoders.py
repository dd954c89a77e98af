"""Folders of decoders as users have them."""

import json
import shutil
from pathlib import Path

from ldpc_rig.decoders.user.scaffold import write_scaffold

FOREIGN = Path(__file__).parents[1] / "doubles" / "foreign"

_PLAIN = {
    "settings": {"spoil": 1, "positive": 0, "information": 0},
    "llr": {"bits": 5},
    "rtl": {
        "top": "core",
        "sources": ["rtl/core.f"],
        "parameters": {"INPUTS": "n", "OUTPUTS": "n", "IN_VALUES": 6, "OUT_BITS": 4, "LANE": 8},
        "ties": {"spoil": "spoil", "lift": "z"},
        "max_clocks": 1000,
    },
    "axi_stream": {
        **{"values_in": 6, "bits_out": 4, "lane_bits": 8},
        **{"iterations": "m_axis_tuser[8:1]", "converged": "m_axis_tuser[0]"},
    },
    "reference": {"python": "reference.py"},
}
# Each is the changes to the plain manifest, and a code.
KINDS = {
    "plain": ({}, "tanner-155"),
    "5g": (
        {
            "settings": {"positive": 1, "information": 1},
            "llr": {"encoding": "sign-magnitude", "positive_means": 1},
            "rtl": {
                "defines": {"POSITIVE_IS_ONE": True},
                "parameters": {"INPUTS": "sent", "OUTPUTS": "k", "IN_VALUES": 8, "OUT_BITS": 16, "LANE": 5}
                | {"SIGN_MAGNITUDE": 1, "MSB_FIRST": 1},
                "ties": {"spoil": "base_graph - 1", "lift": "z"},
            },
            "axi_stream": {"values_in": 8, "bits_out": 16, "lane_bits": None, "msb_first": True}
            | {"input_omits": ["punctured", "filler"], "output_omits": ["parity", "filler"]},
            "reference": {"python": None, "c": ["reference.c"]},
        },
        "5g-150-44",
    ),
    "never waits": (
        {
            "settings": {"spoil": 0, "information": 1},
            "rtl": {
                "defines": {"NEVER_WAITS": True},
                "parameters": {"INPUTS": "n", "OUTPUTS": "k", "IN_VALUES": 6, "OUT_BITS": 4, "LANE": 8},
            },
            "axi_stream": {"output_omits": "parity", "iterations": None, "converged": None},
        },
        "ccsds-128-64",
    ),
}


def _toml(value):
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_toml(inner)}" for key, inner in value.items()) + " }"
    return json.dumps(value)


def foreign(folder, kind="plain", **changes):
    """Each change is the keys of a table. None leaves a key or a table out."""
    shutil.copytree(FOREIGN, folder, dirs_exist_ok=True)
    lines = []
    for name, table in _PLAIN.items():
        if changes.get(name, {}) is not None:
            keys = table | KINDS[kind][0].get(name, {}) | changes.get(name, {})
            lines += [
                f"[{name}]",
                *(f"{key} = {_toml(value)}" for key, value in keys.items() if value is not None),
            ]
    (folder / "decoder.toml").write_text("\n".join(lines) + "\n")
    return folder


def edit(file, old, new):
    text = file.read_text()
    assert text.count(old) == 1
    file.write_text(text.replace(old, new))


def template(parent, old=None, new=None):
    """What `new-decoder mine` writes, with one edit to its RTL."""
    write_scaffold(folder := parent / "mine")
    if old:
        edit(folder / "mine_decoder.sv", old, new)
    return folder


def core(folder, name, *edits):
    """Return the manifest of a core in `doubles/cores`. Each edit is a file, a text and what replaces it."""
    shutil.copytree(FOREIGN.with_name("cores"), folder, dirs_exist_ok=True)
    for file, old, new in edits:
        edit(folder / file, old, new)
    return folder / f"{name}.toml"


def slicer(folder, *, llr="", rtl="", stream="", reference="sign.py"):
    """Each keyword is more lines for a table of its manifest."""
    manifest = core(folder, "slicer")
    manifest.write_text(
        f"[llr]\nbits = 4\nscale = 0.25\n{llr}\n"
        f'[rtl]\ntop = "slicer"\nsources = ["slicer.sv"]\nmax_clocks = 1000\n{rtl}\n'
        f"[axi_stream]\nvalues_in = 4\n{stream}\n"
        + (f'[reference]\npython = "{reference}"\n' if reference else "")
    )
    return manifest
