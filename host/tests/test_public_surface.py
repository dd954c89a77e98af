"""What a release promises. A later one may add to `public_surface.json`, and never take from it."""

import argparse
import inspect
import json
from pathlib import Path

import pytest

import ldpc_rig
from ldpc_rig.cli import main
from ldpc_rig.cli.entry import build_parser
from ldpc_rig.codes import load_code
from ldpc_rig.decoders import decoder_names, make_decoder
from ldpc_rig.decoders.manifest import PORTS
from ldpc_rig.decoders.user import spec
from ldpc_rig.decoders.user.expressions import FACTS

PINNED = json.loads(Path(__file__).with_name("public_surface.json").read_text())
GDBF = "--code tanner-155 --decoder gdbf"
# Their keys are the user's data.
OPEN_TABLES = ("settings", "builds", "cycles", "column_degrees", "row_degrees", "notes")


def flags(parser, name=""):
    found = {
        name: " ".join(
            sorted(
                flag
                for action in parser._actions
                for flag in action.option_strings
                if "h" not in flag[:2] and flag != "--help"
            )
        )
    }
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for command, inner in action.choices.items():
                found |= flags(inner, f"{name} {command}".strip())
    return found


def keys(value, path=""):
    if isinstance(value, list):
        return {key for item in value for key in keys(item, path)}
    if not isinstance(value, dict) or path.rpartition(".")[2] in OPEN_TABLES or not value:
        return {path[1:]}
    return {key for name, inner in value.items() for key in keys(inner, f"{path}.{name}")}


def api():
    functions = {name: getattr(ldpc_rig, name) for name in ldpc_rig.__all__}
    bench = ldpc_rig.CocotbBench
    functions |= {
        f"CocotbBench.{name}": getattr(bench, name)
        for name in ("__init__", "write_sources", "reset", "check", "decode")
    }
    return {
        name: " ".join(inspect.signature(f).parameters) if inspect.isfunction(f) else ""
        for name, f in functions.items()
    }


def default_decoders():
    cases = [(name, {}) for name in decoder_names()] + [("ngdbf", {"bits": 4}), ("pgdbf", {"momentum": True})]
    return {
        " ".join([name, *given]): make_decoder(
            name, load_code("nb-144-gf64" if "nb-" in name else "dv3-1296"), given
        )
        for name, given in cases
    }


def as_text(settings):
    return " ".join(f"{key}={value}" for key, value in settings.items())


def manifest():
    tables = {name: " ".join(known) for name, known in spec._KEYS.items()}
    return tables | {
        "facts": " ".join(FACTS),
        "ports": " ".join(f"{name}:{width}" for _, width, name, _ in PORTS),
    }


def json_keys(command, capsys):
    assert main(f"run {GDBF} --bsc 0.01 --errors 20 --workers 1 --store r.db".split()) == 0
    Path("llrs.txt").write_text("1 " * 155)
    capsys.readouterr()
    assert main([*command.split(), "--json"]) == 0
    return " ".join(sorted(keys(json.loads(capsys.readouterr().out))))


def test_the_api():
    assert api() == PINNED["api"]


def test_the_flags():
    assert flags(build_parser()) == PINNED["flags"]


def test_the_defaults_that_decide():
    found = {name: as_text(decoder.deciding_settings) for name, decoder in default_decoders().items()}
    assert found == PINNED["defaults"] | PINNED["corrected_defaults"]


def test_a_default_that_was_corrected_can_still_be_had():
    formers = {name: decoder.former() for name, decoder in default_decoders().items()}
    found = {name: as_text(former.identifying_settings) for name, former in formers.items() if former}
    assert found == {name: PINNED["defaults"][name] for name in PINNED["corrected_defaults"]}


def test_the_manifest_and_the_ports():
    assert manifest() == PINNED["manifest"]


@pytest.mark.parametrize("command", PINNED["json"])
def test_the_json_keys(command, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert json_keys(command, capsys) == PINNED["json"][command]
