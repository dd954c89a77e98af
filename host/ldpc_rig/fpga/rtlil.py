"""Merge the equal modules of a design in Yosys's text form.

Its front end makes a module of every instance. Mapping each of them again takes most of the time.
"""

import re

_MODULE = re.compile(r"(?:^attribute .*\n)*^module (\S+)\n((?:.*\n)*?)^end\n", re.MULTILINE)
_INSTANCE = re.compile(r"(?<=^  cell )\\\S+", re.MULTILINE)
_PLACE = re.compile(r"^ *attribute \\(src|hdlname) .*\n", re.MULTILINE)
_SERIAL_NUMBER = re.compile(r"\$\d+")


def has_name_table(design: str) -> bool:
    """Whether names are numbers in a table, as newer versions write them unless given -readable."""
    return "\n  twines\n" in design


def with_equal_modules_merged(design: str) -> str:
    modules = {match[1]: match for match in _MODULE.finditer(design)}
    stand_in: dict[str, str] = {}
    by_shape: dict[tuple[str, str], str] = {}

    def merged(text: str) -> str:
        return _INSTANCE.sub(lambda instance: first_equal(instance[0]), text)

    def first_equal(name: str) -> str:
        if name in modules and name not in stand_in:
            stand_in[name] = by_shape.setdefault(
                (name.partition("$")[0], _shape(merged(modules[name][2]))), name
            )
        return stand_in.get(name, name)

    return _MODULE.sub(
        lambda module: merged(module[0]) if first_equal(module[1]) == module[1] else "", design
    )


def _shape(body: str) -> str:
    numbers: dict[str, int] = {}
    return _SERIAL_NUMBER.sub(lambda n: f"${numbers.setdefault(n[0], len(numbers))}", _PLACE.sub("", body))
