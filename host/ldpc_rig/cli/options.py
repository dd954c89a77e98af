"""Options and output that several commands share."""

import argparse
import json
from collections.abc import Mapping, Sequence
from typing import Any

from ldpc_rig.errors import InputError

JSON_FORMAT = 1


def add_code_set(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--code-set", action="append", metavar="KEY=VALUE", help="what a code file leaves open, such as z=54"
    )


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
