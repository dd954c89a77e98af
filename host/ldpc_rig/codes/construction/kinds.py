"""Construct a code of one of the kinds that `code make` offers."""

from collections.abc import Mapping

from ldpc_rig.codes import Code
from ldpc_rig.codes.builtin.algebraic import array_code, euclidean_plane_code
from ldpc_rig.codes.construction import Deadline
from ldpc_rig.codes.construction.arrays import ArrayShape, make_array
from ldpc_rig.codes.construction.groups import Group, non_abelian_groups
from ldpc_rig.codes.construction.peg import make_peg
from ldpc_rig.codes.construction.weights import column_weights
from ldpc_rig.errors import InputError


def construct(kind: str, name: str, settings: Mapping[str, object], seed: int, seconds: float) -> Code:
    """Every setting is a whole number, but for `column_weight`, which `column_weights` reads."""
    sizes = {key: value for key, value in settings.items() if isinstance(value, int)}
    if kind == "array":
        return array_code(f"array-{sizes['rows']}-{sizes['prime']}", sizes["rows"], sizes["prime"])
    if kind == "eg":
        return euclidean_plane_code(name, sizes["s"])
    deadline = Deadline(seconds, "make it larger, ease the targets, or give more --time or another --seed")
    if kind == "peg":
        weights = column_weights(str(settings["column_weight"]), sizes["n"], sizes["m"])
        return make_peg(name, sizes["m"], weights, sizes["girth"], seed, deadline)
    weights = column_weights(str(settings["column_weight"]), sizes["columns"], sizes["rows"])
    groups = [Group(sizes["z"])] if kind == "circulant" else non_abelian_groups(sizes["order"])
    if not groups:
        raise InputError(
            f"no group of order {sizes['order']} is known here that is not abelian; "
            "take p q, where p divides q - 1, such as 21, 39, 55 or 205"
        )
    target = ArrayShape(sizes["rows"], sizes["columns"], weights, sizes["girth"], sizes["diameter"] or None)
    return make_array(name, target, groups, seed, deadline)
