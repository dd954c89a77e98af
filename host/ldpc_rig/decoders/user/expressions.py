"""A manifest's numbers: integers, or arithmetic on the settings and on facts of the code."""

import ast
import operator
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ldpc_rig.codes import Code, Mark
from ldpc_rig.errors import known_names
from ldpc_rig.files.toml import Entry

_LARGEST_BITS = 4096
_OPERATORS: dict[type, Callable[..., int]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.LShift: lambda value, places: value << min(places, _LARGEST_BITS + 1),
    ast.RShift: operator.rshift,
    ast.BitOr: operator.or_,
    ast.BitAnd: operator.and_,
}
_FUNCTIONS: dict[str, Callable[..., int]] = {
    "clog2": lambda value: max(value - 1, 0).bit_length(),
    "min": min,
    "max": max,
}
FACTS = ("n", "m", "k", "z", "q", "edges", "sent", "punctured", "filler", "base_graph")


def code_facts(code: Code) -> dict[str, int]:
    """Return the facts that a manifest's expressions may use.

    Sizes count bits. Only a 5G code has a base graph.
    """
    bits = code.binary
    sent, punctured, filler = np.bincount(bits.marks, minlength=len(Mark)).tolist()
    facts = {"n": bits.n, "m": bits.m, "k": bits.k, "z": code.z, "q": code.q, "edges": bits.edges}
    facts |= {"sent": sent, "punctured": punctured, "filler": filler}
    if graph := {22: 1, 10: 2}.get((code.n - code.m) // code.z) if punctured >= 2 * code.z else None:
        facts["base_graph"] = graph
    return facts


def names_in(entry: Entry) -> set[str]:
    return {node.id for node in ast.walk(_parsed(entry)) if isinstance(node, ast.Name)}


def evaluate(entry: Entry, names: Mapping[str, int]) -> int | str:
    """Work out an expression. The result is text only if the expression is one quoted string."""
    tree = _parsed(entry)
    if isinstance(tree, ast.Constant) and isinstance(tree.value, str):
        return tree.value
    try:
        return _value(tree, names, entry)
    except (ArithmeticError, TypeError, ValueError, RecursionError) as error:
        raise entry.error(f"{entry.name} cannot be worked out: {error}") from None


def number(entry: Entry, names: Mapping[str, int], lowest: int, highest: int) -> int:
    value = evaluate(entry, names)
    if isinstance(value, str) or not lowest <= value <= highest:
        raise entry.error(f"{entry.name} must be from {lowest} to {highest}, not {value!r}")
    return value


def _parsed(entry: Entry) -> ast.expr:
    try:
        text = str(int(entry.value)) if isinstance(entry.value, bool) else entry.scalar()
        return ast.parse(text.strip(), mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise entry.error(_usage(entry)) from None


def _usage(entry: Entry) -> str:
    return f'{entry.name} must be an integer, or arithmetic such as "z - 1" or "clog2(n // 8)"'


def _value(node: Any, names: Mapping[str, int], entry: Entry) -> int:
    match node:
        case ast.Constant(value=int(found)):
            pass
        case ast.Name(id=name):
            if name not in names:
                cause = "the code has no" if name in FACTS else "there is no whole-number setting or fact"
                raise entry.error(f"{cause} {name}; {known_names(name, names)}")
            found = names[name]
        case ast.UnaryOp(op=ast.USub()):
            found = -_value(node.operand, names, entry)
        case ast.BinOp() if type(node.op) in _OPERATORS:
            found = _OPERATORS[type(node.op)](
                *(_value(side, names, entry) for side in (node.left, node.right))
            )
        case ast.Call(func=ast.Name(id=name), keywords=[]) if name in _FUNCTIONS:
            found = _FUNCTIONS[name](*(_value(argument, names, entry) for argument in node.args))
        case _:
            raise entry.error(_usage(entry))
    if found.bit_length() > _LARGEST_BITS:
        raise ValueError(f"it has more than {_LARGEST_BITS} bits")
    return int(found)
