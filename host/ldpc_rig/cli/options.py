"""Turn parsed options into the values that the commands work with."""

import argparse
import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ldpc_rig.campaign.plan import read_placement
from ldpc_rig.codes import Code, load_code
from ldpc_rig.decoders import Decoder, make_decoder
from ldpc_rig.engines import Placement
from ldpc_rig.errors import InputError
from ldpc_rig.results import JSON_FORMAT


def parse_assignments(assignments: Sequence[str] | None, flag: str) -> dict[str, str]:
    values: dict[str, str] = {}
    for assignment in assignments or ():
        key, equals, value = (part.strip() for part in assignment.partition("="))
        if not (key and equals and value):
            raise InputError(f"{flag} {assignment!r} is not an assignment; write {flag} key=value")
        if values.setdefault(key, value) != value:
            raise InputError(f"{flag} gives {key} twice, as {values[key]} and as {value}; keep one")
    return values


def print_json(document: Mapping[str, Any]) -> None:

    print(json.dumps({"format": JSON_FORMAT, **document}, indent=2, allow_nan=False))


def given(args: argparse.Namespace, *names: str) -> dict[str, Any]:
    """Return those of the options that were typed."""
    return {name: getattr(args, name) for name in names if getattr(args, name, None) is not None}


def flags(names: Iterable[str]) -> str:
    return ", ".join(f"--{name.replace('_', '-')}" for name in names)


def require(args: argparse.Namespace, names: Sequence[str], otherwise: str) -> None:
    missing = [name for name in names if getattr(args, name) is None]
    if missing:
        raise InputError(f"missing {flags(missing)}; give {flags(names)}, or {otherwise}")


def placement(args: argparse.Namespace) -> Placement:

    return read_placement(**given(args, "on", "source", "lanes", "baud"))


def named_code(args: argparse.Namespace) -> Code:
    return load_code(args.code, parse_assignments(args.code_set, "--code-set"))


def named_decoder(args: argparse.Namespace) -> Decoder:
    settings = parse_assignments(args.set, "--set")
    return make_decoder(args.decoder, named_code(args), settings)
