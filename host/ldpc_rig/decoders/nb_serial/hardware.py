"""The code and the network as the RTL wants them: two packages of constants."""

import itertools
from collections.abc import Iterable, Mapping

import numpy as np

from ldpc_rig.codes import Code
from ldpc_rig.decoders.manifest import Manifest
from ldpc_rig.decoders.nb_serial.intrinsic import candidates
from ldpc_rig.decoders.nb_serial.network import Network, Node
from ldpc_rig.decoders.nb_serial.reference import Nodes
from ldpc_rig.decoders.nb_serial.timing import Timing, is_wire, passed_on
from ldpc_rig.decoders.packages import table
from ldpc_rig.errors import InputError
from ldpc_rig.toolchain.paths import rtl_root

_MOST_PORT_TURNS = 16_384
_PIPELINE_CLOCKS = 16


def manifest(code: Code, nodes: Nodes, value_bits: int) -> Manifest:
    if (turns := code.m * nodes.network.degree) > _MOST_PORT_TURNS:
        raise InputError(
            f"nb-serial's RTL takes up to {_MOST_PORT_TURNS:,} checks times their largest degree, and "
            f"{code.name} "
            f"has {turns:,}; use --on model"
        )
    folder, shared = rtl_root() / "decoders" / "nb_serial", rtl_root() / "decoders" / "nb_hybrid"
    package = folder / "ems_pkg.sv"
    return Manifest(
        top="ems_decoder",
        sources=(
            package,
            *(shared / f"nb_{name}.sv" for name in ("delay", "selector", "sorter")),
            *sorted(set(folder.glob("*.sv")) - {package}),
        ),
        beat_values=code.field.bits,
        max_frame=code.binary.n,
        values_per_clock=1,
        tables={
            "ems_code_pkg.sv": _code_package(code, nodes, value_bits),
            "ems_network_pkg.sv": _network_package(nodes.network),
        },
        ports=frozenset({"config", "iterations", "converged"}),
        fixed_code=True,
    )


def most_clocks_an_iteration(code: Code, nodes: Nodes) -> int:
    """Each port is loaded, stored and tested in a clock of its own."""
    a_check = 3 * nodes.network.degree + Timing.of(nodes.network).end + nodes.intrinsics + _PIPELINE_CLOCKS
    return code.m * a_check


def _package(name: str, origin: str, numbers: Mapping[str, int], tables: Mapping[str, Iterable[int]]) -> str:
    lines = [f"// Generated from {origin}. ems_pkg says what each constant means.", f"package {name};"]
    lines += [f"  localparam int {key} = {value:d};" for key, value in numbers.items()]
    # SystemVerilog has no empty arrays.
    lines += [table(key, list(map(int, values)) or [0]) for key, values in tables.items()]
    return "\n".join([*lines, "endpackage", ""])


def _code_package(code: Code, nodes: Nodes, value_bits: int) -> str:
    is_used = np.arange(nodes.network.degree) < code.row_degrees[code.row_degrees > 0, None]
    columns, coefficients, is_first = np.zeros((3, *is_used.shape), int)
    columns[is_used], coefficients[is_used] = code.row_columns, code.row_coefficients
    is_first[is_used] = np.isin(np.arange(code.edges), np.unique(code.row_columns, return_index=True)[1])
    flips = candidates(code.field.bits, nodes.intrinsics)
    numbers = {
        "SymbolBits": code.field.bits,
        "Polynomial": code.field.polynomial,
        "ValueBits": value_bits,
        "Symbols": code.n,
        "Checks": len(is_used),
        "Intrinsics": nodes.intrinsics,
        "Candidates": len(flips),
        "MessageLength": nodes.message_length,
        "Remembered": nodes.remembered,
    }
    tables = {
        "Inverse": code.field.inverses,
        "Flips": flips,
        "Column": columns.ravel(),
        "Coefficient": coefficients.ravel(),
        "IsFirstCheck": is_first.ravel(),
    }
    return _package("ems_code_pkg", "the code and the settings", numbers, tables)


def _paths(node: Node) -> list[tuple[bool, int, int]]:
    """Cut a map into rows and columns: whether a path is a row, which one, and its number of bubbles."""
    along = [(b >= a, min(a, b)) for a, b in node.places.T.tolist()[1:]]
    return (
        [] if is_wire(node) else [(*path, len(list(bubbles))) for path, bubbles in itertools.groupby(along)]
    )


def _network_package(network: Network) -> str:
    lengths, timing, first = network.lengths, Timing.of(network), network.degree + 1
    # Only the positions that can deviate get a mark, in the order in which they join the syndromes.
    marked = [network.syndrome_inputs - place for place in range(1, network.syndrome_length)]
    marks, same = [*[0] * network.degree, len(marked)], list(range(first))
    for node in network.nodes:
        adds_mark = node.marks and node.rows[0] > 1
        marked += [node.right] * adds_mark
        marks.append(len(marked) if adds_mark else marks[node.left])
        # Several positions may get the very same answer, which then takes one input of the switch.
        is_same = is_wire(node) and not adds_mark and lengths[passed_on(node)] == node.length
        same.append(same[passed_on(node)] if is_same else len(same))
    answers = list(dict.fromkeys(same[output] for output in network.outputs))
    paths = [_paths(node) for node in network.nodes]
    numbers = {
        "Ports": network.degree,
        "Presorted": network.presorted,
        "SyndromeInputs": network.syndrome_inputs,
        "Nodes": len(network.nodes),
        "Marks": len(marked),
        "Answers": len(answers),
        "AnswersEnd": timing.end,
    }
    tables = {
        "Length": lengths,
        "Start": timing.starts,
        "MarksOf": marks,
        "Left": [node.left if len(node.rows) > 1 else -1 for node in network.nodes],
        "Right": [node.right if node.rows[0] > 1 else -1 for node in network.nodes],
        "Mark": [marked.index(n.right) if n.marks and n.rows[0] > 1 else -1 for n in network.nodes],
        "FirstPath": [0, *itertools.accumulate(map(len, paths))],
        **{
            name: [path[field] for own in paths for path in own]
            for field, name in enumerate(("PathIsRow", "PathPlace", "PathBubbles"))
        },
        "MarkedPosition": marked,
        "AnswerList": answers,
        "AnswerOf": [answers.index(same[output]) for output in network.outputs],
    }
    return _package("ems_network_pkg", "the check node's maps of bubbles", numbers, tables)
